// Blurs a part of something that is drawn, at the size at which it is seen.
import type { TMat2D } from 'fabric';
import { localKernel } from '../../src/kernel/local.js';
import { plainKernel } from '../../src/kernel/plain.js';
import { createPixels } from '../../src/pixels.js';
import { grow, intersect, isEmpty, rectOf, sameSize } from '../../src/rect.js';
import { planBlur } from '../../src/tiles/plan.js';
import { runPlan } from '../../src/tiles/run.js';
import type { Pixels } from '../../src/types.js';
import { readPixels } from '../../workers/shared/canvas.js';
import { browser, checkReadback } from '../../workers/shared/capabilities.js';
import { Pyramid } from '../fabric/pyramid.js';
import { colorSpaceOf, drawAt, isIntact, putPixels, reuseCanvas } from '../fabric/canvases.js';
import { boundsUnder, insideUnder, invert, compose, shift } from '../fabric/matrices.js';
import { colorSpaceInUse } from '../fabric/frame.js';
import { Scratch } from '../fabric/scratch.js';
import { enlargeDithered, saturate } from './finishing.js';
import { focusUnder } from './gaussian.js';
import { layOut, type RegionRequest } from './region-layout.js';

export interface Blurred {
  canvas: HTMLCanvasElement;
  /** From the canvas to the device's pixels. */
  matrix: TMat2D;
  opaque: boolean;
  /** False if the region has the same picture as last time, wherever it lies now. */
  changed: boolean;
}

/** The pixels that a request is blurred on: at its scale, and along the axes of its Gaussian. */
interface Sharp {
  pixels: Pixels;
  /** From the device's pixels to these. */
  fromDevice: TMat2D;
  radius: [number, number];
  isReduced: boolean;
}

function samePixels(a: Pixels, b: Pixels): boolean {
  const [first, second] = [a, b].map(
    ({ data }) => new Int32Array(data.buffer, data.byteOffset, data.length / 4),
  );
  for (let at = 0; at < first.length; at++) if (first[at] !== second[at]) return false;
  return sameSize(a, b);
}

/** Keeps its last result, and blurs again only if the sharp pixels or the Gaussian differ. */
export class RegionBlur {
  readonly #drawn = new Scratch();
  readonly #turned = new Scratch();
  readonly #halves = new Pyramid();
  #last?: {
    key: string;
    sharp: Pixels;
    blurred: Pixels;
    canvas: HTMLCanvasElement;
    opaque: boolean;
  };

  render(request: RegionRequest): Blurred {
    const { matrix, region, options } = request;
    const { pixels: sharp, fromDevice, radius, isReduced } = this.#readSharp(request);
    const { edge, quality, dither, saturation = 1 } = options;
    const focus = options.focus && focusUnder(compose(fromDevice, matrix), options.focus);
    // The levels of a focus are costly, so they leave out the margin.
    const part = focus
      ? intersect(grow(boundsUnder(fromDevice, region), 4, 4), rectOf(sharp))
      : rectOf(sharp);
    const toBlurred = compose(shift(-part.x, -part.y), fromDevice);
    const enlarges = dither && isReduced;
    const toRegion = compose(toBlurred, shift(region.x, region.y));
    const place = enlarges ? shift(region.x, region.y) : invert(toBlurred);

    const settings = { radius, edge, quality, dither, focus, linearLight: false };
    // A region that moves over the device's cells takes another part of the same pixels.
    const key = JSON.stringify([settings, saturation, part, toRegion, rectOf(region)]);
    const last = this.#last;
    const colorSpace = colorSpaceInUse();
    if (last?.key === key && isIntact(last.canvas, colorSpace) && samePixels(last.sharp, sharp))
      return { ...last, matrix: place, changed: false };

    const blurred = last && sameSize(last.blurred, part) ? last.blurred : createPixels(part);
    runPlan(localKernel().kernel, planBlur(sharp, settings, { region: part }), sharp, blurred);
    const result = enlarges ? enlargeDithered(blurred, toRegion, rectOf(region)) : blurred;
    if (saturation !== 1) saturate(result, saturation);
    const canvas = reuseCanvas(last?.canvas, result, colorSpace);
    putPixels(canvas, result);
    this.#last = { key, sharp, blurred, canvas, opaque: plainKernel.isOpaque(result.data) };
    return { ...this.#last, matrix: place, changed: true };
  }

  /** Draws the means of a canvas's cells. `matrix` is a scale by a power of two, and a move by whole cells. */
  #drawMeans(context: CanvasRenderingContext2D, source: HTMLCanvasElement, matrix: TMat2D): void {
    const cells = intersect(insideUnder(matrix, rectOf(source)), rectOf(context.canvas));
    if (isEmpty(cells)) return;
    const part = boundsUnder(invert(matrix), cells);
    const means = this.#halves.reduce({}, source, 1 / matrix[0], colorSpaceOf(context), part);
    drawAt(context, means, shift(cells.x, cells.y));
  }

  #readSharp(request: RegionRequest): Sharp {
    const { scale, fromDevice, rect, upright, toDrawn, needed, radius, isTurned, isOnCells } =
      layOut(request);
    try {
      if (browser.hasCanvas()) checkReadback();
      let context = this.#drawn.clear(upright, toDrawn, scale * request.shadowScale);
      const target = context;
      const copy = (canvas: HTMLCanvasElement): void =>
        isOnCells ? this.#drawMeans(target, canvas, toDrawn) : drawAt(target, canvas, toDrawn);
      const drawn = request.draw({ context, needed, sigma: Math.max(...radius), copy });
      if (isTurned) {
        const { canvas } = context;
        if (drawn) putPixels(canvas, drawn);
        context = this.#turned.clear(rect, compose(fromDevice, invert(toDrawn)));
        context.drawImage(canvas, 0, 0);
      }
      const pixels = (!isTurned && drawn) || readPixels(context, rect);
      return { pixels, fromDevice, radius, isReduced: scale < 1 };
    } catch (error) {
      this.#drawn.discard();
      this.#turned.discard();
      this.#halves.clear();
      throw error;
    }
  }
}
