// What a file is, from its bytes alone. Browsers would show half of a cut-off picture without a
// word, and would allocate a huge one before anyone could refuse it.
import type { Size } from '../edit.js';

export interface Header extends Partial<Size> {
  format: string;
  mime: string;
  /** The file goes on to the end that its format calls for. */
  whole: boolean;
  frames: number;
}

/** A reader fills in the header as it walks. A cut-off file makes it throw a RangeError. */
type Reader = (view: DataView, header: Header) => void;

function textAt(view: DataView, at: number, length: number): string {
  return String.fromCharCode(...Array.from({ length }, (_, n) => view.getUint8(at + n)));
}

const png: Reader = (view, header) => {
  Object.assign(header, { width: view.getUint32(16), height: view.getUint32(20) });
  let at = 8;
  for (; textAt(view, at + 4, 4) !== 'IEND'; at += view.getUint32(at) + 12) {
    if (textAt(view, at + 4, 4) === 'acTL') header.frames = view.getUint32(at + 8);
  }
  header.whole = true;
};

const jpeg: Reader = (view, header) => {
  for (let at = 2; !header.whole;) {
    const marker = view.getUint8(at++) === 0xff ? view.getUint8(at) : 0;
    header.whole = marker === 0xd9;
    // Coded data, padding and restart markers have no length.
    if (marker < 0xc0 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd9)) continue;
    const startsFrame = marker <= 0xcf && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (startsFrame)
      Object.assign(header, { height: view.getUint16(at + 4), width: view.getUint16(at + 6) });
    at += 1 + view.getUint16(at + 1);
  }
};

const gif: Reader = (view, header) => {
  Object.assign(header, {
    width: view.getUint16(6, true),
    height: view.getUint16(8, true),
    frames: 0,
  });
  const palette = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let at = 13 + palette(view.getUint8(10));
  // Some writers leave out the trailer, so a file may also end right after a frame.
  while (!(at === view.byteLength && header.frames > 0) && view.getUint8(at) !== 0x3b) {
    const isFrame = view.getUint8(at) === 0x2c;
    at += isFrame ? 11 + palette(view.getUint8(at + 9)) : 2;
    while (view.getUint8(at) > 0) at += view.getUint8(at) + 1;
    at++;
    if (isFrame) header.frames++;
  }
  header.whole = true;
};

const webp: Reader = (view, header) => {
  const bits = (at: number, skip: number, count: number): number =>
    (view.getUint32(at, true) >>> skip) & (2 ** count - 1);
  const kind = textAt(view, 12, 4);
  if (kind === 'VP8L')
    Object.assign(header, { width: bits(21, 0, 14) + 1, height: bits(21, 14, 14) + 1 });
  if (kind === 'VP8 ') Object.assign(header, { width: bits(26, 0, 14), height: bits(26, 16, 14) });
  if (kind === 'VP8X')
    Object.assign(header, {
      width: bits(24, 0, 24) + 1,
      height: bits(26, 8, 24) + 1,
      frames: bits(20, 1, 1) + 1,
    });
  header.whole = view.getUint32(4, true) + 8 <= view.byteLength;
};

const bmp: Reader = (view, header) => {
  const isOldest = view.getUint32(14, true) === 12;
  header.width = isOldest ? view.getUint16(18, true) : view.getInt32(18, true);
  header.height = isOldest ? view.getUint16(20, true) : Math.abs(view.getInt32(22, true));
  header.whole = view.getUint32(2, true) <= view.byteLength;
};

/** The boxes on the way to the sizes, and the bytes before the first box in each. */
const CONTAINERS = new Map([
  ['meta', 12],
  ['iprp', 8],
  ['ipco', 8],
]);

/** AVIF and HEIC. They may hold several pictures, of which the largest counts. */
const boxes: Reader = (view, header) => {
  let at = 0;
  let hasData = false;
  while (at + 8 <= view.byteLength) {
    const [type, short] = [textAt(view, at + 4, 4), view.getUint32(at)];
    const length = short === 1 ? Number(view.getBigUint64(at + 8)) : short || view.byteLength - at;
    if (type === 'ispe') {
      header.width = Math.max(header.width ?? 0, view.getUint32(at + 12));
      header.height = Math.max(header.height ?? 0, view.getUint32(at + 16));
    }
    if (type === 'moov') header.frames = 2;
    hasData ||= type === 'mdat' || type === 'idat';
    at += CONTAINERS.get(type) ?? Math.max(8, length);
  }
  header.whole = hasData && at <= view.byteLength;
};

const FORMATS: [format: string, signature: RegExp, read: Reader][] = [
  ['PNG', /^\x89PNG/, png],
  ['JPEG', /^\xff\xd8\xff/, jpeg],
  ['GIF', /^GIF8[79]a/, gif],
  ['WebP', /^RIFF.{4}WEBP/s, webp],
  ['AVIF', /^.{4}ftyp(.{4})*?avi[fs]/s, boxes],
  ['HEIC', /^.{4}ftyp(hei[cxms]|hev[cx]|m[is]f1)/s, boxes],
  ['BMP', /^BM.{13}\0{3}/s, bmp],
];

export function readHeader(bytes: ArrayBuffer): Header | undefined {
  const view = new DataView(bytes);
  const start = textAt(view, 0, Math.min(40, bytes.byteLength));
  const [format, , read] = FORMATS.find(([, signature]) => signature.test(start)) ?? [];
  if (!format || !read) return undefined;
  const header: Header = { format, mime: `image/${format.toLowerCase()}`, whole: false, frames: 1 };
  try {
    read(view, header);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return header;
}
