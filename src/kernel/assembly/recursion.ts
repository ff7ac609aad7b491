// The recursion of `filter/recursion.ts`, on eight lines at once.
import {
  BACKWARD_WEIGHTS,
  FEEDBACK,
  FORWARD_WEIGHTS,
  HALF_STRIP,
  STRIP,
  VERTICAL,
} from '../layout';
import { toSamples, upperBits } from './unpack';
import { multiplyAdd, PAIR, VECTOR } from './vector';

/** Bytes in the state of eight lines. */
export const STATE = (PRECISE ? 4 : 3) * PAIR;

const enum Output {
  None,
  /** Writes the forward half to `half`. */
  Forward,
  /** Adds the backward half to that, and writes the sum over the samples. */
  Backward,
}

// @inline
function nextSlope(a: v128, minusK: v128, d: v128, y: v128, x: v128): v128 {
  // The fused order has the shorter dependency chain. Unfused, it would round x − k·y to 0 over a
  // flat colour, and d would decay into denormals.
  return FUSED
    ? multiplyAdd(a, d, multiplyAdd(minusK, y, x))
    : multiplyAdd(minusK, y, multiplyAdd(a, d, x));
}

/**
 * Runs over `count` samples, one or more, from address `at` on in steps of `step`, and from the
 * state at `from` to the one at `to`. The two vectors of a sample, A and B, hide each other's
 * latency.
 */
// @inline
function recurse(
  output: Output,
  arePixels: bool,
  axis: usize,
  at: usize,
  step: usize,
  count: i32,
  half: usize,
  from: usize,
  to: usize,
): void {
  // V8 keeps loads that nothing uses, so a0 stands in for what a run does not need.
  const a0 = v128.load32_splat(axis, FEEDBACK);
  const minusK0 = PRECISE ? v128.load32_splat(axis, FEEDBACK + 4) : a0;
  const a1 = v128.load32_splat(axis, FEEDBACK + 8);
  const minusK1 = v128.load32_splat(axis, FEEDBACK + 12);
  const weights = axis + (output == Output.Backward ? BACKWARD_WEIGHTS : FORWARD_WEIGHTS);
  // A real pole's backward weight is the pole itself, which frees the register that the loop lacks.
  const w0 = output == Output.Backward && PRECISE ? v128.load32_splat(weights) : a0;
  const w1 = output != Output.None ? v128.load32_splat(weights, 4) : a0;
  const w2 = output != Output.None ? v128.load32_splat(weights, 8) : a0;
  const w3 = output != Output.None && PRECISE ? v128.load32_splat(weights, 12) : a0;
  const upper = arePixels ? upperBits() : a0;

  let d0A = v128.load(from);
  let d0B = v128.load(from, VECTOR);
  let d1A = v128.load(from, PAIR);
  let d1B = v128.load(from, PAIR + VECTOR);
  let y1A = v128.load(from, 2 * PAIR);
  let y1B = v128.load(from, 2 * PAIR + VECTOR);
  let y0A = PRECISE ? v128.load(from, 3 * PAIR) : d0A;
  let y0B = PRECISE ? v128.load(from, 3 * PAIR + VECTOR) : d0B;

  const end = at + count * step;
  do {
    const xA = toSamples(v128.load(at), arePixels, upper);
    const xB = toSamples(v128.load(at, VECTOR), arePixels, upper);
    if (arePixels && output == Output.Forward) storePair(half + (STRIP - HALF_STRIP), xA, xB);
    if (output == Output.Backward) {
      const sumA = multiplyAdd(w0, d0A, v128.load(half));
      const sumB = multiplyAdd(w0, d0B, v128.load(half, VECTOR));
      v128.store(at, addWeighted(sumA, w1, d1A, w2, y1A, w3, y0A));
      v128.store(at, addWeighted(sumB, w1, d1B, w2, y1B, w3, y0B), VECTOR);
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
      v128.store(half, addWeighted(d0A, w1, d1A, w2, y1A, w3, y0A));
      v128.store(half, addWeighted(d0B, w1, d1B, w2, y1B, w3, y0B), VECTOR);
    }
    at += step;
    half += output == Output.Backward ? -PAIR : PAIR;
  } while (at != end);

  // Nothing follows a backward output: the states that enter blocks come from a sweep.
  if (output == Output.Backward) return;
  storePair(to, d0A, d0B);
  storePair(to + PAIR, d1A, d1B);
  storePair(to + 2 * PAIR, y1A, y1B);
  if (PRECISE) storePair(to + 3 * PAIR, y0A, y0B);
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

// @inline
export function sweepUp(
  arePixels: bool,
  at: usize,
  step: usize,
  rows: i32,
  from: usize,
  to: usize,
): void {
  recurse(Output.None, arePixels, VERTICAL, at + (rows - 1) * step, -step, rows, 0, from, to);
}

// @inline
export function sweepCellColumn(at: usize, step: usize, rows: i32, state: usize): void {
  recurse(Output.None, false, VERTICAL, at, step, rows, 0, state, state);
}

export function runForward(
  axis: usize,
  at: usize,
  step: usize,
  count: i32,
  half: usize,
  state: usize,
): void {
  recurse(Output.Forward, false, axis, at, step, count, half, state, state);
}

/**
 * `runForward` straight from opaque pixels. It leaves the samples in the strip's first channel, for
 * `runBackward`.
 */
// @inline
export function runDownPixels(at: usize, stride: usize, rows: i32, state: usize): void {
  recurse(Output.Forward, true, VERTICAL, at, stride, rows, HALF_STRIP, state, state);
}

export function runBackward(
  axis: usize,
  at: usize,
  step: usize,
  count: i32,
  half: usize,
  state: usize,
): void {
  const last = count - 1;
  recurse(
    Output.Backward,
    false,
    axis,
    at + last * step,
    -step,
    count,
    half + last * PAIR,
    state,
    0,
  );
}
