// The ISO container of AVIF, HEIC and JPEG XL.
import { namedGamut } from '../gamut.js';
import { bytesOf, textAt, viewFrom, type Reader } from '../header.js';
import { jxl } from './jxl.js';

/** The boxes on the way to sizes and colours, and the bytes before the first box in each. */
const CONTAINERS = new Map([
  ['meta', 12],
  ['iprp', 8],
  ['ipco', 8],
]);
const PIXEL_BOXES = ['mdat', 'idat', 'jxlc', 'jxlp'];

/** A file may hold several pictures, of which the largest counts. */
export const boxes: Reader = (view, header) => {
  header.pixels = 'cut';
  let primaries: number | undefined;
  for (let at = 0; at + 8 <= view.byteLength;) {
    const type = textAt(view, at + 4, 4);
    const short = view.getUint32(at);
    const length = short === 1 ? Number(view.getBigUint64(at + 8)) : short || view.byteLength - at;
    const body = at + (short === 1 ? 16 : 8);
    if (type === 'ispe') {
      header.width = Math.max(header.width ?? 0, view.getUint32(body + 4));
      header.height = Math.max(header.height ?? 0, view.getUint32(body + 8));
    }
    if (type === 'colr' && textAt(view, body, 4) === 'nclx') {
      // A later box is a gain map's. Narrow primaries settle nothing: a profile may come with them.
      primaries ??= view.getUint16(body + 4);
      if (namedGamut(primaries) !== 'srgb') header.gamut = namedGamut(primaries);
      header.colour ??= { primaries, transfer: view.getUint16(body + 6) };
    }
    // A profile outranks those numbers.
    if (
      type === 'colr' &&
      /prof|rICC/.test(textAt(view, body, 4)) &&
      !(header.colour instanceof Uint8Array) &&
      textAt(view, body + 20, 4) === 'RGB '
    )
      header.colour = bytesOf(view, body + 4, at + length);
    if (type === 'pixi') header.bits ??= view.getUint8(body + 5);
    if (type === 'moov') header.animated = true;
    if (PIXEL_BOXES.includes(type)) {
      const isFirst = header.pixels === 'cut';
      header.pixels = at + length <= view.byteLength ? 'whole' : 'unsure';
      // A part of a codestream begins with its number.
      if (isFirst && type.startsWith('jxl'))
        jxl(viewFrom(view, type === 'jxlp' ? body + 4 : body), header);
    }
    at += CONTAINERS.get(type) ?? Math.max(8, length);
  }
};
