// The ISO container of AVIF, HEIC and JPEG XL.
import { endsInZeros, viewFrom, type Reader } from '../header.js';
import { boxesIn, readItems } from './heif.js';
import { jxl } from './jxl.js';

const PIXEL_BOXES = ['mdat', 'idat', 'jxlc', 'jxlp'];

export const boxes: Reader = (view, header) => {
  header.pixels = 'cut';
  function notePixels(type: string, start: number, end: number): void {
    if (!PIXEL_BOXES.includes(type)) return;
    const isFirst = header.pixels === 'cut';
    header.pixels = end <= view.byteLength && !endsInZeros(view, end) ? 'whole' : 'unsure';
    // A part of a codestream begins with its number.
    if (isFirst && type.startsWith('jxl'))
      jxl(viewFrom(view, type === 'jxlp' ? start + 4 : start), header);
  }
  const all = [...boxesIn(view, 0, view.byteLength)];
  const meta = all.find(({ type }) => type === 'meta');
  const inMeta = meta ? boxesIn(view, meta.start + 4, meta.end) : [];
  for (const { type, start, end } of [...inMeta, ...all]) {
    if (type === 'moov') header.animated = true;
    notePixels(type, start, end);
  }
  if (meta) readItems(view, meta, header);
};
