import {
  applyFiltersAsync,
  BlurImage,
  GaussianBlur,
  type ApplyOptions,
} from 'fabric-gaussian-blur';
import { withElement } from '../files/image-element.js';
import { solidsOf } from '../model/blur.js';
import { chainOf } from '../model/chain.js';
import type { Work } from '../model/work.js';
import { paintSolids, withSolids } from './solids.js';

/**
 * Blurs the work at full size, and lends `use` a function that draws it. It takes an image of its
 * own, which no handle, split, undo or newly opened picture can reach.
 */
export function withResult<T>(
  { picture, edit }: Work,
  options: ApplyOptions,
  use: (draw: (context: CanvasRenderingContext2D) => void) => Promise<T>,
): Promise<T> {
  const solids = solidsOf(edit);
  return withElement(picture.decodable, async (element) => {
    const source = withSolids(element, picture, solids);
    const image = new BlurImage(source, { colorSpace: picture.colorSpace });
    image.filters = chainOf(edit).map((each) => new GaussianBlur(each));
    try {
      await applyFiltersAsync(image, options);
      return await use((context) => {
        context.drawImage(image.getElement(), 0, 0);
        // The solid colours go on again, so that no blur softens them.
        paintSolids(context, solids);
      });
    } finally {
      // In a set, the next picture must not have to wait for these to be collected.
      const canvases = [source, image._filteredEl].filter(
        (each) => each instanceof HTMLCanvasElement,
      );
      image.dispose();
      for (const canvas of canvases) canvas.width = 0;
    }
  });
}
