import { transferHandlers } from 'comlink';
import type { Size } from '../../src/rect.js';
import type { SpareBuffers } from '../../src/spare-buffers.js';
import type { Pixels } from '../../src/types.js';
import { toImageData } from './canvas.js';

/** An `ImageData` on a recycled buffer, which is not cleared. */
export function spareImageData(spares: SpareBuffers, { width, height }: Size): ImageData {
  const data = new Uint8ClampedArray(spares.take(width * height * 4));
  return toImageData({ data, width, height });
}

/**
 * Has Comlink move every `ImageData` argument and result. Left to itself, Chromium copies one
 * even when its buffer is transferred. Comlink is bundled, so an application's own is untouched.
 */
export function transferImageData(): void {
  transferHandlers.set('ImageData', {
    canHandle: (value): value is ImageData => value instanceof ImageData,
    serialize: ({ data, width, height }: ImageData) => [{ data, width, height }, [data.buffer]],
    deserialize: (pixels: Pixels) => toImageData(pixels),
  });
}
