import type { Reader } from '../header.js';

const FRAME = 0x2c;
const EXTENSION = 0x21;
const TRAILER = 0x3b;

const paletteBytes = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);

export const gif: Reader = (view, header) => {
  const short = (at: number): number => view.getUint16(at, true);
  header.pixels = 'cut';
  Object.assign(header, { width: short(6), height: short(8) });
  let at = 13 + paletteBytes(view.getUint8(10));
  let hasFrame = false;
  while (view.getUint8(at) === EXTENSION || view.getUint8(at) === FRAME) {
    const isFrame = view.getUint8(at) === FRAME;
    if (isFrame && hasFrame) {
      header.animated = true;
      return;
    }
    if (isFrame) {
      // Browsers enlarge the screen to hold the first frame.
      header.width = Math.max(short(6), short(at + 1) + short(at + 5));
      header.height = Math.max(short(8), short(at + 3) + short(at + 7));
    }
    at += isFrame ? 11 + paletteBytes(view.getUint8(at + 9)) : 2;
    while (at !== view.byteLength && view.getUint8(at) > 0) at += view.getUint8(at) + 1;
    if (isFrame) {
      hasFrame = true;
      header.pixels = at < view.byteLength ? 'whole' : 'unsure';
      if (header.pixels === 'unsure') header.mended = [view, Uint8Array.of(0, TRAILER)];
    }
    at++;
  }
  // Whatever follows is no sign of a cut, so the browser judges it.
  header.pixels = 'whole';
};
