import {
  applyFiltersAsync,
  BlurImage,
  BlurPool,
  GaussianBlur,
  type ApplyOptions,
} from 'fabric-gaussian-blur';
import { solidsOf } from '../model/blur.js';
import { blurOptionsOf } from '../model/chain.js';
import type { Work } from '../model/work.js';
import { paintSolids, withCanvas, withSource } from './solids.js';

/**
 * Blurs the work at full size, and lends `use` the canvas that has it. It takes an image of its
 * own, which no handle, split, undo or newly opened picture can reach.
 */
export function withResult<T>(
  { picture, edit }: Work,
  options: ApplyOptions,
  use: (canvas: HTMLCanvasElement) => Promise<T>,
): Promise<T> {
  const solids = solidsOf(edit);
  const chain = blurOptionsOf(edit);
  if (chain.length === 0) return withCanvas(picture, solids, use);
  return withSource(picture, solids, async (source) => {
    const image = new BlurImage(source, { colorSpace: picture.colorSpace });
    image.filters = chain.map((each) => new GaussianBlur(each));
    // Ending its workers frees their copy of the picture before the file is encoded.
    const pool = new BlurPool();
    let canvas;
    try {
      await applyFiltersAsync(image, { ...options, pool });
      canvas = image.getElement() as HTMLCanvasElement;
    } finally {
      image.dispose();
      pool.dispose();
    }
    // The solid colours go on again, so that no blur softens them.
    paintSolids(canvas.getContext('2d') as CanvasRenderingContext2D, solids);
    return use(canvas).finally(() => (canvas.width = 0));
  });
}
