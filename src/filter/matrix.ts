/** A small square matrix, by rows. */
export type Matrix = number[][];

export type Floats = Float32Array | Float64Array;

/** Smaller entries change nothing, and their products would be slow denormals. */
const NEGLIGIBLE = 1e-24;

const like = (m: Matrix, entry: (i: number, j: number) => number): Matrix =>
  m.map((row, i) => row.map((_, j) => entry(i, j)));

export const zeroLike = (m: Matrix): Matrix => like(m, () => 0);

export const identityLike = (m: Matrix): Matrix => like(m, (i, j) => (i === j ? 1 : 0));

export function multiply(a: Matrix, b: Matrix): Matrix {
  return like(a, (i, j) => {
    const sum = a[i].reduce((total, entry, k) => total + entry * b[k][j], 0);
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

/** `sum += m · states` for many lines at once. Both arrays hold one component after another. */
export function addProduct<T extends Floats>(sum: T, m: Matrix, states: Floats): T {
  const lines = sum.length / m.length;
  for (let i = 0; i < m.length; i++) {
    // States have three or four components.
    const [a, b, c, d = 0] = m[i];
    const [to, last] = [i * lines, sum.length - lines];
    for (let n = 0; n < lines; n++) {
      sum[to + n] +=
        a * states[n] + b * states[n + lines] + c * states[n + 2 * lines] + d * states[n + last];
    }
  }
  return sum;
}
