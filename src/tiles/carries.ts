// Joins the tiles exactly. A carry is the state that leaves a tile when none enters it. The
// recursion is linear, so the true state that enters each tile is a sum of decayed carries.
import { edgeRule, enteringState, type EdgeRule } from '../filter/edges.js';
import { addProduct, power } from '../filter/matrix.js';
import type { Recursion } from '../filter/recursion.js';
import { withSharedRows } from '../grid/carries.js';
import { cellRowsOf } from '../grid/tile.js';
import type { Gaussian } from '../kernel/kernel.js';
import type { Rect } from '../rect.js';
import type { Band } from './bands.js';
import type { Plan } from './plan.js';
import { copyState, recycleStates, type Carries, type States } from './states.js';

/** Adds to `sum` what is left of a state after `rows` rows. */
function addDecayed(
  sum: Float32Array,
  { step, reach }: Recursion,
  rows: number,
  state: Float32Array,
): Float32Array {
  return rows < reach ? addProduct(sum, power(step, rows), state) : sum;
}

/** One pass, down or up: the bands in its order, each with the carry that leaves it. */
type CarryPass = { rows: number; carry: Float32Array }[];

/** The carry that leaves the whole window. */
function carryOfWindow(recursion: Recursion, pass: CarryPass): Float32Array {
  const sum = copyState(pass[0].carry).fill(0);
  let distance = 0;
  for (const { rows, carry } of [...pass].reverse()) {
    addDecayed(sum, recursion, distance, carry);
    distance += rows;
  }
  return sum;
}

/** Hands a state from band to band. Returns what enters each, in the carries' own memory. */
function relay(
  recursion: Recursion,
  pass: CarryPass,
  rule: EdgeRule,
  here: Float32Array,
  otherEnd: Float32Array,
): Float32Array[] {
  const states = [enteringState(rule, here, otherEnd, pass[pass.length - 1].carry)];
  for (const [index, { rows, carry }] of pass.slice(0, -1).entries()) {
    states.push(addDecayed(carry, recursion, rows, states[index]));
  }
  return states;
}

function resolveLevel(plan: Plan, level: Gaussian, bands: Band[], carries: Carries[]): States[] {
  const { grid } = level;
  const vertical = grid ? withSharedRows(level.vertical) : level.vertical;
  const rowsOf = (rect: Rect): number => (grid ? cellRowsOf(grid, rect) : rect.height);
  const last = bands.length - 1;
  const down = bands.map((band, index) => ({ rows: rowsOf(band), carry: carries[index].forward }));
  const up = bands
    .map((band, index) => ({ rows: rowsOf(band), carry: carries[index].backward }))
    .reverse();
  const { edge } = plan;
  const rule = edgeRule(edge, vertical, rowsOf(plan.window));
  // A transparent edge needs no sum at all.
  const fromEdge = edge === 'transparent' ? { ...vertical, reach: 0 } : vertical;
  const head = carries[0].outerRows?.backward ?? carryOfWindow(fromEdge, up);
  const tail = carries[last].outerRows?.forward ?? carryOfWindow(fromEdge, down);
  const forward = relay(vertical, down, rule, head, tail);
  const backward = relay(vertical, up, rule, tail, head);
  if (!carries[0].outerRows) recycleStates([{ forward: tail, backward: head }]);
  return bands.map((_, index) => ({ forward: forward[index], backward: backward[last - index] }));
}

/**
 * Turns the carries of the window's bands into the true states that enter them, by tile
 * number and then by level. Uses up the carries.
 */
export function resolveCarries(
  plan: Plan,
  bands: Band[],
  carries: Carries[][],
): Map<number, States[]> {
  const byLevel = plan.levels.map((level, index) =>
    resolveLevel(
      plan,
      level,
      bands,
      carries.map((levels) => levels[index]),
    ),
  );
  return new Map(bands.map(({ tile }, index) => [tile, byLevel.map((states) => states[index])]));
}
