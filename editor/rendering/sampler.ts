import type { Size } from '../model/geometry.js';
import type { Sampler } from '../model/text.js';

/** Reads single pixels of a picture, not their means. Without an element, they are all the same. */
export function samplerOf({ width, height }: Size, element?: HTMLImageElement): Sampler {
  return {
    width,
    height,
    sample(box, grid) {
      const canvas = new OffscreenCanvas(grid.width, grid.height);
      const context = canvas.getContext('2d', { willReadFrequently: true });
      if (!context) throw new Error('This browser cannot draw on a canvas.');
      context.imageSmoothingEnabled = false;
      context.scale(grid.width / box.width, grid.height / box.height);
      if (element) context.drawImage(element, -box.x, -box.y, width, height);
      return new Uint32Array(context.getImageData(0, 0, grid.width, grid.height).data.buffer);
    },
  };
}
