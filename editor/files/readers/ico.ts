import type { Reader } from '../header.js';

const PNG_SIGNATURE = 0x89504e47;

/** Icons and cursors. The directory states at most 256 pixels a side, but a PNG inside any size. */
export const ico: Reader = (view, header) => {
  header.pixels = 'unsure';
  let end = 0;
  for (let entry = 6; entry < 6 + 16 * view.getUint16(4, true); entry += 16) {
    const start = view.getUint32(entry + 12, true);
    end = Math.max(end, start + view.getUint32(entry + 8, true));
    if (view.getUint32(start) !== PNG_SIGNATURE) continue;
    header.width = Math.max(header.width ?? 0, view.getUint32(start + 16));
    header.height = Math.max(header.height ?? 0, view.getUint32(start + 20));
  }
  if (end <= view.byteLength) header.pixels = 'whole';
};
