import { createPixels } from '../../src/pixels.js';
import { pixelCount, sameSize, type Size } from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import { colorSpaceOf, contextOf, createCanvas, isLost, putPixels } from '../fabric/canvases.js';

/** One full-size canvas and a preview's two layers, with one to spare for a change of scale. */
const MAX_SPARES = 4;

const notForReuse = new WeakSet<object>();

/** No later result may be drawn on this element, for instance because the application holds it. */
export function keepFromReuse<T extends object>(element: T): T {
  notForReuse.add(element);
  return element;
}

const isReusable = (canvas: HTMLCanvasElement): boolean =>
  !notForReuse.has(canvas) && !isLost(canvas);

/** Canvases that are not on show. A result is drawn on one of these, then swapped in whole. */
export class SpareCanvases {
  #spares: HTMLCanvasElement[] = [];
  #reserved?: HTMLCanvasElement;

  take(size: Size, colorSpace: ColorSpace): HTMLCanvasElement {
    const index = this.#spares.findIndex(
      (canvas) =>
        sameSize(canvas, size) &&
        isReusable(canvas) &&
        colorSpaceOf(contextOf(canvas)) === colorSpace,
    );
    if (this.#spares[index] === this.#reserved) this.#reserved = undefined;
    return index < 0 ? createCanvas(size, colorSpace) : this.#spares.splice(index, 1)[0];
  }

  /** Has a canvas ready, with its memory touched: browsers put that off until the first drawing. */
  reserve(size: Size, colorSpace: ColorSpace): void {
    const canvas = this.take(size, colorSpace);
    putPixels(canvas, createPixels({ width: 1, height: 1 }));
    this.give(canvas);
    this.#reserved = canvas;
  }

  /** Drops all but the reserved canvas, which waits for its first result. */
  trim(): void {
    this.#spares = this.#spares.filter((canvas) => canvas === this.#reserved);
  }

  give(canvas: HTMLCanvasElement): void {
    if (!isReusable(canvas)) return;
    const isLike = (other: Size): boolean =>
      pixelCount(other) < 2 * pixelCount(canvas) && pixelCount(canvas) < 2 * pixelCount(other);
    const others = this.#spares.filter((other) => !isLike(other));
    const largest = others.sort((a, b) => pixelCount(b) - pixelCount(a)).slice(0, MAX_SPARES - 1);
    this.#spares = [canvas, ...largest];
  }

  clear(): void {
    this.#spares = [];
    this.#reserved = undefined;
  }
}
