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

/** Gives the carries themselves, of the samples within `reach` of each end. */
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

export function enteringState<T extends Floats>(
  rule: EdgeRule,
  here: T,
  otherEnd: T,
  into = here.slice() as T,
): T {
  into.fill(0);
  return addProduct(addProduct(into, rule.near, here), rule.far, otherEnd);
}
