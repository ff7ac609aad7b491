import { util } from 'fabric';
import { createPixels, placed } from '../../src/pixels.js';
import { intersect, pixelCount, rectOf, sameSize, type Rect, type Size } from '../../src/rect.js';
import type { Pixels } from '../../src/types.js';
import { sizeCapError, toImageData } from '../../workers/shared/canvas.js';

/** No browser's cap is lower than a square of this side. */
const ALWAYS_FITS = 4096;
/** One full-size canvas and a preview's two layers, with one to spare for a change of scale. */
const MAX_SPARES = 4;

/** False under `fabric/node`, where nothing runs in the background. */
export const hasBrowserCanvas = (): boolean =>
  typeof document === 'object' && typeof ImageData === 'function';

export function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext('2d');
  if (!context) throw sizeCapError(canvas);
  return context;
}

const lost = new WeakSet<HTMLCanvasElement>();
const lossListeners = new WeakMap<HTMLCanvasElement, (() => void) | undefined>();

/** A canvas that has lost its context, say in a GPU reset, comes back blank. */
export const isLost = (canvas: HTMLCanvasElement): boolean => lost.has(canvas);

export function onLoss(canvas: HTMLCanvasElement, listener: (() => void) | undefined): void {
  lossListeners.set(canvas, listener);
}

/** Over its size cap, a browser may give a canvas that silently stays blank. */
export function createCanvas({ width, height }: Size): HTMLCanvasElement {
  const canvas = Object.assign(util.createCanvasElement(), { width, height });
  for (const type of ['contextlost', 'contextrestored']) {
    canvas.addEventListener(type, () => {
      lost.add(keepFromReuse(canvas));
      lossListeners.get(canvas)?.();
    });
  }
  if (Math.max(width, height) <= ALWAYS_FITS) return canvas;
  const context = contextOf(canvas);
  let alpha = 0;
  try {
    context.fillRect(width - 1, height - 1, 1, 1);
    alpha = context.getImageData(width - 1, height - 1, 1, 1).data[3];
    context.clearRect(width - 1, height - 1, 1, 1);
  } catch {
    // Firefox throws where others stay blank.
  }
  if (alpha === 0) throw sizeCapError(canvas);
  return canvas;
}

export function imageDataFor(context: CanvasRenderingContext2D, pixels: Pixels): ImageData {
  if (hasBrowserCanvas()) return toImageData(pixels);
  const imageData = context.createImageData(pixels.width, pixels.height);
  imageData.data.set(pixels.data);
  return imageData;
}

/** With `within`, only that part of the canvas is written. */
export function putPixels(
  canvas: HTMLCanvasElement,
  pixels: Pixels,
  x = 0,
  y = 0,
  within: Rect = rectOf(canvas),
): void {
  const context = contextOf(canvas);
  const part = intersect(within, placed(pixels, x, y));
  context.putImageData(
    imageDataFor(context, pixels),
    x,
    y,
    part.x - x,
    part.y - y,
    part.width,
    part.height,
  );
}

const notForReuse = new WeakSet<object>();

/** No later result may be drawn on this element, for instance because the application holds it. */
export function keepFromReuse<T extends object>(element: T): T {
  notForReuse.add(element);
  return element;
}

/** Canvases that are not on show. A result is drawn on one of these, then swapped in whole. */
export class SpareCanvases {
  #spares: HTMLCanvasElement[] = [];
  #reserved?: HTMLCanvasElement;

  take(size: Size): HTMLCanvasElement {
    const index = this.#spares.findIndex(
      (canvas) => sameSize(canvas, size) && !notForReuse.has(canvas),
    );
    if (this.#spares[index] === this.#reserved) this.#reserved = undefined;
    return index < 0 ? createCanvas(size) : this.#spares.splice(index, 1)[0];
  }

  /** Has a canvas ready, with its memory touched: browsers put that off until the first drawing. */
  reserve(size: Size): void {
    const canvas = this.take(size);
    putPixels(canvas, createPixels({ width: 1, height: 1 }));
    this.give(canvas);
    this.#reserved = canvas;
  }

  /** Drops all but the reserved canvas, which waits for its first result. */
  trim(): void {
    this.#spares = this.#spares.filter((canvas) => canvas === this.#reserved);
  }

  give(canvas: HTMLCanvasElement): void {
    if (notForReuse.has(canvas)) return;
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
