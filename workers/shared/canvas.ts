import { rectOf, sameSize, type Rect, type Size } from '../../src/rect.js';
import type { ColorSpace, Pixels } from '../../src/types.js';

export type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

/** The probes in `browser` draw on the canvases of this file, so this one answer comes from here. */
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

/** Draws a picture at a smaller size, and reads that. */
export function readScaled(
  image: CanvasImageSource,
  size: Size,
  colorSpace?: ColorSpace,
): ImageData {
  const context = scratchCanvas(colorSpace)(size);
  context.imageSmoothingQuality = 'medium';
  drawAlone(context, image, rectOf(size));
  return readPixels(context, size);
}
