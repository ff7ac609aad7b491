// The small picture in the row of each found face. It follows the rows that `list.ts` makes.
import { boundsOf } from '../model/area.js';
import { headIn } from '../model/head.js';
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { byId } from '../page/dom.js';
import { drawCrops, type Crop } from '../rendering/crops.js';

/** A picture's side in pixels: twice the size at which it is shown, for dense screens. */
const SIDE = 56;

export function connectFacePictures(store: Store): void {
  let shownPicture: Picture | undefined;
  /** The pictures, by the ellipse that they show, so that a row that moves up needs no new one. */
  let canvases = new WeakMap<object, HTMLCanvasElement>();

  store.watch(() => {
    if (!store.isCommitted) return;
    const { picture, edit } = store.work;
    if (picture !== shownPicture) canvases = new WeakMap();
    shownPicture = picture;
    const crops: Crop[] = [];
    edit.blurs.forEach((blur, index) => {
      const label = byId('blurs').children[index].querySelector('label') as HTMLElement;
      const old = label.querySelector('canvas');
      const head = headIn(blur);
      let canvas = head && canvases.get(head);
      if (head && !canvas) {
        canvas = Object.assign(document.createElement('canvas'), { width: SIDE, height: SIDE });
        canvases.set(head, canvas);
        crops.push({ canvas, box: boundsOf([head]) });
      }
      if (old === (canvas ?? null)) return;
      old?.remove();
      if (canvas) label.querySelector('span')?.before(canvas);
    });
    // The rows work without their pictures.
    drawCrops(picture, crops).catch(() => undefined);
  });
}
