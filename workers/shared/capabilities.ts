// What this browser can do. Canvases are tried, once, because they do not tell.
import type { ColorSpace } from '../../src/types.js';
import { hasOffscreenCanvas, readPixels, readScaled, scratchCanvas } from './canvas.js';

/** Privacy settings that add noise of this many levels leave a usable picture. */
const TOLERATED_NOISE = 4;
const SIZE = { width: 8, height: 8 };

function once(probe: () => boolean): () => boolean {
  let answer: boolean | undefined;
  return () => (answer ??= probe());
}

/**
 * Whether a canvas gives back what was put on it. Some privacy settings give random bytes. It is
 * all that the worker asks, whose bundle is thus spared the rest.
 */
export const readsBack = /* @__PURE__ */ once(() => {
  const context = scratchCanvas()(SIZE);
  const pattern = context.createImageData(SIZE.width, SIZE.height);
  pattern.data.forEach((_, at) => (pattern.data[at] = at % 4 === 3 ? 255 : (at * 37) % 256));
  context.putImageData(pattern, 0, 0);
  const { data } = readPixels(context, SIZE);
  return data.every((byte, at) => Math.abs(byte - pattern.data[at]) <= TOLERATED_NOISE);
});

export const browser = {
  /** False under `fabric/node` and in jsdom, where nothing runs in the background. */
  hasCanvas: (): boolean =>
    typeof document === 'object' &&
    typeof ImageData === 'function' &&
    typeof MessageChannel === 'function',

  hasWorkers: (): boolean => typeof Worker === 'function',

  hasOffscreenCanvas,

  /** Without `rotation`, a decoded frame has lost the file's orientation. */
  hasImageDecoder: (): boolean =>
    typeof ImageDecoder === 'function' && 'rotation' in VideoFrame.prototype,

  hasP3: /* @__PURE__ */ once(() => {
    try {
      return readPixels(scratchCanvas('display-p3')(SIZE), SIZE).colorSpace === 'display-p3';
    } catch {
      return false;
    }
  }),

  readsBack,

  /** Whether a picture that is drawn small gives the plain mean of each cell, as in Chromium. */
  scalesByMeans: /* @__PURE__ */ once(() => {
    const context = scratchCanvas()({ width: 24, height: 8 });
    context.fillRect(0, 0, 24, 8);
    context.fillStyle = '#fff';
    // A quarter of the middle one of three cells, along its side.
    context.fillRect(8, 0, 2, 8);
    const { data } = readScaled(context.canvas, { width: 3, height: 1 });
    return data[0] === 0 && Math.abs(data[4] - 255 / 4) <= 2;
  }),
};

/** The space, if this browser's canvases have it, and otherwise sRGB. */
export const supportedColorSpace = (colorSpace: ColorSpace | undefined): ColorSpace =>
  colorSpace === 'display-p3' && browser.hasP3() ? colorSpace : 'srgb';

export function checkReadback(): void {
  if (browser.readsBack()) return;
  throw new Error(
    'This browser scrambles canvas readback, a privacy setting against fingerprinting. Allow canvas access for this site to blur pictures.',
  );
}
