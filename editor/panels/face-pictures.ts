import { boundsOf } from '../model/area.js';
import type { Blur } from '../model/blur.js';
import { headIn } from '../model/head.js';
import type { Work } from '../model/work.js';
import { drawCrops, type Crop } from '../rendering/crops.js';

/** A picture's side in pixels: twice the size at which it is shown, for dense screens. */
const FACE_PICTURE_SIDE = 56;

/** The small pictures in the rows of found faces. */
export class FacePictures {
  /** By the ellipse that each shows. */
  readonly #byHead = new WeakMap<object, HTMLCanvasElement>();
  #byId = new Map<number, HTMLCanvasElement>();

  of({ id }: Blur): HTMLCanvasElement | undefined {
    return this.#byId.get(id);
  }

  /** Draws those that the work lacks. Call it between gestures: it decodes the picture. */
  update({ picture, edit }: Work): void {
    const crops: Crop[] = [];
    this.#byId = new Map();
    for (const blur of edit.blurs) {
      const head = headIn(blur);
      if (!head) continue;
      let canvas = this.#byHead.get(head);
      if (!canvas) {
        canvas = Object.assign(document.createElement('canvas'), {
          width: FACE_PICTURE_SIDE,
          height: FACE_PICTURE_SIDE,
        });
        this.#byHead.set(head, canvas);
        crops.push({ canvas, box: boundsOf([head]) });
      }
      this.#byId.set(blur.id, canvas);
    }
    // The rows work without their pictures.
    drawCrops(picture, crops).catch(() => undefined);
  }
}
