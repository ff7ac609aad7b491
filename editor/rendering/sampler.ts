import type { Dimensions } from '../model/geometry.js';
import type { Sampler } from '../model/text.js';
import type { Picture } from '../model/work.js';

/** A 4K screenshot keeps every pixel. Of a larger picture every second or third is enough. */
const MAX_SAMPLED_PIXELS = 3840 * 2400;

/** The caller must close it. */
export function bitmapToSample({ decodable, width, height }: Picture): Promise<ImageBitmap> {
  const step = Math.ceil(Math.sqrt((width * height) / MAX_SAMPLED_PIXELS));
  const size = { resizeWidth: Math.ceil(width / step), resizeHeight: Math.ceil(height / step) };
  return createImageBitmap(decodable, step > 1 ? { ...size, resizeQuality: 'pixelated' } : {});
}

/** Reads single pixels of a picture, not their means. Without a bitmap, they are all the same. */
export function samplerOf({ width, height }: Dimensions, bitmap?: ImageBitmap): Sampler {
  return {
    width,
    height,
    sample(box, grid) {
      const canvas = new OffscreenCanvas(grid.width, grid.height);
      const context = canvas.getContext('2d', { willReadFrequently: true });
      if (!context) throw new Error('This browser cannot draw on a canvas.');
      context.imageSmoothingEnabled = false;
      context.scale(grid.width / box.width, grid.height / box.height);
      if (bitmap) context.drawImage(bitmap, -box.x, -box.y, width, height);
      return new Uint32Array(context.getImageData(0, 0, grid.width, grid.height).data.buffer);
    },
  };
}
