// The recursion of `filter/recursion.ts`, on eight lines at once.
import { BACKWARD_WEIGHTS, FEEDBACK, FORWARD_WEIGHTS } from '../layout';
import { coefficient, multiplyAdd, PAIR, VECTOR } from './vector';

export const enum Output {
  None,
  /** Writes the forward half to `half`. */
  Forward,
  /** Adds the backward half to that, and writes the sum over the samples. */
  Backward,
}

// @inline
function nextSlope(a: v128, minusK: v128, d: v128, y: v128, x: v128): v128 {
  // The first order has the shorter dependency chain. Unfused it would round x − k·y to 0
  // over a flat colour, and d would decay into denormals.
  return FUSED
    ? multiplyAdd(a, d, multiplyAdd(minusK, y, x))
    : multiplyAdd(minusK, y, multiplyAdd(a, d, x));
}

/**
 * Runs over `count` samples from address `at`. The components of the states at `from` and `to`
 * lie `spacing` bytes apart. The two vectors of a sample, A and B, hide each other's latency.
 */
// @inline
export function recurse(
  axis: usize,
  output: Output,
  at: usize,
  direction: i32,
  count: i32,
  half: usize,
  from: usize,
  to: usize,
  spacing: usize,
): void {
  const a0 = coefficient(axis + FEEDBACK, 0);
  const minusK0 = coefficient(axis + FEEDBACK, 1);
  const a1 = coefficient(axis + FEEDBACK, 2);
  const minusK1 = coefficient(axis + FEEDBACK, 3);
  const weights = axis + (output == Output.Backward ? BACKWARD_WEIGHTS : FORWARD_WEIGHTS);
  const w0 = coefficient(weights, 0);
  const w1 = coefficient(weights, 1);
  const w2 = coefficient(weights, 2);
  const w3 = coefficient(weights, 3);

  let d0A = v128.load(from);
  let d0B = v128.load(from, VECTOR);
  let d1A = v128.load(from + spacing);
  let d1B = v128.load(from + spacing, VECTOR);
  let y1A = v128.load(from + 2 * spacing);
  let y1B = v128.load(from + 2 * spacing, VECTOR);
  let y0A = PRECISE ? v128.load(from + 3 * spacing) : d0A;
  let y0B = PRECISE ? v128.load(from + 3 * spacing, VECTOR) : d0B;

  const step = direction * PAIR;
  let sample = direction > 0 ? at : at + (count - 1) * PAIR;
  const end = sample + count * step;
  const toHalf = half - at;
  for (; sample != end; sample += step) {
    const xA = v128.load(sample);
    const xB = v128.load(sample, VECTOR);
    if (output == Output.Backward) {
      const sumA = multiplyAdd(w0, d0A, v128.load(sample + toHalf));
      const sumB = multiplyAdd(w0, d0B, v128.load(sample + toHalf, VECTOR));
      v128.store(sample, addWeighted(sumA, w1, d1A, w2, y1A, w3, y0A));
      v128.store(sample, addWeighted(sumB, w1, d1B, w2, y1B, w3, y0B), VECTOR);
    }
    if (PRECISE) {
      const levelA = f32x4.add(y0A, d0A);
      const levelB = f32x4.add(y0B, d0B);
      d0A = nextSlope(a0, minusK0, d0A, y0A, xA);
      d0B = nextSlope(a0, minusK0, d0B, y0B, xB);
      y0A = levelA;
      y0B = levelB;
    } else {
      d0A = multiplyAdd(a0, d0A, xA);
      d0B = multiplyAdd(a0, d0B, xB);
    }
    const levelA = f32x4.add(y1A, d1A);
    const levelB = f32x4.add(y1B, d1B);
    d1A = nextSlope(a1, minusK1, d1A, y1A, xA);
    d1B = nextSlope(a1, minusK1, d1B, y1B, xB);
    y1A = levelA;
    y1B = levelB;
    if (output == Output.Forward) {
      v128.store(sample + toHalf, addWeighted(d0A, w1, d1A, w2, y1A, w3, y0A));
      v128.store(sample + toHalf, addWeighted(d0B, w1, d1B, w2, y1B, w3, y0B), VECTOR);
    }
  }

  // Nothing follows a backward output: the states that enter blocks come from a sweep.
  if (output == Output.Backward) return;
  storePair(to, d0A, d0B);
  storePair(to + spacing, d1A, d1B);
  storePair(to + 2 * spacing, y1A, y1B);
  if (PRECISE) storePair(to + 3 * spacing, y0A, y0B);
}

// @inline
function addWeighted(sum: v128, w1: v128, d1: v128, w2: v128, y1: v128, w3: v128, y0: v128): v128 {
  const withPair = multiplyAdd(w1, d1, multiplyAdd(w2, y1, sum));
  return PRECISE ? multiplyAdd(w3, y0, withPair) : withPair;
}

// @inline
function storePair(to: usize, a: v128, b: v128): void {
  v128.store(to, a);
  v128.store(to, b, VECTOR);
}
