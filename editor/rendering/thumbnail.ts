import { StaticCanvas } from 'fabric';
import { BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { withElement } from '../files/image-element.js';
import { solidsOf } from '../model/blur.js';
import { chainOf, isReached } from '../model/chain.js';
import type { Work } from '../model/work.js';
import { paintSolids, withSolids } from './solids.js';

/** The longer side, which is twice what a list shows, for dense screens. */
const SIDE = 160;

/** The work as it would be exported, made small. A lazy image spares it the full size. */
export function thumbnailOf({ picture, edit }: Work): Promise<HTMLCanvasElement> {
  const scale = Math.min(1, SIDE / Math.max(picture.width, picture.height));
  const width = Math.max(1, Math.floor(picture.width * scale));
  const height = Math.max(1, Math.floor(picture.height * scale));
  const solids = solidsOf(edit);
  return withElement(picture.decodable, async (element) => {
    const source = withSolids(
      element,
      picture,
      solids.filter((solid) => isReached(solid, edit)),
    );
    // A blur far under a pixel is added, because without any, Fabric would decode the full size to
    // draw it small.
    const chain = [...chainOf(edit), { radius: 0.1 }];
    const filters = chain.map((each) => new GaussianBlur(each));
    const scene = new StaticCanvas(undefined, { width, height, enableRetinaScaling: false });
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
    }
  });
}
