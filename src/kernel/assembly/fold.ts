// The states at both ends of a line, as weighted sums: see `filter/fold.ts`.
import { coefficient, multiplyAdd, PAIR } from './vector';

// @inline
function unfold(even: v128, odd: v128, start: usize, end: usize, offset: usize): void {
  v128.store(start + offset, f32x4.add(v128.load(start + offset), f32x4.add(even, odd)));
  v128.store(end + offset, f32x4.add(v128.load(end + offset), f32x4.sub(even, odd)));
}

/** Adds to the states `start` and `end` of the four lines whose first samples are at `at`. */
// @inline
export function fold(
  at: usize,
  length: i32,
  weights: usize,
  pairs: i32,
  start: usize,
  end: usize,
  spacing: usize,
): void {
  const zero = f32x4.splat(0);
  let even0 = zero, even1 = zero, even2 = zero, even3 = zero; // prettier-ignore
  let odd0 = zero, odd1 = zero, odd2 = zero, odd3 = zero; // prettier-ignore
  // From the middle outwards, so that the smallest terms come first and are not lost.
  let opposite = at + (length - pairs) * PAIR;
  for (let offset = (pairs - 1) * PAIR; offset >= 0; offset -= PAIR, opposite += PAIR) {
    const here = v128.load(at + offset);
    const there = v128.load(opposite);
    const sum = f32x4.add(here, there);
    const difference = f32x4.sub(here, there);
    // A pair's eight weights are as large as a sample.
    const row = weights + offset;
    even0 = multiplyAdd(coefficient(row, 0), sum, even0);
    even1 = multiplyAdd(coefficient(row, 1), sum, even1);
    even2 = multiplyAdd(coefficient(row, 2), sum, even2);
    if (PRECISE) even3 = multiplyAdd(coefficient(row, 3), sum, even3);
    odd0 = multiplyAdd(coefficient(row, 4), difference, odd0);
    odd1 = multiplyAdd(coefficient(row, 5), difference, odd1);
    odd2 = multiplyAdd(coefficient(row, 6), difference, odd2);
    if (PRECISE) odd3 = multiplyAdd(coefficient(row, 7), difference, odd3);
  }
  unfold(even0, odd0, start, end, 0);
  unfold(even1, odd1, start, end, spacing);
  unfold(even2, odd2, start, end, 2 * spacing);
  if (PRECISE) unfold(even3, odd3, start, end, 3 * spacing);
}
