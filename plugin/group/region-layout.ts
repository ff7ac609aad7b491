// On which pixels a part of a drawing is blurred: at which scale, along which axes, and how far around.
import { iMatrix, type TMat2D } from 'fabric';
import { grow, intersect, pixelCount, rectOf, type Rect } from '../../src/rect.js';
import { cellsOver } from '../../src/reduce.js';
import type { Edge, Focus, Pixels, Quality } from '../../src/types.js';
import { boundsUnder, invert, compose, scaling, shift } from '../fabric/matrices.js';
import { axesFor, type Axes } from './gaussian.js';

/** What lies further from a pixel than this many σ changes it by under half a level. */
export const REACH_SIGMAS = 4;
/**
 * A larger σ, in device pixels, is drawn at half the size or less: its margin would outgrow the
 * screen.
 */
const MAX_DEVICE_SIGMA = 48;
/**
 * Under an uneven scale, the smaller σ keeps this many pixels. A focus has a σ of 0, and keeps all.
 */
const MIN_DEVICE_SIGMA = 4;
/** To keep `MIN_DEVICE_SIGMA`, the largest σ may grow to this many pixels. */
const MAX_UNEVEN_SIGMA = 256;
/**
 * Sides are multiples of the coarsest grid's pitch, so that a part has the same cells as the whole.
 */
const STEP = 32;
/**
 * Glass is made on means of pixels while σ keeps this many of them. The finest stripes, which alias
 * most, then change it by under two levels.
 */
const GLASS_CELLS_PER_SIGMA = 10;
/** `STEP` for such cells, whose grid has a pitch of 8 at most. */
const CELL_STEP = 8;
/** A turned picture may have this many pixels, and four for each of its region's. */
const MAX_TURNED_PIXELS = 2_000_000;
/** Turning a picture there and back, bilinearly, blurs it by this variance. */
const TURNING_VARIANCE = 1 / 3;

/**
 * The scale at which the sharp picture is drawn: a power of two, up to 1. It depends on σ alone, so
 * panning and cropping do not change it.
 */
function scaleFor(sigmas: number[], hasFocus: boolean): number {
  const least = hasFocus ? 0 : Math.min(...sigmas);
  const most = Math.max(...sigmas);
  const needed = Math.max(MAX_DEVICE_SIGMA / most, (2 * MIN_DEVICE_SIGMA) / least);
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
  /**
   * The largest cells, in the device's pixels, on which the picture may be made where its radius
   * hides that. They lie on the device's own grid, so they do not shimmer when a pane moves. Default 1.
   */
  coarsest?: number;
  /** The part that will be used, in the units of `matrix`. */
  box: Rect;
  /** The scale at which the device itself draws shadows. */
  shadowScale: number;
  /** Draws the sharp picture. It may return pixels that stand for the context's. */
  draw(target: SharpTarget): Pixels | void;
}

export interface SharpTarget {
  /** Its units are the device's pixels. */
  context: CanvasRenderingContext2D;
  /** The device's pixels that reach the region. */
  needed: Rect;
  /** In the context's own pixels. */
  sigma: number;
  /** Draws a canvas of the device's pixels on the context. */
  copy(canvas: HTMLCanvasElement): void;
}

export interface RegionLayout {
  scale: number;
  /** The pixels that are blurred, and the transform to them from the device's. */
  rect: Rect;
  fromDevice: TMat2D;
  /** The same for the pixels that are drawn, which differ if the picture is turned. */
  upright: Rect;
  toDrawn: TMat2D;
  /** The device's pixels that reach the region. */
  needed: Rect;
  radius: [number, number];
  isTurned: boolean;
  isOnCells: boolean;
}

function layOutAt(
  request: RegionRequest,
  { sigmas, fromDevice: turn }: Axes,
  scale: number,
  way?: 'on cells' | 'box alone',
): RegionLayout {
  const { matrix, region, limit, box } = request;
  const isOnCells = way === 'on cells';
  // Whole pixels from the origin, so that they move with the picture when it is panned or cropped.
  const origin = isOnCells ? iMatrix : shift(-Math.round(matrix[4]), -Math.round(matrix[5]));
  const toUpright = compose(scaling(scale), origin);
  const toTurned = compose(turn ?? iMatrix, toUpright);
  let used = boundsUnder(toTurned, region);
  if (way === 'box alone') used = intersect(used, boundsUnder(compose(toTurned, matrix), box));
  const [reachX, reachY] = sigmas.map((sigma) => REACH_SIGMAS * sigma * scale + 1);
  const reached = grow(used, reachX, reachY);
  const step = isOnCells ? CELL_STEP : STEP;
  let rect = boundsUnder(scaling(step), cellsOver(reached, step));
  if (limit) rect = intersect(rect, boundsUnder(toTurned, limit));
  const fromDevice = compose(shift(-rect.x, -rect.y), toTurned);
  const upright = turn ? boundsUnder(compose(toUpright, invert(fromDevice)), rectOf(rect)) : rect;
  const toDrawn = compose(shift(-upright.x, -upright.y), toUpright);
  const lost = turn ? TURNING_VARIANCE : 0;
  const [x, y] = sigmas.map((sigma) => Math.sqrt(Math.max(0, (sigma * scale) ** 2 - lost)));
  const needed = boundsUnder(invert(toTurned), reached);
  return {
    scale,
    rect,
    fromDevice,
    upright,
    toDrawn,
    needed,
    radius: [x, y],
    isTurned: !!turn,
    isOnCells,
  };
}

export function layOut(request: RegionRequest): RegionLayout {
  const { matrix, options, region, coarsest = 1 } = request;
  const axes = axesFor(matrix, options.radius, options.focus);
  let scale = scaleFor(axes.sigmas, !!options.focus);
  if (!axes.fromDevice) {
    const isPlain = options.quality === 'fast' && !options.focus && !options.dither;
    const hidden = 2 ** Math.floor(Math.log2(Math.min(...axes.sigmas) / GLASS_CELLS_PER_SIGMA));
    const ofCells = 1 / Math.min(hidden, coarsest);
    return isPlain && ofCells < scale
      ? layOutAt(request, axes, ofCells, 'on cells')
      : layOutAt(request, axes, scale);
  }
  // Under a steep skew, or near a flip, the bounds of a turned picture grow without limit.
  const most = MAX_TURNED_PIXELS + 4 * pixelCount(region);
  let layout = layOutAt(request, axes, scale);
  for (
    ;
    Math.max(pixelCount(layout.rect), pixelCount(layout.upright)) > most && scale > 0;
    scale /= 2
  )
    layout = layOutAt(request, axes, scale, 'box alone');
  return layout;
}
