import type { Quality } from '../types.js';
import { expm1 } from './complex.js';
import { FITS, type Term } from './fits.js';
import type { Matrix } from './matrix.js';

/**
 * The Gaussian along one axis, as two sections that run side by side. A pair of poles is
 * the paper's biquad (9), with its state held as a level y and a slope d:
 *
 *     y' = y + d        d' = a·d − k·y + x        a = 2 Re p − 1,  k = |1 − p|²
 *
 * The direct form (12) loses 1.8 levels in float32 at σ = 2000; this one does not.
 * A real pole is d' = p·d + x alone. The state is [d0, d1, y1] or [d0, d1, y1, y0].
 */
export interface Recursion {
  /** [a0, −k0, a1, −k1] */
  feedback: number[];
  /** The state's weights for the samples up to and including this one. The first is 1. */
  forward: number[];
  /**
   * The state's weights for the samples after this one, which spares the "− x" of equation (14).
   */
  backward: number[];
  /** Brings a constant back to itself: 1 / Norm in equation (15). */
  gain: number;
  /** One step without input. */
  step: Matrix;
  /** Samples further away than this have no effect on a state. */
  reach: number;
}

export interface Precision {
  round: (value: number) => number;
  /**
   * The slowest pole decays by e^−1.33 per σ; this many σ take it down to the recursion's own
   * rounding.
   */
  reachInSigmas: number;
}

export const FLOAT32: Precision = { round: Math.fround, reachInSigmas: 9 };
export const FLOAT64: Precision = { round: (value) => value, reachInSigmas: 28 };

/** Below this σ a neighbour weighs under 1e-21, and the poles would become denormal. */
const SMALLEST_SIGMA = 0.1;

interface Section {
  a: number;
  k: number;
  /** Output weights of d and y. */
  slope: number;
  level: number;
}

function section({ A, lambda }: Term, sigma: number, { round }: Precision): Section {
  const [re, im] = sigma < SMALLEST_SIGMA ? [-1, 0] : expm1([lambda[0] / sigma, lambda[1] / sigma]);
  if (lambda[1] === 0) return { a: round(1 + re), k: 0, slope: A[0], level: 0 };
  // b0 and b0 + b1 of equation (10), where re + i·im is p − 1.
  const level = -A[0] * re - A[1] * im;
  return { a: round(1 + 2 * re), k: round(re * re + im * im), slope: A[0], level };
}

export function designRecursion(quality: Quality, sigma: number, precision: Precision): Recursion {
  const [first, second] = FITS[quality].map((term) => section(term, sigma, precision));
  const order = first.k === 0 ? 3 : 4;
  const step = [
    [first.a, 0, 0, -first.k],
    [0, second.a, -second.k, 0],
    [0, 1, 1, 0],
    [1, 0, 0, 1],
  ]
    .slice(0, order)
    .map((row) => row.slice(0, order));
  const forward = [first.slope, second.slope, second.level, first.level]
    .slice(0, order)
    .map((weight) => precision.round(weight / first.slope));
  const backward = forward.map((_, j) =>
    precision.round(forward.reduce((sum, weight, i) => sum + weight * step[i][j], 0)),
  );
  // The gain comes from the rounded coefficients, so that a flat colour stays flat.
  const steady =
    order === 3 ? [1 / (1 - first.a), 0, 1 / second.k] : [0, 0, 1 / second.k, 1 / first.k];
  const norm = steady.reduce((sum, state, i) => sum + state * (forward[i] + backward[i]), 0);
  return {
    feedback: [first.a, -first.k, second.a, -second.k],
    forward,
    backward,
    gain: 1 / norm,
    step,
    reach: Math.ceil(precision.reachInSigmas * sigma) + 2,
  };
}
