import {
  applyFiltersAsync,
  BlurImage,
  GaussianBlur,
  type ApplyOptions,
} from 'fabric-gaussian-blur';
import { chainOf, solidsOf } from './edit.js';
import type { Work } from './files/project.js';
import { covered, paintSolids } from './solids.js';

/**
 * Blurs the work at full size, and lends `use` a function that draws it. It takes an image of its
 * own, which no handle, split, undo or newly opened picture can reach.
 */
export async function withResult<T>(
  { picture, edit }: Work,
  options: ApplyOptions,
  use: (draw: (context: CanvasRenderingContext2D) => void) => Promise<T>,
): Promise<T> {
  const solids = solidsOf(edit);
  const image = new BlurImage(covered(picture, solids), { colorSpace: picture.colorSpace });
  image.filters = chainOf(edit).map((each) => new GaussianBlur(each));
  try {
    await applyFiltersAsync(image, options);
    return await use((context) => {
      context.drawImage(image.getElement(), 0, 0);
      // Again, so that no blur softens them.
      paintSolids(context, solids);
    });
  } finally {
    image.dispose();
  }
}
