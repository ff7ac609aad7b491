// From straight RGBA bytes to premultiplied floats, one vector for each channel.
import { BIAS, DECODE_TABLE, FOLDED_ROWS, OPAQUE_BIAS, STRIP } from '../layout';
import { kept, multiplyAdd, PAIR, VECTOR } from './vector';

/** Bytes in one channel of the strip. */
export const STRIP_CHANNEL = FOLDED_ROWS * PAIR;

/** The bits that `toSamples` sets above a pixel's lowest byte. */
// @inline
export function upperBits(): v128 {
  return kept(i32x4.splat(OPAQUE_BIAS));
}

/**
 * Four samples from a loaded vector: the floats as they are, or the lowest bytes of four opaque
 * pixels.
 */
// @inline
export function toSamples(loaded: v128, arePixels: bool, upper: v128): v128 {
  return arePixels ? f32x4.convert_i32x4_s(v128.or(loaded, upper)) : loaded;
}

// @inline
function light(code: usize): f32 {
  return load<f32>(4 * <usize>load<u8>(code), DECODE_TABLE);
}

/** The lowest bytes of four pixels. */
// @inline
export function channelAt(at: usize, mask: v128, linear: bool): v128 {
  return linear
    ? f32x4(light(at), light(at + 4), light(at + 8), light(at + 12))
    : f32x4.convert_i32x4_s(v128.and(v128.load(at), mask));
}

// @inline
function colour(
  at: usize,
  alpha: v128,
  mask: v128,
  bias: v128,
  hasAlpha: bool,
  linear: bool,
): v128 {
  const value = channelAt(at, mask, linear);
  return hasAlpha ? multiplyAdd(value, alpha, bias) : f32x4.add(value, bias);
}

// @inline
function unpackRows(at: usize, stride: usize, rows: i32, hasAlpha: bool, linear: bool): void {
  const bias = kept(f32x4.splat(<f32>BIAS));
  const mask = kept(i32x4.splat(255));
  const end = rows * PAIR;
  for (let half: usize = 0; half < <usize>PAIR; half += VECTOR) {
    let from = at + half;
    let to = half;
    do {
      const alpha = hasAlpha ? f32x4.convert_i32x4_s(i32x4.shr_u(v128.load(from), 24)) : bias;
      // Reading a byte further on puts the next channel in the low bits without a shift.
      const red = colour(from, alpha, mask, bias, hasAlpha, linear);
      const green = colour(from + 1, alpha, mask, bias, hasAlpha, linear);
      const blue = colour(from + 2, alpha, mask, bias, hasAlpha, linear);
      v128.store(to, red, STRIP);
      v128.store(to, green, STRIP + STRIP_CHANNEL);
      v128.store(to, blue, STRIP + 2 * STRIP_CHANNEL);
      if (hasAlpha) v128.store(to, f32x4.add(alpha, bias), STRIP + 3 * STRIP_CHANNEL);
      from += stride;
      to += PAIR;
    } while (to < <usize>end);
  }
}

/**
 * Fills the strip from the pixels at `at`. Constant arguments give each common format its own loop.
 */
export function unpack(at: usize, stride: usize, rows: i32, hasAlpha: bool, linear: bool): void {
  if (PRECISE && linear) unpackRows(at, stride, rows, hasAlpha, true);
  else if (PRECISE && !hasAlpha) unpackRows(at, stride, rows, false, false);
  else unpackRows(at, stride, rows, true, false);
}
