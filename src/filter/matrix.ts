import { LINES } from '../kernel/layout.js';

/** A small square matrix, by rows. */
export type Matrix = number[][];

export type Floats = Float32Array | Float64Array;

/** Matrix entries below this change no result, and their products would be slow denormals. */
const NEGLIGIBLE = 1e-24;

const like = (m: Matrix, entry: (i: number, j: number) => number): Matrix =>
  m.map((row, i) => row.map((_, j) => entry(i, j)));

export const zeroLike = (m: Matrix): Matrix => like(m, () => 0);

export const identityLike = (m: Matrix): Matrix => like(m, (i, j) => (i === j ? 1 : 0));

export function multiply(a: Matrix, b: Matrix): Matrix {
  return like(a, (i, j) => {
    let sum = 0;
    for (let k = 0; k < a.length; k++) sum += a[i][k] * b[k][j];
    return Math.abs(sum) < NEGLIGIBLE ? 0 : sum;
  });
}

export function power(m: Matrix, exponent: number): Matrix {
  if (exponent === 0) return identityLike(m);
  const even = power(multiply(m, m), Math.floor(exponent / 2));
  return exponent % 2 ? multiply(even, m) : even;
}

/** 1 + m + m² + … = 1 / (1 − m) = (1 + m)(1 + m²)(1 + m⁴)…, for a matrix that decays. */
export function geometricSum(m: Matrix): Matrix {
  if (m.every((row) => row.every((entry) => entry === 0))) return identityLike(m);
  const onePlus = like(m, (i, j) => m[i][j] + (i === j ? 1 : 0));
  return multiply(onePlus, geometricSum(multiply(m, m)));
}

/**
 * States lie in groups of up to this many lines: the first component of each line, then the next.
 */
export const linesInGroup = (states: Floats, order: number): number =>
  Math.min(LINES, states.length / order);

/** `addProduct` for the coarse grid's longer states, whose matrices are mostly zeros. */
function addSparseProduct<T extends Floats>(sum: T, m: Matrix, states: Floats): T {
  m.forEach((row, i) =>
    row.forEach((entry, j) => {
      for (let group = 0; entry !== 0 && group < sum.length; group += LINES * m.length) {
        for (let at = group; at < group + LINES; at++)
          sum[at + i * LINES] += entry * states[at + j * LINES];
      }
    }),
  );
  return sum;
}

/** `sum += m · states`, for many lines at once. */
export function addProduct<T extends Floats>(sum: T, m: Matrix, states: Floats): T {
  if (m.length > 4) return addSparseProduct(sum, m, states);
  const lines = linesInGroup(sum, m.length);
  const hasFourth = m.length === 4;
  const [[a0, a1, a2, a3 = 0], [b0, b1, b2, b3 = 0], [c0, c1, c2, c3 = 0], last] = m;
  for (let group = 0; group < sum.length; group += lines * m.length) {
    for (let at = group; at < group + lines; at++) {
      const s0 = states[at];
      const s1 = states[at + lines];
      const s2 = states[at + 2 * lines];
      const s3 = hasFourth ? states[at + 3 * lines] : 0;
      sum[at] += a0 * s0 + a1 * s1 + a2 * s2 + a3 * s3;
      sum[at + lines] += b0 * s0 + b1 * s1 + b2 * s2 + b3 * s3;
      sum[at + 2 * lines] += c0 * s0 + c1 * s1 + c2 * s2 + c3 * s3;
      if (hasFourth)
        sum[at + 3 * lines] += last[0] * s0 + last[1] * s1 + last[2] * s2 + last[3] * s3;
    }
  }
  return sum;
}
