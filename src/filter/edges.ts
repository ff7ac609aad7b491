import type { Edge } from '../types.js';
import {
  addProduct,
  geometricSum,
  identityLike,
  multiply,
  power,
  zeroLike,
  type Floats,
  type Matrix,
} from './matrix.js';
import type { Recursion } from './recursion.js';

/**
 * An edge is nothing but the state that enters a line. With the carry that leaves each end
 * after running over its last `reach` samples from zero,
 *
 *     entering here = near · (carry leaving here) + far · (carry leaving the other end)
 */
export interface EdgeRule {
  reach: number;
  near: Matrix;
  far: Matrix;
}

/**
 * A rule whose "entering" states are just the carries of the samples within `reach` of each end.
 */
export const carryRule = ({ step }: Recursion, reach: number): EdgeRule => ({
  reach,
  near: identityLike(step),
  far: zeroLike(step),
});

export function edgeRule(edge: Edge, recursion: Recursion, length: number): EdgeRule {
  const { step } = recursion;
  const none = zeroLike(step);
  const reach = Math.min(recursion.reach, length);
  switch (edge) {
    case 'transparent':
      return { reach: 0, near: none, far: none };
    case 'clamp':
      return { reach: 1, near: geometricSum(step), far: none };
    case 'wrap':
      return { reach, near: none, far: geometricSum(power(step, length)) };
    case 'mirror': {
      const near = geometricSum(power(step, 2 * length));
      return { reach, near, far: multiply(power(step, length), near) };
    }
  }
}

/** The state that enters one end of a line, from the carries that leave both ends. */
export function enteringState<T extends Floats>(
  rule: EdgeRule,
  here: T,
  otherEnd: T,
  into = here.slice() as T,
): T {
  into.fill(0);
  return addProduct(addProduct(into, rule.near, here), rule.far, otherEnd);
}

/**
 * The sample that stands at `n` on a line of `length`. Past a transparent edge there is none: −1.
 */
export function sampleAt(edge: Edge, n: number, length: number): number {
  if (n >= 0 && n < length) return n;
  if (edge === 'transparent') return -1;
  if (edge === 'clamp') return n < 0 ? 0 : length - 1;
  const period = edge === 'wrap' ? length : 2 * length;
  const phase = ((n % period) + period) % period;
  return phase < length ? phase : period - 1 - phase;
}
