import type { TMat2D } from 'fabric';
import { intersect, isEmpty, rectOf, sameSize } from '../../src/rect.js';
import { colorSpaceOf, contextOf, createCanvas, drawAt, isLost } from '../fabric/canvases.js';
import { boundsUnder, insideUnder, invert, scaling, shift, sidesOf } from '../fabric/matrices.js';

/**
 * Reduces a canvas to the means of its cells, by halving it again and again. A browser's own
 * reduction is slower, and stretches a picture to fit.
 */
export class Halves {
  readonly #canvases: HTMLCanvasElement[] = [];

  /** `matrix` is a scale by a power of two under 1, and a move by whole pixels of the context. */
  draw(context: CanvasRenderingContext2D, source: HTMLCanvasElement, matrix: TMat2D): void {
    const cells = intersect(insideUnder(matrix, rectOf(source)), rectOf(context.canvas));
    if (isEmpty(cells)) return;
    const colorSpace = colorSpaceOf(context);
    let finer = source;
    let part = boundsUnder(invert(matrix), cells);
    for (let level = 0; part.width > cells.width; level++) {
      const half = boundsUnder(scaling(1 / 2), rectOf(part));
      const old = this.#canvases[level];
      const fits =
        old && sameSize(old, half) && !isLost(old) && colorSpaceOf(contextOf(old)) === colorSpace;
      const halved = contextOf(
        (this.#canvases[level] = fits ? old : createCanvas(half, colorSpace)),
      );
      halved.clearRect(...sidesOf(half));
      halved.drawImage(finer, ...sidesOf(part), ...sidesOf(half));
      finer = halved.canvas;
      part = half;
    }
    drawAt(context, finer, shift(cells.x, cells.y));
  }
}
