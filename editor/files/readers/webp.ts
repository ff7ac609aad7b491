import { bytesOf, textAt, type Reader } from '../header.js';

export const webp: Reader = (view, header) => {
  const bits = (at: number, skip: number, count: number): number =>
    (view.getUint32(at, true) >>> skip) & (2 ** count - 1);
  header.pixels = 'cut';
  const kind = textAt(view, 12, 4);
  if (kind === 'VP8L')
    Object.assign(header, { width: bits(21, 0, 14) + 1, height: bits(21, 14, 14) + 1 });
  if (kind === 'VP8 ') Object.assign(header, { width: bits(26, 0, 14), height: bits(26, 16, 14) });
  if (kind === 'VP8X')
    Object.assign(header, {
      width: bits(24, 0, 24) + 1,
      height: bits(26, 8, 24) + 1,
      animated: bits(20, 1, 1) === 1,
    });
  if (view.getUint32(4, true) + 8 <= view.byteLength) {
    header.pixels = 'whole';
    return;
  }
  // The file is shorter than it states, so it is restated as the chunks that it has.
  let at = 12;
  while (at + 8 <= view.byteLength) {
    const length = view.getUint32(at + 4, true);
    if (at + 8 + length > view.byteLength) break;
    if (['VP8 ', 'VP8L', 'ANMF'].includes(textAt(view, at, 4))) header.pixels = 'whole';
    at += 8 + length + (length & 1);
  }
  const stated = new DataView(new ArrayBuffer(4));
  stated.setUint32(0, at - 8, true);
  const end = Math.min(at, view.byteLength);
  header.mended = ['RIFF', stated, bytesOf(view, 8, end), new Uint8Array(at - end)];
};
