import { edgeRule, enteringState } from '../filter/edges.js';
import { addProduct, power } from '../filter/matrix.js';
import type { Gaussian } from '../kernel/kernel.js';
import type { Band } from './grid.js';
import type { Plan } from './plan.js';

/** States of the vertical recursion at a tile's borders, for one Gaussian. */
export interface States {
  forward: Float32Array;
  backward: Float32Array;
}

/** What leaves a tile when nothing enters it. */
export interface Carries extends States {
  /** For `clamp`: the carry of the window's first or last row alone, from the tile that has it. */
  firstRow?: Float32Array;
  lastRow?: Float32Array;
}

/** Hands a state from tile to tile. Returns what enters each, then what leaves the last. */
function relay(
  { vertical }: Gaussian,
  first: Float32Array,
  bands: Band[],
  carries: Float32Array[],
): Float32Array[] {
  const states = [first];
  bands.forEach(({ height }, index) => {
    states.push(addProduct(carries[index], power(vertical.step, height), states[index]));
  });
  return states;
}

function resolveLevel(plan: Plan, level: Gaussian, bands: Band[], carries: Carries[]): States[] {
  const { edge } = plan.settings;
  const upwards = [...bands].reverse();
  const down = carries.map(({ forward }) => forward);
  const up = carries.map(({ backward }) => backward).reverse();
  const zero = new Float32Array(down[0].length);
  const last = bands.length - 1;
  const overAll = (order: Band[], each: Float32Array[]): Float32Array =>
    order.reduce(
      (state, { height }, index) =>
        addProduct(each[index].slice(), power(level.vertical.step, height), state),
      zero,
    );
  const repeats = edge === 'wrap' || edge === 'mirror';
  const head = repeats ? overAll(upwards, up) : (carries[0].firstRow ?? zero);
  const tail = repeats ? overAll(bands, down) : (carries[last].lastRow ?? zero);
  const rule = edgeRule(edge, level.vertical, plan.window.height);
  const forward = relay(level, enteringState(rule, head, tail), bands, down);
  const backward = relay(level, enteringState(rule, tail, head), upwards, up);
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
