import { bytesOf, textAt, type Reader } from '../header.js';

/** The kinds of compression that keep plain rows: none, and two with bit masks. */
const PLAIN_ROWS = [0, 3, 6];

export const bmp: Reader = (view, header) => {
  header.pixels = 'cut';
  const infoBytes = view.getUint32(14, true);
  const isOldest = infoBytes === 12;
  const width = isOldest ? view.getUint16(18, true) : view.getInt32(18, true);
  const height = isOldest ? view.getUint16(20, true) : Math.abs(view.getInt32(22, true));
  Object.assign(header, { width, height });
  // Version 5 may embed a profile. Its place counts from the start of the info header.
  if (infoBytes === 124 && textAt(view, 70, 4) === 'DEBM') {
    const start = 14 + view.getUint32(126, true);
    const end = start + view.getUint32(130, true);
    if (end <= view.byteLength) header.colour = bytesOf(view, start, end);
  }
  if (infoBytes >= 20 && !PLAIN_ROWS.includes(view.getUint32(30, true))) {
    header.pixels = view.getUint32(2, true) <= view.byteLength ? 'whole' : 'unsure';
    return;
  }
  // Writers get the size field wrong, so the rows are counted. The last needs no padding.
  const rowBytes = Math.ceil((width * view.getUint16(isOldest ? 24 : 28, true)) / 8);
  const padding = -rowBytes & 3;
  const lacking = view.getUint32(10, true) + (rowBytes + padding) * height - view.byteLength;
  if (lacking > padding) return;
  header.pixels = 'whole';
  if (lacking > 0) header.mended = [view, new Uint8Array(lacking)];
};
