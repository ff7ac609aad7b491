// From planes of premultiplied floats back to rows of straight RGBA bytes.
import { LINES, ENCODE_STEPS, ENCODE_TABLE, OPAQUE_BIAS, STEP_X, STEP_Y } from '../layout';
import { phase, phasesFrom, thresholdsOf } from './dither';
import { kept, multiplyAdd, PAIR, storeTransposed, VECTOR } from './vector';

/** Adding 1.5 · 2^23 leaves the nearest integer in a float's low bits, quicker than converting. */
export const ROUNDER: f32 = 12582912;

/**
 * Rounds `value · scale` to integers. `zero` is the bit pattern of a result of 0; a smaller
 * `rounder` adds an offset, a larger one takes it off.
 */
// @inline
export function roundProduct(value: v128, scale: v128, rounder: v128, zero: v128): v128 {
  return i32x4.sub(multiplyAdd(value, scale, rounder), zero);
}

// @inline
function code(step: i32): i32 {
  return load<u16>(2 * step, ENCODE_TABLE);
}

/** 256 times the sRGB code. */
function fineCodes(light: v128, scale: v128): v128 {
  const share = f32x4.mul(f32x4.mul(light, scale), f32x4.splat(<f32>1 / 255));
  // In this order a NaN, from a pixel without alpha, becomes 0 and stays inside the table.
  const clamped = f32x4.pmin(f32x4.splat(1), f32x4.pmax(f32x4.splat(0), share));
  const rounder = f32x4.splat(ROUNDER);
  const steps = roundProduct(f32x4.sqrt(clamped), f32x4.splat(<f32>ENCODE_STEPS), rounder, rounder);
  return i32x4(
    code(i32x4.extract_lane(steps, 0)),
    code(i32x4.extract_lane(steps, 1)),
    code(i32x4.extract_lane(steps, 2)),
    code(i32x4.extract_lane(steps, 3)),
  );
}

// @inline
export function encodeLight(light: v128, scale: v128): v128 {
  return i32x4.shr_u(i32x4.add(fineCodes(light, scale), i32x4.splat(128)), 8);
}

/** The code of a colour, before rounding. */
// @inline
export function codesOf(value: v128, scale: v128, linear: bool): v128 {
  return PRECISE && linear
    ? f32x4.mul(f32x4.convert_i32x4_s(fineCodes(value, scale)), f32x4.splat(<f32>1 / 256))
    : f32x4.mul(value, scale);
}

/**
 * Changes four rows of the planes so that `pack`, not in linear light, gives their dithered bytes.
 */
export function ditherPlanes(
  at: usize,
  stride: usize,
  row: i32,
  gain: f32,
  hasAlpha: bool,
  linear: bool,
): void {
  const plane = stride * LINES;
  const gains = f32x4.splat(gain);
  const perGain = f32x4.splat(1 / gain);
  const step = kept(i32x4.splat(STEP_X));
  let phases = phasesFrom(phase + row * STEP_Y, STEP_Y);
  for (const end = at + plane; at < end; at += PAIR) {
    const thresholds = thresholdsOf(phases);
    phases = i32x4.add(phases, step);
    let scale = gains;
    let back = perGain;
    if (hasAlpha) {
      const alpha = v128.load(at + 3 * plane);
      scale = f32x4.div(f32x4.splat(1), alpha);
      v128.store(at + 3 * plane, (back = multiplyAdd(thresholds, perGain, alpha)));
    }
    for (let to = at; to < at + 3 * plane; to += plane)
      v128.store(to, f32x4.mul(f32x4.add(codesOf(v128.load(to), scale, linear), thresholds), back));
  }
}

/** Narrows sixteen integers to bytes. That saturates, which clamps the fit's small overshoot. */
// @inline
export function toBytes(a: v128, b: v128, c: v128, d: v128): v128 {
  return i8x16.narrow_i16x8_u(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d));
}

function lightBytes(at: usize, scale0: v128, scale1: v128, scale2: v128, scale3: v128): v128 {
  return toBytes(
    encodeLight(v128.load(at), scale0),
    encodeLight(v128.load(at + PAIR), scale1),
    encodeLight(v128.load(at + 2 * PAIR), scale2),
    encodeLight(v128.load(at + 3 * PAIR), scale3),
  );
}

/** One channel of four columns, each with its own scale. */
// @inline
function channelBytes(
  at: usize,
  scale0: v128,
  scale1: v128,
  scale2: v128,
  scale3: v128,
  rounder: v128,
  zero: v128,
  linear: bool,
): v128 {
  if (PRECISE && linear) return lightBytes(at, scale0, scale1, scale2, scale3);
  return toBytes(
    roundProduct(v128.load(at), scale0, rounder, zero),
    roundProduct(v128.load(at, PAIR), scale1, rounder, zero),
    roundProduct(v128.load(at, 2 * PAIR), scale2, rounder, zero),
    roundProduct(v128.load(at, 3 * PAIR), scale3, rounder, zero),
  );
}

/** 1 over the unrounded alpha, or 0 where alpha rounds to 0. */
// @inline
function unpremultiplier(at: usize, rounded: v128, one: v128): v128 {
  return v128.and(f32x4.div(one, v128.load(at)), i32x4.gt_s(rounded, i32x4.splat(0)));
}

/** Stores 4 × 4 pixels from sixteen bytes of each channel, which come column by column. */
// @inline
function storePixels(to: usize, stride: usize, r: v128, g: v128, b: v128, a: v128): void {
  const rgLow = i8x16.shuffle(r, g, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  const baLow = i8x16.shuffle(b, a, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
  const rgHigh = i8x16.shuffle(r, g, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
  const baHigh = i8x16.shuffle(b, a, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
  storeTransposed(
    to,
    stride,
    v128.shuffle<i16>(rgLow, baLow, 0, 8, 1, 9, 2, 10, 3, 11),
    v128.shuffle<i16>(rgLow, baLow, 4, 12, 5, 13, 6, 14, 7, 15),
    v128.shuffle<i16>(rgHigh, baHigh, 0, 8, 1, 9, 2, 10, 3, 11),
    v128.shuffle<i16>(rgHigh, baHigh, 4, 12, 5, 13, 6, 14, 7, 15),
  );
}

/** Writes four rows of the block, four columns at a time. */
export function pack(
  from: usize,
  to: usize,
  stride: usize,
  gain: f32,
  hasAlpha: bool,
  linear: bool,
): void {
  const plane = stride * LINES;
  const gains = f32x4.splat(gain);
  const one = kept(f32x4.splat(1));
  const zero = kept(f32x4.splat(ROUNDER));
  const rounder = f32x4.splat(PRECISE || hasAlpha ? ROUNDER : ROUNDER - <f32>OPAQUE_BIAS);
  let scale0 = gains;
  let scale1 = gains;
  let scale2 = gains;
  let scale3 = gains;
  let alpha = i32x4.splat(-1);
  for (const end = to + stride; to < end; to += VECTOR, from += 4 * PAIR) {
    if (hasAlpha) {
      const at = from + 3 * plane;
      const alpha0 = roundProduct(v128.load(at), gains, zero, zero);
      const alpha1 = roundProduct(v128.load(at, PAIR), gains, zero, zero);
      const alpha2 = roundProduct(v128.load(at, 2 * PAIR), gains, zero, zero);
      const alpha3 = roundProduct(v128.load(at, 3 * PAIR), gains, zero, zero);
      alpha = toBytes(alpha0, alpha1, alpha2, alpha3);
      scale0 = unpremultiplier(at, alpha0, one);
      scale1 = unpremultiplier(at + PAIR, alpha1, one);
      scale2 = unpremultiplier(at + 2 * PAIR, alpha2, one);
      scale3 = unpremultiplier(at + 3 * PAIR, alpha3, one);
    }
    storePixels(
      to,
      stride,
      channelBytes(from, scale0, scale1, scale2, scale3, rounder, zero, linear),
      channelBytes(from + plane, scale0, scale1, scale2, scale3, rounder, zero, linear),
      channelBytes(from + 2 * plane, scale0, scale1, scale2, scale3, rounder, zero, linear),
      alpha,
    );
  }
}
