// The blurred content of a `BlurGroup`.
import { contains, grow, intersect, isEmpty, rectOf, type Rect } from '../../src/rect.js';
import { paintedBoxOf } from '../fabric/bounds.js';
import { colorSpaceOf, drawAt, isLost, shadowReachOf } from '../fabric/canvases.js';
import { boundsUnder, invert, matrixOf, compose, shift } from '../fabric/matrices.js';
import { applyClipPath } from '../fabric/outline.js';
import { scaleOf, Scratch } from '../fabric/scratch.js';
import { RegionBlur, type Blurred } from './blurred-region.js';
import { focusOf } from './gaussian.js';
import type { Blurring } from './options.js';
import type { SharpTarget } from './region-layout.js';

/**
 * Blurred content. Its region and matrix are from the whole pixel nearest to the group's origin, so
 * it outlasts a pan.
 */
interface Kept extends Blurred {
  key: string;
  region: Rect;
}

export class Content {
  readonly #group: Blurring;
  /**
   * Two results, the last used first: one for the screen, and one for a pane above or a hit test.
   */
  readonly #slots: { blur: RegionBlur; kept?: Kept }[] = [
    { blur: new RegionBlur() },
    { blur: new RegionBlur() },
  ];
  readonly #clipped = new Scratch();

  constructor(group: Blurring) {
    this.#group = group;
  }

  invalidate(): void {
    for (const slot of this.#slots) slot.kept = undefined;
  }

  /**
   * Draws what `drawSharp` draws, blurred and then clipped. The context's units are the group's.
   */
  draw(
    context: CanvasRenderingContext2D,
    drawSharp: (context: CanvasRenderingContext2D) => void,
  ): void {
    const group = this.#group;
    const matrix = matrixOf(context);
    const { blurRadius: radius, quality, dither } = group;
    const limit = grow(boundsUnder(matrix, paintedBoxOf(group)), 2, 2);
    // What is off the canvas can cast a shadow on it.
    const shadow = shadowReachOf(context);
    const region = intersect(limit, grow(rectOf(context.canvas), shadow, shadow));
    if (group.dirty || !group.objectCaching) this.invalidate();
    if (isEmpty(region)) return;

    const origin = shift(Math.round(matrix[4]), Math.round(matrix[5]));
    const fromOrigin = invert(origin);
    const key = String([
      compose(fromOrigin, matrix),
      colorSpaceOf(context),
      group.width,
      group.height,
    ]);
    const needed = boundsUnder(fromOrigin, region);
    const fits = (kept?: Kept): kept is Kept =>
      kept?.key === key && contains(kept.region, needed) && !isLost(kept.canvas);
    if (this.#slots[0].kept && !fits(this.#slots[0].kept)) this.#slots.reverse();
    const [slot] = this.#slots;
    if (!fits(slot.kept)) {
      const draw = ({ context: buffer }: SharpTarget): void => {
        buffer.imageSmoothingEnabled = context.imageSmoothingEnabled;
        buffer.transform(...matrix);
        drawSharp(buffer);
      };
      const options = {
        radius,
        quality,
        dither,
        edge: 'transparent',
        focus: focusOf(group),
      } as const;
      const shadowScale = scaleOf(context);
      const blurred = slot.blur.render({
        matrix,
        options,
        region,
        box: paintedBoxOf(group),
        limit,
        shadowScale,
        draw,
      });
      slot.kept = { ...blurred, key, region: needed, matrix: compose(fromOrigin, blurred.matrix) };
    }

    const { canvas } = slot.kept;
    const place = compose(origin, slot.kept.matrix);
    if (!group.clipPath) return drawAt(context, canvas, place);
    const toLayer = shift(-region.x, -region.y);
    const layer = this.#clipped.clear(region, compose(toLayer, matrix));
    drawAt(layer, canvas, compose(toLayer, place));
    applyClipPath(layer, group);
    drawAt(context, layer.canvas, shift(region.x, region.y));
  }
}
