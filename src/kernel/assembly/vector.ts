import { ZEROS } from '../layout';

/** Bytes in a vector of four floats, and in a pair of them: one sample of eight lines. */
export const VECTOR = 16;
export const PAIR = 32;

// @inline
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  return FUSED ? f32x4.relaxed_madd(a, b, c) : f32x4.add(f32x4.mul(a, b), c);
}

/** Stores the columns of the 4 × 4 matrix with rows a, b, c and d, `stride` bytes apart. */
// @inline
export function storeTransposed(
  to: usize,
  stride: usize,
  a: v128,
  b: v128,
  c: v128,
  d: v128,
): void {
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(to + stride, v128.shuffle<f64>(abLow, cdLow, 1, 3));
  v128.store(to + 2 * stride, v128.shuffle<f64>(abHigh, cdHigh, 0, 2));
  v128.store(to + 3 * stride, v128.shuffle<f64>(abHigh, cdHigh, 1, 3));
}

/**
 * Keeps a constant in a register, by passing it through memory. V8 would otherwise rebuild it in
 * every iteration of a loop.
 */
// @inline
export function kept(value: v128): v128 {
  return v128.xor(value, v128.load(ZEROS));
}
