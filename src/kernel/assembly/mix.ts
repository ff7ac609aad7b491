// `selective/mix.ts` for `fast`, four pixels at a time, with the focus worked out on the way.
import {
  FOCUS,
  MIXED_COVERAGE,
  MIXED_PIXELS,
  MIXED_WIDTH,
  MIX_STEP_X,
  MIX_STEP_Y,
  STEP_X,
  STEP_Y,
} from '../layout';
import { dithers, mixPhase, phase, phasesFrom, thresholdsOf } from './dither';
import { pixelsOf } from './grid';
import { ROUNDER } from './pack';
import { channelAt } from './unpack';
import { kept, multiplyAdd, VECTOR } from './vector';

/** The order of the floats that describe a focus, at the address `FOCUS`. */
const enum Focus {
  Cos,
  Sin,
  PerWidth,
  PerHeight,
  HalfHeight,
  PerFalloff,
  FullRadius,
}

// @inline
function focus(field: Focus): v128 {
  return v128.load32_splat(4 * field, FOCUS);
}

// @inline
function clamp(value: v128, one: v128): v128 {
  // In this order a NaN, from the very centre of an ellipse, becomes 0.
  return f32x4.pmin(one, f32x4.pmax(f32x4.splat(0), value));
}

// @inline
function norm(x: v128, y: v128): v128 {
  return f32x4.sqrt(multiplyAdd(x, x, f32x4.mul(y, y)));
}

/**
 * A focus's radius at a point, in units of the first level's. `x` and `y` are from the centre of
 * the focus.
 */
// @inline
function radiusAt(x: v128, y: v128, isEllipse: bool, one: v128): v128 {
  const across = f32x4.sub(f32x4.mul(y, focus(Focus.Cos)), f32x4.mul(x, focus(Focus.Sin)));
  let distance = f32x4.sub(f32x4.abs(across), focus(Focus.HalfHeight));
  if (isEllipse) {
    const along = multiplyAdd(x, focus(Focus.Cos), f32x4.mul(y, focus(Focus.Sin)));
    const u = f32x4.mul(along, focus(Focus.PerWidth));
    const v = f32x4.mul(across, focus(Focus.PerHeight));
    const level = norm(u, v);
    const slope = norm(f32x4.mul(u, focus(Focus.PerWidth)), f32x4.mul(v, focus(Focus.PerHeight)));
    distance = f32x4.mul(f32x4.div(level, slope), f32x4.sub(level, one));
  }
  const t = clamp(f32x4.mul(distance, focus(Focus.PerFalloff)), one);
  const rest = f32x4.sub(one, t);
  const smooth = f32x4.mul(f32x4.mul(t, t), f32x4.add(one, f32x4.add(rest, rest)));
  return f32x4.mul(smooth, focus(Focus.FullRadius));
}

/**
 * One channel of `mixPixel` in `selective/mix.ts`. `first` and `second` are its dither thresholds.
 */
// @inline
function toward(
  to: usize,
  from: usize,
  share: v128,
  mask: v128,
  rounder: v128,
  first: v128,
  second: v128,
): v128 {
  const old = channelAt(to, mask, false);
  const gap = f32x4.sub(channelAt(from, mask, false), old);
  let mixed = multiplyAdd(share, gap, old);
  if (dithers)
    mixed = f32x4.add(
      mixed,
      v128.and(second, f32x4.le(f32x4.abs(f32x4.sub(gap, first)), f32x4.splat(1))),
    );
  return i32x4.sub(f32x4.add(mixed, rounder), rounder);
}

/**
 * Mixes rows of one level into `MIXED_PIXELS`. `shape` is 0 without a focus, 1 for a band and 2 for
 * an ellipse.
 */
export function mix(
  blurred: usize,
  stride: usize,
  width: i32,
  rows: i32,
  hasCoverage: bool,
  shape: i32,
  level: i32,
  left: f32,
  top: f32,
): void {
  if (PRECISE) return;
  const one = kept(f32x4.splat(1));
  const mask = kept(i32x4.splat(255));
  const rounder = kept(f32x4.splat(ROUNDER));
  const order = kept(i8x16(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15));
  const perRadius = f32x4.splat(<f32>1 / <f32>(1 << level));
  for (let row = 0; row < rows; row++, blurred += stride) {
    const y = f32x4.splat(top + <f32>row);
    let x = f32x4.add(f32x4.splat(left), f32x4(0, 1, 2, 3));
    let to: usize = MIXED_PIXELS + row * MIXED_WIDTH * 4;
    for (let from = blurred; from < blurred + 4 * width; from += VECTOR, to += VECTOR) {
      let weight = hasCoverage ? v128.load(to, MIXED_COVERAGE - MIXED_PIXELS) : one;
      if (shape) {
        // 1 at this level's radius. The level before lies at ½, or for the first at 0.
        const here = f32x4.mul(radiusAt(x, y, shape == 2, one), perRadius);
        const past = clamp(f32x4.sub(here, one), one);
        const rise = clamp(level ? f32x4.sub(f32x4.add(here, here), one) : here, one);
        const rest = f32x4.pmax(f32x4.sub(one, f32x4.mul(weight, past)), f32x4.splat(1e-9));
        const fall = hasCoverage ? f32x4.div(f32x4.sub(one, past), rest) : one;
        weight = f32x4.mul(weight, f32x4.mul(rise, fall));
        x = f32x4.add(x, f32x4.splat(4));
      }
      const old = v128.load(to);
      let share = weight;
      let alpha = mask;
      let shows = f32x4.eq(one, one);
      if (i8x16.bitmask(i8x16.ne(v128.and(old, v128.load(from)), shows)) & 0x8888) {
        const gained = f32x4.mul(weight, channelAt(from + 3, mask, false));
        const exact = multiplyAdd(f32x4.sub(one, weight), channelAt(to + 3, mask, false), gained);
        share = f32x4.div(gained, exact);
        alpha = i32x4.sub(f32x4.add(exact, rounder), rounder);
        shows = i32x4.gt_s(alpha, i32x4.splat(0));
      }
      let first = one;
      let second = one;
      if (dithers) {
        const column = (<i32>(from - blurred)) >> 2;
        first = thresholdsOf(phasesFrom(phase + column * STEP_X + row * STEP_Y, STEP_X));
        second = thresholdsOf(
          phasesFrom(mixPhase + column * MIX_STEP_X + row * MIX_STEP_Y, MIX_STEP_X),
        );
      }
      const red = toward(to, from, share, mask, rounder, first, second);
      const green = toward(to + 1, from + 1, share, mask, rounder, first, second);
      const blue = toward(to + 2, from + 2, share, mask, rounder, first, second);
      const mixed = v128.and(pixelsOf(red, green, blue, alpha, order), shows);
      // Outside the mask, even the colour of a transparent pixel stays.
      v128.store(to, v128.bitselect(mixed, old, f32x4.gt(weight, f32x4.splat(0))));
    }
  }
}
