import type { EdgeRule } from '../filter/edges.js';
import type { Recursion } from '../filter/recursion.js';
import type { Grid } from '../grid/axis.js';
import type { Rect } from '../rect.js';
import type { Span } from '../selective/mix.js';
import type { Pixels, Quality } from '../types.js';
import { LINES } from './layout.js';

/**
 * One Gaussian, for rows of one width. With a `grid`, the width and the recursions are in its
 * cells.
 */
export interface Gaussian {
  width: number;
  quality: Quality;
  linearLight: boolean;
  dither: boolean;
  vertical: Recursion;
  horizontal: Recursion;
  rowEdges: EdgeRule;
  grid?: Grid;
}

/** Opaque pictures are blurred without their alpha. */
export type Channels = 3 | 4;

/**
 * A kernel's memory and operations, valid until it is prepared again.
 * A state holds the vertical recursion of every column: [strip][channel][component][column].
 */
export interface Workspace {
  /** Room for `FOLDED_ROWS` rows, padded to whole strips. */
  block: Pixels;
  states: Float32Array[];
  /**
   * Adds to two states the block's first rows, two for each pair in `weights`: see
   * `filter/fold.ts`.
   */
  fold(weights: Float32Array, top: number, bottom: number): void;
  /** Runs state `from` up over the block's first rows, and leaves the result in state `to`. */
  sweep(rows: number, from: number, to: number): void;
  /**
   * Blurs up to `BLOCK_ROWS` rows of the block, which lie at `place` in the picture, given the
   * states that enter them. Advances `forward`, and may overwrite `backward`.
   */
  blur(place: Rect, forward: number, backward: number): void;
}

/**
 * A kernel's operations on the coarse grid, which `grid/tile.ts` puts together. Places are byte
 * addresses in `buffer`, from `start` on. A `stride` is that of the block, or of the cells.
 */
export interface GridOperations {
  buffer: ArrayBuffer;
  start: number;
  /**
   * Says where the next blocks of pixels lie, and four floats of weights for each of their rows.
   * `toMask` leads from a pixel to its coverage when reducing, and from a wide row to the blurred
   * mask's when expanding; −1 for none.
   */
  useBlock(block: number, stride: number, weights: number, toMask: number): void;
  /** Adds rows of pixels to three wide rows. With `isNew`, the last starts from zero. */
  reduceBlock(
    rows: number,
    above: number,
    here: number,
    below: number,
    isNew: boolean,
    ignoreAlpha: boolean,
  ): void;
  /** Reduces a wide row (see `assembly/grid.ts`) to a row of cells. It overwrites the wide row. */
  reduceRow(
    wide: number,
    stride: number,
    to: number,
    cells: number,
    table: number,
    taps: number,
  ): void;
  /** Runs a state over rows of cells, from the one at `from` on. */
  sweepCells(from: number, stride: number, direction: 1 | -1, rows: number, state: number): void;
  blurCellColumns(
    at: number,
    stride: number,
    rows: number,
    forward: number,
    backward: number,
  ): void;
  /** Blurs along the rows of cells, and applies the gain of both axes. */
  blurCellRows(at: number, stride: number, rows: number): void;
  expandRow(from: number, wide: number, stride: number, table: number): void;
  /** Writes the rows of pixels that lie at `place` in the picture, from three wide rows. */
  expandBlock(place: Rect, above: number, here: number, below: number): void;
}

/** The inner loops of the blur. There are two kernels: WebAssembly SIMD, and plain JavaScript. */
export interface Kernel {
  name: 'simd' | 'plain';
  prepare(gaussian: Gaussian, channels: Channels, stateCount: number): Workspace;
  /** Prepares `bytes` of memory, for up to `rows` rows of cells. */
  prepareGrid(gaussian: Gaussian, rows: number, bytes: number): GridOperations;
  /** A quicker `mixSpan` for `fast`. The blurred rows must be in the kernel's block. */
  mix?(this: void, span: Span): void;
  isOpaque(data: Pixels['data']): boolean;
}

export const paddedWidth = (width: number): number => Math.ceil(width / LINES) * LINES;

export const stateLength = ({ width, vertical }: Gaussian, channels: Channels): number =>
  paddedWidth(width) * channels * vertical.step.length;
