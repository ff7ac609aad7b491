// The states at both ends of a line, as weighted sums: see `filter/fold.ts`.
import { toSamples, upperBits } from './unpack';
import { multiplyAdd, PAIR } from './vector';

// @inline
function unfold(even: v128, odd: v128, start: usize, end: usize): void {
  v128.store(start, f32x4.add(v128.load(start), f32x4.add(even, odd)));
  v128.store(end, f32x4.add(v128.load(end), f32x4.sub(even, odd)));
}

/** Adds to the states `start` and `end` of the four lines whose first samples are at `at`. */
// @inline
function fold(
  arePixels: bool,
  at: usize,
  step: usize,
  length: i32,
  weights: usize,
  pairs: i32,
  start: usize,
  end: usize,
): void {
  const zero = f32x4.splat(0);
  const upper = arePixels ? upperBits() : zero;
  let even0 = zero;
  let even1 = zero;
  let even2 = zero;
  let even3 = zero;
  let odd0 = zero;
  let odd1 = zero;
  let odd2 = zero;
  let odd3 = zero;
  // From the middle outwards, so that the smallest terms come first and are not lost.
  let near = at + pairs * step;
  let far = at + (length - pairs) * step;
  // A pair's eight weights are as large as a pair of vectors.
  for (let row = weights + pairs * PAIR; row != weights; far += step) {
    row -= PAIR;
    near -= step;
    const here = toSamples(v128.load(near), arePixels, upper);
    const there = toSamples(v128.load(far), arePixels, upper);
    const sum = f32x4.add(here, there);
    even0 = multiplyAdd(v128.load32_splat(row), sum, even0);
    even1 = multiplyAdd(v128.load32_splat(row, 4), sum, even1);
    even2 = multiplyAdd(v128.load32_splat(row, 8), sum, even2);
    if (PRECISE) even3 = multiplyAdd(v128.load32_splat(row, 12), sum, even3);
    const difference = f32x4.sub(here, there);
    odd0 = multiplyAdd(v128.load32_splat(row, 16), difference, odd0);
    odd1 = multiplyAdd(v128.load32_splat(row, 20), difference, odd1);
    odd2 = multiplyAdd(v128.load32_splat(row, 24), difference, odd2);
    if (PRECISE) odd3 = multiplyAdd(v128.load32_splat(row, 28), difference, odd3);
  }
  unfold(even0, odd0, start, end);
  unfold(even1, odd1, start + PAIR, end + PAIR);
  unfold(even2, odd2, start + 2 * PAIR, end + 2 * PAIR);
  if (PRECISE) unfold(even3, odd3, start + 3 * PAIR, end + 3 * PAIR);
}

/** `fold` on floats. It is not inlined, so that columns and rows share one copy of the loop. */
export function foldFloats(
  at: usize,
  length: i32,
  weights: usize,
  pairs: i32,
  start: usize,
  end: usize,
): void {
  fold(false, at, PAIR, length, weights, pairs, start, end);
}

// @inline
export function foldPixels(
  at: usize,
  stride: usize,
  weights: usize,
  pairs: i32,
  start: usize,
  end: usize,
): void {
  fold(true, at, stride, 2 * pairs, weights, pairs, start, end);
}
