import { recentValues } from '../memo.js';
import type { EdgeRule } from './edges.js';
import type { Matrix } from './matrix.js';

/** Floats for each pair of samples: four components of the even part, then four of the odd. */
export const WEIGHTS_PER_PAIR = 8;

/**
 * The two states that a rule makes of a line are weighted sums of its samples. With the
 * line folded, so that sample n pairs with sample m as far from the other end, they need half
 * the multiplications:
 *
 *     even = Σ E[n] · (x[n] + x[m])      odd = Σ O[n] · (x[n] − x[m])
 *     state at the start = even + odd    state at the end = even − odd
 */
function design(step: Matrix, { reach, near, far }: EdgeRule, length: number): Float32Array {
  const order = step.length;
  const product = (row: Matrix[number], at: number): number => {
    let sum = 0;
    for (let j = 0; j < order; j++) sum += row[j] * responses[at * order + j];
    return sum;
  };
  // What a sample adds to the carry that leaves n samples later. It enters through both slopes.
  const responses = new Float64Array((reach + 1) * order).fill(1, 0, reach && 2);
  for (let n = 1; n < reach; n++) {
    for (let i = 0; i < order; i++) responses[n * order + i] = product(step[i], n - 1);
  }
  const pairs = Math.min(reach, Math.ceil(length / 2));
  const weights = new Float32Array(pairs * WEIGHTS_PER_PAIR);
  for (let n = 0; n < pairs; n++) {
    const m = Math.min(reach, length - 1 - n);
    // The middle sample of an odd line pairs with itself.
    const share = m === n ? 1 / 4 : 1 / 2;
    for (let i = 0; i < order; i++) {
      const here = product(near[i], n) + product(far[i], m);
      const there = product(near[i], m) + product(far[i], n);
      weights[n * WEIGHTS_PER_PAIR + i] = share * (here + there);
      weights[n * WEIGHTS_PER_PAIR + 4 + i] = share * (here - there);
    }
  }
  return weights;
}

/** The tiles of one job need at most eight sets of weights. */
const recentFolds = recentValues<Float32Array>(8);

export const foldWeights = (...line: Parameters<typeof design>): Float32Array =>
  recentFolds(JSON.stringify(line), () => design(...line));
