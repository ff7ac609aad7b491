// Between straight RGBA bytes and premultiplied floats, one vector for each channel.
import { BIAS, BLOCK, DECODE_TABLE, ENCODE_STEPS, ENCODE_TABLE } from '../layout';
import { multiplyAdd, PAIR } from './vector';

/** Bytes in one channel of a strip. */
export const STRIP_CHANNEL = BLOCK * PAIR;

/** Adding 1.5 · 2^23 leaves the nearest integer in a float's low bits, quicker than converting. */
const ROUNDER: f32 = 12582912;

// @inline
function light(code: usize): f32 {
  return load<f32>(4 * <usize>load<u8>(code), DECODE_TABLE);
}

// @inline
function loadColour(at: usize, channel: i32, linear: bool): v128 {
  if (linear) {
    const code = at + channel;
    return f32x4(light(code), light(code + 4), light(code + 8), light(code + 12));
  }
  // Reading a byte further on puts the next channel in the low bits without a shift.
  return f32x4.convert_i32x4_s(v128.and(v128.load(at + channel), i32x4.splat(255)));
}

/** Spreads the four pixels at `at` over the channels of a strip. */
// @inline
export function unpack(at: usize, to: usize, hasAlpha: bool, linear: bool): void {
  const bias = f32x4.splat(<f32>BIAS);
  const red = loadColour(at, 0, linear);
  const green = loadColour(at, 1, linear);
  const blue = loadColour(at, 2, linear);
  if (hasAlpha) {
    const alpha = loadColour(at, 3, false);
    v128.store(to, multiplyAdd(red, alpha, bias));
    v128.store(to, multiplyAdd(green, alpha, bias), STRIP_CHANNEL);
    v128.store(to, multiplyAdd(blue, alpha, bias), 2 * STRIP_CHANNEL);
    v128.store(to, f32x4.add(alpha, bias), 3 * STRIP_CHANNEL);
  } else {
    v128.store(to, f32x4.add(red, bias));
    v128.store(to, f32x4.add(green, bias), STRIP_CHANNEL);
    v128.store(to, f32x4.add(blue, bias), 2 * STRIP_CHANNEL);
  }
}

// @inline
function roundProduct(value: v128, scale: v128): v128 {
  const rounder = f32x4.splat(ROUNDER);
  return i32x4.sub(multiplyAdd(value, scale, rounder), rounder);
}

// @inline
function code(step: i32): i32 {
  return load<u8>(step, ENCODE_TABLE);
}

// @inline
function toCodes(value: v128, scale: v128, linear: bool): v128 {
  if (!linear) return roundProduct(value, scale);
  const share = f32x4.mul(f32x4.mul(value, scale), f32x4.splat(<f32>1 / 255));
  // In this order a NaN, from a pixel without alpha, becomes 0 and stays inside the table.
  const clamped = f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), share));
  const steps = roundProduct(f32x4.sqrt(clamped), f32x4.splat(<f32>ENCODE_STEPS));
  return i32x4(
    code(i32x4.extract_lane(steps, 0)),
    code(i32x4.extract_lane(steps, 1)),
    code(i32x4.extract_lane(steps, 2)),
    code(i32x4.extract_lane(steps, 3)),
  );
}

/** Gathers four pixels from channels that lie `plane` bytes apart. */
// @inline
export function pack(at: usize, plane: usize, gain: v128, hasAlpha: bool, linear: bool): v128 {
  const unrounded = hasAlpha ? v128.load(at + 3 * plane) : gain;
  const alpha = hasAlpha ? roundProduct(unrounded, gain) : i32x4.splat(255);
  const scale = hasAlpha
    ? v128.and(f32x4.div(f32x4.splat(1), unrounded), i32x4.gt_s(alpha, i32x4.splat(0)))
    : gain;
  const red = toCodes(v128.load(at), scale, linear);
  const green = toCodes(v128.load(at + plane), scale, linear);
  const blue = toCodes(v128.load(at + 2 * plane), scale, linear);
  // Narrowing saturates, which clamps the fit's small overshoot.
  const bytes = i8x16.narrow_i16x8_u(
    i16x8.narrow_i32x4_s(red, green),
    i16x8.narrow_i32x4_s(blue, alpha),
  );
  return i8x16.shuffle(bytes, bytes, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
}
