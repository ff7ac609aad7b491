import { FabricObject } from 'fabric';
import { leaksOf } from '../model/review.js';
import { committedWork, erasableBlurs, selectedBox } from '../model/state.js';
import { pathOf } from '../rendering/parts.js';
import { boundsOf, isBox, type Part } from '../model/area.js';
import { solidsOf } from '../model/blur.js';
import { outlineArea, paintArea } from '../rendering/paint-area.js';
import type { Store } from '../model/store.js';
import { paintSolids } from '../rendering/solids.js';

const TINT = '#ff9d2e';
const TINT_ALPHA = 0.35;
/** Colours and widths of a thin line that shows on any picture. */
export const OUTLINE_STROKES = [
  ['#0005', 3],
  ['#fff', 1.25],
] as const;

/**
 * What lies over the blurred picture: solid colours, outlines, and a tint on the area that is being
 * edited.
 */
export class Markings extends FabricObject {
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
    const { state, work, current, tool } = this.#store;
    context.save();
    context.beginPath();
    context.rect(0, 0, work.picture.width, work.picture.height);
    context.clip();
    paintSolids(context, solidsOf(work.edit));
    this.#drawOutlines(context);
    this.#markFaces(context);
    // A tint would hide the very edge of a subject that is being mended.
    const show = current.kind === 'hide' ? paintArea : outlineArea;
    if (current.kind === 'hide') context.globalAlpha = TINT_ALPHA;
    const areas = (tool === 'eraser' ? erasableBlurs(state) : [current]).map(({ area }) => area);
    if (this.#draft) areas[0] = [...areas[0], this.#draft];
    if (this.#tinted) for (const area of areas) show(context, area, TINT);
    context.restore();
  }

  /** A found face that shows has no hide to point it out. */
  #markFaces(context: CanvasRenderingContext2D): void {
    const pixel = 1 / (this.canvas?.getZoom() ?? 1);
    context.save();
    Object.assign(context, { strokeStyle: TINT, lineWidth: 2 * pixel });
    context.setLineDash([6 * pixel, 4 * pixel]);
    for (const { hide, box } of leaksOf(committedWork(this.#store.state)))
      if (!hide) context.strokeRect(box.x, box.y, box.width, box.height);
    context.restore();
  }

  #drawOutlines(context: CanvasRenderingContext2D): void {
    const { state, current, tool } = this.#store;
    const box = selectedBox(state);
    const drawsBoxes = tool === 'rect' || tool === 'ellipse';
    const parts: Part[] = drawsBoxes
      ? erasableBlurs(state).flatMap(({ area }) => area.filter(isBox))
      : [];
    if (this.#draft) parts.push(this.#draft);
    const pixel = 1 / (this.canvas?.getZoom() ?? 1);
    const path = new Path2D();
    for (const part of parts) if (part !== box) path.addPath(pathOf(part));
    for (const [strokeStyle, width] of OUTLINE_STROKES)
      Object.assign(context, { strokeStyle, lineWidth: width * pixel }).stroke(path);
    // A selected hide that has no handles still shows that it is selected.
    if (!state.target.selected || current.kind !== 'hide' || (drawsBoxes && box)) return;
    const { x, y, width, height } = boundsOf(current.area);
    Object.assign(context, { strokeStyle: TINT, lineWidth: 2 * pixel });
    context.strokeRect(x, y, width, height);
  }
}
