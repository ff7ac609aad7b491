import type { EdgeRule } from '../filter/edges.js';
import type { Recursion } from '../filter/recursion.js';
import type { Pixels, Quality } from '../types.js';
import { LINES } from './layout.js';

/** One Gaussian, for rows of one width. */
export interface Gaussian {
  width: number;
  quality: Quality;
  linearLight: boolean;
  vertical: Recursion;
  horizontal: Recursion;
  rowEdges: EdgeRule;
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
  /** Adds to two states the block's first rows, two for each pair in `weights`: see `filter/fold.ts`. */
  fold(weights: Float32Array, top: number, bottom: number): void;
  /** Runs state `from` up over the block's first rows, and leaves the result in state `to`. */
  sweep(rows: number, from: number, to: number): void;
  /** Blurs up to `BLOCK_ROWS` of them in place, given the states that enter them. Advances `forward`, and may spoil `backward`. */
  blur(rows: number, forward: number, backward: number): void;
}

export interface Kernel {
  name: 'simd' | 'plain';
  prepare(gaussian: Gaussian, channels: Channels, stateCount: number): Workspace;
  isOpaque(data: Pixels['data']): boolean;
}

export const paddedWidth = (width: number): number => Math.ceil(width / LINES) * LINES;

export const stateLength = ({ width, vertical }: Gaussian, channels: Channels): number =>
  paddedWidth(width) * channels * vertical.step.length;
