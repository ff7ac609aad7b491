// Blurs a part of something that is drawn, at the size at which it is seen.
import type { TMat2D } from 'fabric';
import { blur } from '../../src/blur.js';
import { plainKernel } from '../../src/kernel/plain.js';
import { createPixels } from '../../src/pixels.js';
import { grow, intersect, rectOf, sameSize, type Rect } from '../../src/rect.js';
import { cellsOver } from '../../src/reduce.js';
import type { BlurOptions, Pixels } from '../../src/types.js';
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
import { colorSpaceInUse } from '../fabric/pass.js';
import { Scratch } from '../fabric/scratch.js';

/** What lies further from a pixel than this many σ changes it by under half a level. */
export const REACH_SIGMAS = 4;
/** A larger σ, in device pixels, is drawn at half the size or less: its margin would outgrow the screen. */
const MAX_SIGMA = 48;
/** Under an uneven scale, the smaller σ keeps this many pixels. */
const MIN_SIGMA = 4;
/** The larger σ may grow to this many for it. */
const MAX_UNEVEN_SIGMA = 256;
/** Sides are multiples of the coarsest grid's pitch, so that a part has the same cells as the whole. */
const STEP = 32;
/** Turning a picture there and back, bilinearly, blurs it by this variance. */
const TURNING_VARIANCE = 1 / 3;

/** A round Gaussian under a transform: σ along two axes, which are turned by `angle` from the device's. */
export function gaussianUnder(
  [a, b, c, d]: TMat2D,
  radius: number,
): { sigmas: number[]; angle: number } {
  const xx = a * a + c * c;
  const xy = a * b + c * d;
  const yy = b * b + d * d;
  const isUpright = Math.abs(xy) <= 1e-3 * Math.sqrt(xx * yy);
  const mean = (xx + yy) / 2;
  const spread = Math.hypot((xx - yy) / 2, xy);
  const variances = isUpright ? [xx, yy] : [mean + spread, Math.max(0, mean - spread)];
  return {
    sigmas: variances.map((variance) => radius * Math.sqrt(variance)),
    angle: isUpright ? 0 : Math.atan2(2 * xy, xx - yy) / 2,
  };
}

/** The scale at which the sharp picture is drawn: a power of two, up to 1. It depends on σ alone, so panning and cropping do not change it. */
function scaleFor(sigmas: number[]): number {
  const least = Math.min(...sigmas);
  const most = Math.max(...sigmas);
  const scale = Math.min(
    1,
    Math.max(MAX_SIGMA / most, (2 * MIN_SIGMA) / least),
    MAX_UNEVEN_SIGMA / most,
  );
  return 2 ** Math.floor(Math.log2(scale));
}

export interface Request {
  /** From the units of the radius to the device's pixels. */
  matrix: TMat2D;
  options: BlurOptions & { radius: number };
  /** In the device's pixels: what is wanted, and all that there is to draw. */
  region: Rect;
  limit?: Rect;
  /** The scale at which the device itself draws shadows. */
  shadowScale: number;
  /**
   * Draws the sharp picture on a context whose units are the device's pixels; only those in `needed`
   * reach the region. It may return pixels that stand for the context's.
   */
  draw(context: CanvasRenderingContext2D, needed: Rect): Pixels | void;
}

export interface Blurred {
  canvas: HTMLCanvasElement;
  /** From the canvas to the device's pixels. */
  matrix: TMat2D;
  opaque: boolean;
  /** False if the sharp picture was the same as last time. */
  changed: boolean;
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
    pixels: Pixels;
    canvas: HTMLCanvasElement;
    opaque: boolean;
  };

  render(request: Request): Blurred {
    const { matrix, options } = request;
    const { sigmas, angle } = gaussianUnder(matrix, options.radius);
    const scale = scaleFor(sigmas);
    // Whole pixels from the origin, so that they move with the picture when it is panned or cropped.
    const toUpright = multiply(
      scaling(scale),
      shift(-Math.round(matrix[4]), -Math.round(matrix[5])),
    );
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    const toTurned = multiply([cos, -sin, sin, cos, 0, 0], toUpright);
    const [reachX, reachY] = sigmas.map((sigma) => REACH_SIGMAS * sigma * scale + 1);
    const reached = grow(boundsUnder(toTurned, request.region), reachX, reachY);
    let rect = boundsUnder(scaling(STEP), cellsOver(reached, STEP));
    if (request.limit) rect = intersect(rect, boundsUnder(toTurned, request.limit));
    const toCanvas = multiply(shift(-rect.x, -rect.y), toTurned);
    const toDevice = invert(toCanvas);

    const upright = angle ? boundsUnder(multiply(toUpright, toDevice), rectOf(rect)) : rect;
    const toDrawn = multiply(shift(-upright.x, -upright.y), toUpright);
    let sharp;
    try {
      if (hasBrowserCanvas()) checkReadback();
      let context = this.#drawn.clear(upright, toDrawn, scale * request.shadowScale);
      const drawn = request.draw(context, boundsUnder(invert(toTurned), reached));
      if (angle) {
        const { canvas } = context;
        if (drawn) putPixels(canvas, drawn);
        context = this.#turned.clear(rect, multiply(toCanvas, invert(toDrawn)));
        context.drawImage(canvas, 0, 0);
      }
      sharp = (!angle && drawn) || readPixels(context, rect);
    } catch (error) {
      this.#drawn.discard();
      this.#turned.discard();
      throw error;
    }

    const lost = angle ? TURNING_VARIANCE : 0;
    const radius = sigmas.map((sigma) => Math.sqrt(Math.max(0, (sigma * scale) ** 2 - lost))) as [
      number,
      number,
    ];
    const last = this.#last;
    const key = JSON.stringify({ ...options, radius });
    const fits =
      last &&
      sameSize(last.sharp, sharp) &&
      !isLost(last.canvas) &&
      colorSpaceOf(contextOf(last.canvas)) === colorSpaceInUse();
    if (fits && last.key === key && samePixels(last.sharp, sharp))
      return { ...last, matrix: toDevice, changed: false };
    const [pixels, canvas] = fits
      ? [last.pixels, last.canvas]
      : [createPixels(rect), createCanvas(rect, colorSpaceInUse())];
    putPixels(canvas, blur(sharp, { ...options, radius, target: pixels }));
    this.#last = { key, sharp, pixels, canvas, opaque: plainKernel.isOpaque(pixels.data) };
    return { ...this.#last, matrix: toDevice, changed: true };
  }
}
