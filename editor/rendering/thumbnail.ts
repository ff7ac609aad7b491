import { StaticCanvas } from 'fabric';
import { BlurImage, whenSettled } from 'fabric-gaussian-blur';
import { solidsOf } from '../model/blur.js';
import { isReached } from '../model/chain.js';
import type { Work } from '../model/work.js';
import { lazyFiltersOf } from './lazy-filters.js';
import { paintSolids, withSource } from './solids.js';

/** The longer side, which is twice what a list shows, for dense screens. */
const THUMBNAIL_SIDE = 160;

/** The work as it would be exported, made small. A lazy image spares it the full size. */
export function thumbnailOf({ picture, edit }: Work): Promise<HTMLCanvasElement> {
  const scale = Math.min(1, THUMBNAIL_SIDE / Math.max(picture.width, picture.height));
  const width = Math.max(1, Math.floor(picture.width * scale));
  const height = Math.max(1, Math.floor(picture.height * scale));
  const solids = solidsOf(edit);
  const reached = solids.filter((solid) => isReached(solid, edit));
  return withSource(picture, reached, async (source) => {
    // Only on a canvas in the document does a lazy image decode and blur in the background.
    const canvas = document.body.appendChild(document.createElement('canvas'));
    canvas.hidden = true;
    const filters = lazyFiltersOf(edit);
    const scene = new StaticCanvas(canvas, { width, height, enableRetinaScaling: false });
    scene.setZoom(scale);
    scene.add(new BlurImage(source, { originX: 'left', originY: 'top', lazy: true, filters }));
    try {
      await whenSettled(scene);
      const thumbnail = Object.assign(document.createElement('canvas'), { width, height });
      const context = thumbnail.getContext('2d');
      if (!context) throw new Error('This browser cannot draw on a canvas.');
      context.drawImage(scene.getElement(), 0, 0);
      context.scale(scale, scale);
      paintSolids(context, solids);
      return thumbnail;
    } finally {
      await scene.dispose();
      canvas.remove();
    }
  });
}
