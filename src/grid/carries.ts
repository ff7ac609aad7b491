// Neighbouring tiles feed the same few rows of cells. So on the grid a state is the recursion's
// own, followed by the tile's share of the next SHARED_ROWS rows, which it has not yet run over:
//
//     cell rows   … c−4  c−3 │ c−2  c−1  c  c+1 │ c+2 …        c holds the border of two tiles
//                 the state  │    shared rows   │
//
// Such a state is linear too, so it passes through the same edge rules and relay as any other.
import type { Recursion } from '../filter/recursion.js';
import { LINES, SHARED_ROWS } from '../kernel/layout.js';

/**
 * Extends a recursion's state by the shared rows. One step takes in the first of them, through both
 * slopes, and moves the others up.
 */
export function withSharedRows(recursion: Recursion): Recursion {
  const order = recursion.step.length;
  const indices = Array.from({ length: order + SHARED_ROWS }, (_, index) => index);
  const entry = (i: number, j: number): number =>
    i >= order
      ? Number(j === i + 1)
      : j >= order
        ? Number(j === order && i < 2)
        : recursion.step[i][j];
  const step = indices.map((i) => indices.map((j) => entry(i, j)));
  return { ...recursion, step, reach: recursion.reach + SHARED_ROWS };
}

/**
 * Where a state of `row.length` lines keeps shared row `index`, and the step to its next `LINES`.
 */
function placeOf(state: Float32Array, index: number, row: Float32Array): [number, number] {
  const group = (state.length / row.length) * LINES;
  return [group - (SHARED_ROWS - index) * LINES, group];
}

export function putSharedRow(
  state: Float32Array,
  index: number,
  row: Float32Array,
  weight = 1,
): void {
  const [first, group] = placeOf(state, index, row);
  for (let at = first, x = 0; x < row.length; at += group, x += LINES)
    for (let line = 0; line < LINES; line++) state[at + line] = weight * row[x + line];
}

export function addSharedRow(state: Float32Array, index: number, row: Float32Array): void {
  const [first, group] = placeOf(state, index, row);
  for (let at = first, x = 0; x < row.length; at += group, x += LINES)
    for (let line = 0; line < LINES; line++) row[x + line] += state[at + line];
}
