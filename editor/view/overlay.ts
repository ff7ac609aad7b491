import { FabricObject } from 'fabric';
import { paintArea, pathOf, type Part } from '../area.js';
import { solidsOf } from '../edit.js';
import type { Store } from '../store.js';
import { paintSolids } from './solids.js';

const TINT = '#ff9d2e';
const TINT_ALPHA = 0.35;

/** What lies over the blurred picture: solid colours, and a tint on the area that is being edited. */
export class Overlay extends FabricObject {
  #tinted = false;
  #draft?: Part;
  readonly #store: Store;

  constructor(store: Store) {
    super({ selectable: false, evented: false });
    this.#store = store;
  }

  /** A `draft` is shown with the area before it becomes a part of it. */
  tint(tinted: boolean, draft?: Part): void {
    if (tinted !== this.#tinted || draft !== this.#draft) this.canvas?.requestRenderAll();
    this.#tinted = tinted;
    this.#draft = draft;
  }

  override render(context: CanvasRenderingContext2D): void {
    const { work, selected } = this.#store;
    context.save();
    context.beginPath();
    context.rect(0, 0, work.picture.width, work.picture.height);
    context.clip();
    paintSolids(context, solidsOf(work.edit));
    if (this.#draft) {
      context.lineWidth = 2 / (this.canvas?.getZoom() ?? 1);
      context.strokeStyle = 'white';
      context.stroke(pathOf(this.#draft));
    }
    context.globalAlpha = TINT_ALPHA;
    const area = [...selected.area, ...(this.#draft ? [this.#draft] : [])];
    if (this.#tinted && area.length > 0) paintArea(context, area, TINT);
    context.restore();
  }
}
