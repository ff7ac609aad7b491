// One axis of the coarse grid: where its cells lie, and the spline between them and the pixels.
import { sampleAt } from '../filter/edges.js';
import { SHARED_ROWS } from '../kernel/layout.js';
import { recentValues } from '../memo.js';
import type { Edge } from '../types.js';

/** A line of pixels and the cells of equal pitch that cover it. Cell 0 begins at pixel `start`. */
export interface Axis {
  start: number;
  length: number;
  cells: number;
  /**
   * The pitch (pixels to a cell), rounded up to a power of two. With 1, each pixel is its own cell.
   */
  factor: number;
}

export interface Grid {
  x: Axis;
  y: Axis;
}

/** With fewer cells to a σ, the spline's error would exceed that of the three-pole fit. */
const CELLS_PER_SIGMA = 1.5;
/** The spline alone blurs by 0.71 cells. Just above that, it is a few levels off on fine stripes. */
const DRAFT_CELLS_PER_SIGMA = 0.8;
/** A coarser grid saves no more time. */
const MAX_FACTOR = 32;
/** Cells on either side of a line that its pixels, or those of a `clamp` edge, can reach. */
export const OUTER_CELLS = SHARED_ROWS / 2;

/** The largest factor that suits σ, or 1 if that is under `least`. */
export function factorFor(sigma: number, least: number, isDraft = false): number {
  let factor = MAX_FACTOR;
  while (factor * (isDraft ? DRAFT_CELLS_PER_SIGMA : CELLS_PER_SIGMA) > sigma && factor >= least)
    factor /= 2;
  return factor < least ? 1 : factor;
}

export function axisOf(start: number, length: number, factor: number): Axis {
  return { start, length, factor, cells: Math.ceil(length / factor) };
}

/** The spline blurs by a variance of ¼ cell² on the way in, and again on the way out. */
export function sigmaInCells({ length, cells, factor }: Axis, sigma: number): number {
  const scaled = (sigma * cells) / length;
  return factor === 1 ? sigma : Math.sqrt(scaled * scaled - 1 / 2);
}

const positionOf = ({ start, length, cells }: Axis, pixel: number): number =>
  ((pixel - start + 0.5) * cells) / length;

export const cellOf = (axis: Axis, pixel: number): number => Math.floor(positionOf(axis, pixel));

export const firstPixelOf = ({ start, length, cells }: Axis, cell: number): number =>
  start + Math.ceil((cell * length) / cells - 0.5);

/** The quadratic B-spline. A pixel's weights for the three cells around it sum to 1. */
export function splineWeightOf(axis: Axis, pixel: number, cell: number): number {
  const distance = Math.abs(positionOf(axis, pixel) - cell - 0.5);
  if (axis.factor === 1) return distance < 0.5 ? 1 : 0;
  const rest = Math.max(0, 1.5 - distance);
  return distance < 0.5 ? 0.75 - distance * distance : (rest * rest) / 2;
}

/**
 * A cell's summed weight over the pixels from `from` up to `to`. The pitch is not a whole number,
 * so the sums differ a little between cells.
 */
export function totalWeight(axis: Axis, cell: number, from = -Infinity, to = Infinity): number {
  let total = 0;
  const end = Math.min(to, firstPixelOf(axis, cell + 2));
  for (let pixel = Math.max(from, firstPixelOf(axis, cell - 1)); pixel < end; pixel++)
    total += splineWeightOf(axis, pixel, cell);
  return total;
}

/**
 * The cells that the recursion runs over for some pixels of a row. `mirror` and `wrap` repeat them.
 */
export function cellsOfRow(
  axis: Axis,
  x: number,
  width: number,
  edge: Edge,
): [first: number, count: number] {
  const outer = edge === 'mirror' || edge === 'wrap' ? 0 : OUTER_CELLS;
  const first = cellOf(axis, x) - outer;
  return [first, cellOf(axis, x + width - 1) + 1 + outer - first];
}

/** Bytes in a pixel or a cell of four floats. */
export const SAMPLE = 16;

/** For each output, `taps` pairs of a byte offset in the input and a float weight. */
export interface Resampling {
  taps: number;
  table: Int32Array;
}

export type RowResamplings = Record<'reduce' | 'expand', Resampling>;

/**
 * Builds a row's two tables. It uses plain loops, because a first blur runs it before the engine
 * has optimised it.
 */
function resamplings(
  axis: Axis,
  x: number,
  width: number,
  paddedWidth: number,
  edge: Edge,
): RowResamplings {
  const [first, count] = cellsOfRow(axis, x, width, edge);
  const taps = 3 * axis.factor;
  const reduce = new Int32Array(2 * count * taps);
  const expand = new Int32Array(2 * 3 * paddedWidth);
  let weights = new Float32Array(reduce.buffer);
  const row = new Float64Array(taps);
  for (let cell = first, at = 0; cell < first + count; cell++) {
    const from = firstPixelOf(axis, cell - 1);
    let total = 0;
    for (let tap = 0; tap < taps; tap++) total += row[tap] = splineWeightOf(axis, from + tap, cell);
    for (let tap = 0; tap < taps; tap++, at += 2) {
      const sample = sampleAt(edge, from + tap - x, width);
      if (sample < 0) continue;
      reduce[at] = sample * SAMPLE;
      weights[at + 1] = row[tap] / total;
    }
  }
  weights = new Float32Array(expand.buffer);
  for (let index = 0, at = 0; index < paddedWidth; index++) {
    const pixel = x + Math.min(index, width - 1);
    for (let cell = cellOf(axis, pixel) - 1, end = cell + 3; cell < end; cell++, at += 2) {
      const sample = sampleAt(edge, cell - first, count);
      if (sample < 0) continue;
      expand[at] = sample * SAMPLE;
      weights[at + 1] = splineWeightOf(axis, pixel, cell);
    }
  }
  return { reduce: { taps, table: reduce }, expand: { taps: 3, table: expand } };
}

/** Six tables are cached, because a focus has a grid for each of its large levels. */
const recentAxes = recentValues<RowResamplings>(6);

/**
 * From `width` pixels of a row to its cells, and back to `paddedWidth` pixels. The edge is in the
 * tables.
 */
export const rowResamplings = (...row: Parameters<typeof resamplings>): RowResamplings =>
  recentAxes(JSON.stringify(row), () => resamplings(...row));
