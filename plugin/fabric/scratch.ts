import type { TMat2D } from 'fabric';
import { sameSize, type Size } from '../../src/rect.js';
import { contextOf, createCanvas, isIntact, shadowReachOf } from './canvases.js';
import { matrixOf } from './matrices.js';
import { colorSpaceInUse } from './frame.js';

/** How much smaller than the device's the pixels are drawn on each of our contexts. */
const scales = new WeakMap<CanvasRenderingContext2D, number>();

/** A canvas that is cleared and used again, in the colour space of the frame in progress. */
export class Scratch {
  #context?: CanvasRenderingContext2D;

  /**
   * Returns the context, empty and with `matrix` as its transform. Shadows ignore transforms, so
   * they are scaled by `scale`.
   */
  clear(size: Size, matrix: TMat2D, scale = 1): CanvasRenderingContext2D {
    const old = this.#context;
    const context =
      old && sameSize(old.canvas, size) && isIntact(old.canvas, colorSpaceInUse())
        ? old
        : this.#create(size);
    scales.set(context, scale);
    context.resetTransform();
    context.clearRect(0, 0, size.width, size.height);
    context.setTransform(...matrix);
    context.imageSmoothingQuality = scale < 1 ? 'high' : 'low';
    return context;
  }

  /**
   * Drops the canvas after an error, since one that was tainted, or left in mid-drawing, stays so.
   */
  discard(): void {
    this.#context = undefined;
  }

  #create(size: Size): CanvasRenderingContext2D {
    const context = contextOf(createCanvas(size, colorSpaceInUse(), true));
    const inherited = Object.getPrototypeOf(context) as object;
    for (const name of ['shadowBlur', 'shadowOffsetX', 'shadowOffsetY']) {
      Object.defineProperty(context, name, {
        get: () => Reflect.get(inherited, name, context) as number,
        set: (value: number) => Reflect.set(inherited, name, value * scaleOf(context), context),
      });
    }
    return (this.#context = context);
  }
}

export const scaleOf = (context: CanvasRenderingContext2D): number => scales.get(context) ?? 1;

/** An empty canvas on which things are drawn as they would be on the context. */
export function layerLike(context: CanvasRenderingContext2D): CanvasRenderingContext2D {
  const layer = new Scratch().clear(context.canvas, matrixOf(context), scaleOf(context));
  layer.imageSmoothingEnabled = context.imageSmoothingEnabled;
  return layer;
}

/**
 * Draws only the shadow of what `draw` draws, by moving the drawing itself off the canvas. `right`
 * is the drawing's right edge, in pixels.
 */
export function drawShadowOf(
  context: CanvasRenderingContext2D,
  right: number,
  draw: () => void,
): void {
  if (shadowReachOf(context) === 0) return;
  const { a, b, c, d, e, f } = context.getTransform();
  context.save();
  context.setTransform(a, b, c, d, e - right, f);
  context.shadowOffsetX = (context.shadowOffsetX + right) / scaleOf(context);
  draw();
  context.restore();
}
