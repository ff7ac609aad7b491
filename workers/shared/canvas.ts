import { sameSize, type Rect, type Size } from '../../src/rect.js';
import type { ColorSpace, Pixels } from '../../src/types.js';

export type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

/** Privacy settings that add noise of this many levels leave a usable picture. */
const TOLERATED_NOISE = 4;

export const hasOffscreenCanvas = (): boolean => typeof OffscreenCanvas === 'function';

export function sizeCapError({ width, height }: Size): RangeError {
  return new RangeError(
    `A canvas of ${width} × ${height} pixels is over this browser's canvas size limit`,
  );
}

/** Returns a function that lends out one canvas in memory, again and again, as it was left. */
export function scratchCanvas(colorSpace: ColorSpace = 'srgb'): (size: Size) => Context {
  let context: Context | null = null;
  return (size) => {
    if (context && sameSize(context.canvas, size)) return context;
    const canvas = hasOffscreenCanvas()
      ? new OffscreenCanvas(1, 1)
      : document.createElement('canvas');
    Object.assign(canvas, { width: size.width, height: size.height });
    context = canvas.getContext('2d', { willReadFrequently: true, colorSpace });
    if (!context) throw sizeCapError(size);
    return context;
  };
}

/**
 * Wraps pixels without copying them. Where there is no `ImageData`, a plain object stands in.
 * `colorSpace` must be one that this browser has: see `supportedColorSpace`.
 */
export function toImageData(
  { data, width, height }: Pixels,
  colorSpace: ColorSpace = 'srgb',
): ImageData {
  const view = new Uint8ClampedArray(data.buffer as ArrayBuffer, data.byteOffset, data.length);
  if (typeof ImageData !== 'function') return { data: view, width, height, colorSpace };
  const bytes = view.buffer instanceof ArrayBuffer ? view : new Uint8ClampedArray(view);
  return new ImageData(bytes, width, height, { colorSpace });
}

let hasP3: boolean | undefined;

/** The space, if this browser's canvases have it, and otherwise sRGB. */
export function supportedColorSpace(colorSpace: ColorSpace | undefined): ColorSpace {
  if (colorSpace !== 'display-p3') return 'srgb';
  try {
    hasP3 ??=
      scratchCanvas(colorSpace)({ width: 1, height: 1 }).getImageData(0, 0, 1, 1).colorSpace ===
      colorSpace;
  } catch {
    hasP3 = false;
  }
  return hasP3 ? colorSpace : 'srgb';
}

/** Draws a picture at `place`, over nothing. */
export function drawAlone(context: Context, image: CanvasImageSource, place: Rect): void {
  context.clearRect(place.x, place.y, place.width, place.height);
  context.drawImage(image, place.x, place.y, place.width, place.height);
}

export function readPixels(context: Context, { width, height }: Size): ImageData {
  try {
    return context.getImageData(0, 0, width, height);
  } catch (cause) {
    if ((cause as Error).name !== 'SecurityError') throw cause;
    throw new DOMException(
      "The picture comes from another origin and cannot be read. Load it with crossOrigin: 'anonymous' from a server that allows CORS.",
      'SecurityError',
    );
  }
}

let readbackVerdict: boolean | undefined;

/**
 * Whether a canvas gives back what was put on it. Some privacy settings answer `getImageData` with
 * random bytes.
 */
export function readbackWorks(): boolean {
  if (readbackVerdict !== undefined) return readbackVerdict;
  const size = { width: 8, height: 8 };
  const context = scratchCanvas()(size);
  const pattern = context.createImageData(size.width, size.height);
  pattern.data.forEach((_, at) => (pattern.data[at] = at % 4 === 3 ? 255 : (at * 37) % 256));
  context.putImageData(pattern, 0, 0);
  const { data } = readPixels(context, size);
  return (readbackVerdict = data.every(
    (byte, at) => Math.abs(byte - pattern.data[at]) <= TOLERATED_NOISE,
  ));
}

export function checkReadback(): void {
  if (readbackWorks()) return;
  throw new Error(
    'This browser scrambles canvas readback, a privacy setting against fingerprinting. Allow canvas access for this site to blur pictures.',
  );
}
