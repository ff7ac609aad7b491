// Blurs a part of something that is drawn, at the size at which it is seen.
import { iMatrix, type TMat2D } from 'fabric';
import { localKernel } from '../../src/kernel/local.js';
import { plainKernel } from '../../src/kernel/plain.js';
import { createPixels } from '../../src/pixels.js';
import { grow, intersect, rectOf, sameSize, type Rect } from '../../src/rect.js';
import { cellsOver } from '../../src/reduce.js';
import { planBlur } from '../../src/tiles/plan.js';
import { runPlan } from '../../src/tiles/run.js';
import type { Edge, Focus, Pixels, Quality } from '../../src/types.js';
import { checkReadback, readPixels } from '../../workers/shared/canvas.js';
import {
  colorSpaceOf,
  contextOf,
  createCanvas,
  hasBrowserCanvas,
  isLost,
  putPixels,
} from '../fabric/canvases.js';
import { boundsUnder, invert, multiply, scaling, shift } from '../fabric/matrices.js';
import { colorSpaceInUse } from '../fabric/frame.js';
import { Scratch } from '../fabric/scratch.js';
import { enlargeDithered, saturate } from './finishing.js';
import { axesFor, focusUnder } from './gaussian.js';

/** What lies further from a pixel than this many σ changes it by under half a level. */
export const REACH_SIGMAS = 4;
/**
 * A larger σ, in device pixels, is drawn at half the size or less: its margin would outgrow the
 * screen.
 */
const MAX_SIGMA = 48;
/**
 * Under an uneven scale, the smaller σ keeps this many pixels. A focus has a σ of 0, and keeps all.
 */
const MIN_SIGMA = 4;
/** To keep `MIN_SIGMA`, the largest σ may grow to this many pixels. */
const MAX_UNEVEN_SIGMA = 256;
/**
 * Sides are multiples of the coarsest grid's pitch, so that a part has the same cells as the whole.
 */
const STEP = 32;
/** Turning a picture there and back, bilinearly, blurs it by this variance. */
const TURNING_VARIANCE = 1 / 3;

/**
 * The scale at which the sharp picture is drawn: a power of two, up to 1. It depends on σ alone, so
 * panning and cropping do not change it.
 */
function scaleFor(sigmas: number[], hasFocus: boolean): number {
  const least = hasFocus ? 0 : Math.min(...sigmas);
  const most = Math.max(...sigmas);
  const needed = Math.max(MAX_SIGMA / most, (2 * MIN_SIGMA) / least);
  return 2 ** Math.floor(Math.log2(Math.min(1, needed, MAX_UNEVEN_SIGMA / most)));
}

export interface RegionRequest {
  /** From the units of the radius and the focus to the device's pixels. */
  matrix: TMat2D;
  options: {
    radius: number;
    edge: Edge;
    quality: Quality;
    dither: boolean;
    focus?: Focus;
    saturation?: number;
  };
  /** The part to blur, in the device's pixels. */
  region: Rect;
  /** All that there is to draw, in the same pixels. */
  limit?: Rect;
  /** The scale at which the device itself draws shadows. */
  shadowScale: number;
  /**
   * Draws the sharp picture on a context whose units are the device's pixels; only those in
   * `needed` reach the region. `sigma` is in the context's own pixels. It may return pixels that
   * stand for the context's.
   */
  draw(context: CanvasRenderingContext2D, needed: Rect, sigma: number): Pixels | void;
}

export interface Blurred {
  canvas: HTMLCanvasElement;
  /** From the canvas to the device's pixels. */
  matrix: TMat2D;
  opaque: boolean;
  /** False if the sharp picture was the same as last time. */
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
    const focus = options.focus && focusUnder(multiply(fromDevice, matrix), options.focus);
    // The levels of a focus are costly, so they leave out the margin.
    const part = focus
      ? intersect(grow(boundsUnder(fromDevice, region), 4, 4), rectOf(sharp))
      : rectOf(sharp);
    const toBlurred = multiply(shift(-part.x, -part.y), fromDevice);
    const enlarges = dither && isReduced;
    const toRegion = multiply(toBlurred, shift(region.x, region.y));
    const place = enlarges ? shift(region.x, region.y) : invert(toBlurred);

    const settings = { radius, edge, quality, dither, focus, linearLight: false };
    const key = JSON.stringify([
      settings,
      saturation,
      part,
      enlarges && [toRegion, rectOf(region)],
    ]);
    const last = this.#last;
    const isIntact =
      last && !isLost(last.canvas) && colorSpaceOf(contextOf(last.canvas)) === colorSpaceInUse();
    if (isIntact && last.key === key && samePixels(last.sharp, sharp))
      return { ...last, matrix: place, changed: false };

    const blurred = last && sameSize(last.blurred, part) ? last.blurred : createPixels(part);
    runPlan(localKernel().kernel, planBlur(sharp, settings, { region: part }), sharp, blurred);
    const result = enlarges ? enlargeDithered(blurred, toRegion, rectOf(region)) : blurred;
    if (saturation !== 1) saturate(result, saturation);
    const canvas =
      isIntact && sameSize(last.canvas, result)
        ? last.canvas
        : createCanvas(result, colorSpaceInUse());
    putPixels(canvas, result);
    this.#last = { key, sharp, blurred, canvas, opaque: plainKernel.isOpaque(result.data) };
    return { ...this.#last, matrix: place, changed: true };
  }

  #readSharp(request: RegionRequest): Sharp {
    const { matrix, options } = request;
    const { sigmas, fromDevice: turn } = axesFor(matrix, options.radius, options.focus);
    const scale = scaleFor(sigmas, !!options.focus);
    // Whole pixels from the origin, so that they move with the picture when it is panned or
    // cropped.
    const toUpright = multiply(
      scaling(scale),
      shift(-Math.round(matrix[4]), -Math.round(matrix[5])),
    );
    const toTurned = multiply(turn ?? iMatrix, toUpright);
    const [reachX, reachY] = sigmas.map((sigma) => REACH_SIGMAS * sigma * scale + 1);
    const reached = grow(boundsUnder(toTurned, request.region), reachX, reachY);
    let rect = boundsUnder(scaling(STEP), cellsOver(reached, STEP));
    if (request.limit) rect = intersect(rect, boundsUnder(toTurned, request.limit));
    const fromDevice = multiply(shift(-rect.x, -rect.y), toTurned);
    const upright = turn
      ? boundsUnder(multiply(toUpright, invert(fromDevice)), rectOf(rect))
      : rect;
    const toDrawn = multiply(shift(-upright.x, -upright.y), toUpright);
    const lost = turn ? TURNING_VARIANCE : 0;
    const [x, y] = sigmas.map((sigma) => Math.sqrt(Math.max(0, (sigma * scale) ** 2 - lost)));
    try {
      if (hasBrowserCanvas()) checkReadback();
      let context = this.#drawn.clear(upright, toDrawn, scale * request.shadowScale);
      const drawn = request.draw(context, boundsUnder(invert(toTurned), reached), Math.max(x, y));
      if (turn) {
        const { canvas } = context;
        if (drawn) putPixels(canvas, drawn);
        context = this.#turned.clear(rect, multiply(fromDevice, invert(toDrawn)));
        context.drawImage(canvas, 0, 0);
      }
      const pixels = (!turn && drawn) || readPixels(context, rect);
      return { pixels, fromDevice, radius: [x, y], isReduced: scale < 1 };
    } catch (error) {
      this.#drawn.discard();
      this.#turned.discard();
      throw error;
    }
  }
}
