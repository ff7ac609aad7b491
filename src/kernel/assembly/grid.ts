// Between pixels and the cells of the coarse grid: see `grid/tile.ts`. Only the vertical steps run
// at full size. A wide row lies between the two axes, with four pixels to a vector, channel by
// channel.
import { GRID_BIAS, STEP_X, STEP_Y } from '../layout';
import { dithers, phase, phasesFrom, thresholdsOf } from './dither';
import { codesOf, encodeLight, ROUNDER, roundProduct, toBytes } from './pack';
import { channelAt } from './unpack';
import { kept, multiplyAdd, storeTransposed, VECTOR } from './vector';

/** Bytes in four pixels of a wide row. */
const GROUP = 4 * VECTOR;
/** Bytes in a tap of a resampling table. */
const TAP = 8;
/** A weight this close to 1 changes no colour by more than 0.03 levels. */
const NEARLY_OPAQUE: f32 = 1e-4;

let blockAt: usize;
let blockStride: usize;
let weightsAt: usize;
let maskOffset: isize;
let isLinear: bool;

export function useBlock(
  block: usize,
  stride: usize,
  weights: usize,
  toMask: isize,
  linear: bool,
): void {
  blockAt = block;
  blockStride = stride;
  weightsAt = weights;
  maskOffset = toMask;
  isLinear = linear;
}

// @inline
function weighted(at: usize, mask: v128, weight: v128, opaque: bool, linear: bool): v128 {
  return opaque
    ? channelAt(at, mask, false)
    : f32x4.mul(channelAt(at, mask, PRECISE && linear), weight);
}

// @inline
function toCodes(
  value: v128,
  scale: v128,
  rounder: v128,
  linear: bool,
  dither: bool,
  thresholds: v128,
): v128 {
  if (dither) return nearest(f32x4.add(codesOf(value, scale, linear), thresholds), rounder);
  return PRECISE && linear
    ? encodeLight(value, scale)
    : roundProduct(value, scale, rounder, rounder);
}

/** Adds the block's rows to three wide rows, premultiplied, with alpha from 0 to 1. */
// @inline
function sumRows(
  opaque: bool,
  rows: i32,
  above: usize,
  here: usize,
  below: usize,
  isNew: bool,
  ignoreAlpha: bool,
): void {
  // The globals are copied to locals, which stay in registers.
  let block = blockAt;
  const stride = blockStride;
  const weights = weightsAt;
  const toMask = maskOffset;
  const linear = isLinear;
  const mask = kept(i32x4.splat(255));
  const perLevel = kept(f32x4.splat(<f32>1 / 255));
  const one = kept(f32x4.splat(1));
  const zero = f32x4.splat(0);
  const lastWeights = weights + rows * VECTOR;
  let total0 = zero;
  let total1 = zero;
  let total2 = zero;
  for (let row = weights; opaque && row < lastWeights; row += VECTOR) {
    total0 = f32x4.add(total0, v128.load32_splat(row));
    total1 = f32x4.add(total1, v128.load32_splat(row, 4));
    total2 = f32x4.add(total2, v128.load32_splat(row, 8));
  }
  for (const end = block + stride; block < end; block += VECTOR) {
    let r0 = zero;
    let g0 = zero;
    let b0 = zero;
    let a0 = total0;
    let r1 = zero;
    let g1 = zero;
    let b1 = zero;
    let a1 = total1;
    let r2 = zero;
    let g2 = zero;
    let b2 = zero;
    let a2 = total2;
    let at = block;
    let row = weights;
    do {
      const w0 = v128.load32_splat(row);
      const w1 = v128.load32_splat(row, 4);
      const w2 = v128.load32_splat(row, 8);
      let alpha = zero;
      if (!opaque) {
        alpha = ignoreAlpha
          ? one
          : f32x4.mul(f32x4.convert_i32x4_s(i32x4.shr_u(v128.load(at), 24)), perLevel);
        if (toMask >= 0) alpha = f32x4.mul(alpha, v128.load(at + toMask));
      }
      const r = weighted(at, mask, alpha, opaque, linear);
      r0 = multiplyAdd(w0, r, r0);
      r1 = multiplyAdd(w1, r, r1);
      r2 = multiplyAdd(w2, r, r2);
      const g = weighted(at + 1, mask, alpha, opaque, linear);
      g0 = multiplyAdd(w0, g, g0);
      g1 = multiplyAdd(w1, g, g1);
      g2 = multiplyAdd(w2, g, g2);
      const b = weighted(at + 2, mask, alpha, opaque, linear);
      b0 = multiplyAdd(w0, b, b0);
      b1 = multiplyAdd(w1, b, b1);
      b2 = multiplyAdd(w2, b, b2);
      if (!opaque) {
        a0 = multiplyAdd(w0, alpha, a0);
        a1 = multiplyAdd(w1, alpha, a1);
        a2 = multiplyAdd(w2, alpha, a2);
      }
      at += stride;
      row += VECTOR;
    } while (row < lastWeights);
    addGroup(above, r0, g0, b0, a0);
    addGroup(here, r1, g1, b1, a1);
    if (isNew) storeGroup(below, r2, g2, b2, a2);
    else addGroup(below, r2, g2, b2, a2);
    above += GROUP;
    here += GROUP;
    below += GROUP;
  }
}

// @inline
function storeGroup(to: usize, r: v128, g: v128, b: v128, a: v128): void {
  v128.store(to, r);
  v128.store(to, g, VECTOR);
  v128.store(to, b, 2 * VECTOR);
  v128.store(to, a, 3 * VECTOR);
}

// @inline
function addGroup(to: usize, r: v128, g: v128, b: v128, a: v128): void {
  storeGroup(
    to,
    f32x4.add(r, v128.load(to)),
    f32x4.add(g, v128.load(to, VECTOR)),
    f32x4.add(b, v128.load(to, 2 * VECTOR)),
    f32x4.add(a, v128.load(to, 3 * VECTOR)),
  );
}

export function isOpaque(start: usize, end: usize): bool {
  let common = i32x4.splat(-1);
  for (let at = start; at < end; at += 2 * VECTOR) {
    common = v128.and(common, v128.and(v128.load(at), v128.load(at, VECTOR)));
  }
  return i32x4.all_true(i32x4.eq(i32x4.shr_u(common, 24), i32x4.splat(255)));
}

export function reduceBlock(
  rows: i32,
  above: usize,
  here: usize,
  below: usize,
  isNew: bool,
  ignoreAlpha: bool,
): void {
  if (!PRECISE && maskOffset < 0 && isOpaque(blockAt, blockAt + rows * blockStride))
    sumRows(true, rows, above, here, below, isNew, ignoreAlpha);
  else sumRows(false, rows, above, here, below, isNew, ignoreAlpha);
}

// @inline
function sampleOf(from: usize, tap: usize): v128 {
  return v128.load(from + load<u32>(tap));
}

// @inline
function threeTaps(from: usize, table: usize): v128 {
  const first = f32x4.mul(sampleOf(from, table), v128.load32_splat(table, 4));
  const two = multiplyAdd(sampleOf(from, table + TAP), v128.load32_splat(table, TAP + 4), first);
  return multiplyAdd(sampleOf(from, table + 2 * TAP), v128.load32_splat(table, 2 * TAP + 4), two);
}

export function reduceRow(
  wide: usize,
  stride: usize,
  to: usize,
  cells: i32,
  table: usize,
  taps: i32,
): void {
  for (let at = wide; at < wide + 4 * stride; at += GROUP) {
    const r = v128.load(at);
    const g = v128.load(at, VECTOR);
    storeTransposed(at, VECTOR, r, g, v128.load(at, 2 * VECTOR), v128.load(at, 3 * VECTOR));
  }
  const bias = kept(f32x4.splat(<f32>GRID_BIAS));
  for (const end = to + cells * VECTOR; to < end; to += VECTOR) {
    let sum = bias;
    const next = table + taps * TAP;
    do sum = f32x4.add(sum, threeTaps(wide, table));
    while ((table += 3 * TAP) < next);
    v128.store(to, sum);
  }
}

export function expandRow(from: usize, wide: usize, stride: usize, table: usize): void {
  for (const end = wide + 4 * stride; wide < end; wide += GROUP, table += 12 * TAP) {
    storeTransposed(
      wide,
      VECTOR,
      threeTaps(from, table),
      threeTaps(from, table + 3 * TAP),
      threeTaps(from, table + 6 * TAP),
      threeTaps(from, table + 9 * TAP),
    );
  }
}

/**
 * The spline over three rows, from the middle one and the differences to the others. The weights
 * sum to 1, so the middle weight is not needed.
 */
// @inline
function spline(middle: v128, w0: v128, up: v128, w2: v128, down: v128): v128 {
  return multiplyAdd(w0, up, multiplyAdd(w2, down, middle));
}

// @inline
function nearest(value: v128, rounder: v128): v128 {
  return i32x4.sub(f32x4.add(value, rounder), rounder);
}

// @inline
export function pixelsOf(r: v128, g: v128, b: v128, a: v128, order: v128): v128 {
  const bytes = toBytes(r, g, b, a);
  return FUSED ? i8x16.relaxed_swizzle(bytes, order) : i8x16.swizzle(bytes, order);
}

/** Writes the block's rows from three wide rows, unpremultiplied and rounded. */
export function expandBlock(rows: i32, above: usize, here: usize, below: usize): void {
  // The globals are copied to locals, which stay in registers.
  let block = blockAt;
  const stride = blockStride;
  const weights = weightsAt;
  const toMask = maskOffset;
  const linear = isLinear;
  const one = kept(f32x4.splat(1));
  const rounder = kept(f32x4.splat(ROUNDER));
  const tolerance = kept(f32x4.splat(NEARLY_OPAQUE));
  const dither = dithers;
  const down = kept(i32x4.splat(STEP_Y));
  let first = phase;
  const levels = kept(f32x4.splat(255));
  const order = kept(i8x16(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15));
  const lastWeights = weights + rows * VECTOR;
  for (const end = block + stride; block < end; block += VECTOR) {
    const a = v128.load(here, 3 * VECTOR);
    const aUp = f32x4.sub(v128.load(above, 3 * VECTOR), a);
    const aDown = f32x4.sub(v128.load(below, 3 * VECTOR), a);
    const off = f32x4.add(
      f32x4.abs(f32x4.sub(a, one)),
      f32x4.add(f32x4.abs(aUp), f32x4.abs(aDown)),
    );
    const r = v128.load(here);
    const g = v128.load(here, VECTOR);
    const b = v128.load(here, 2 * VECTOR);
    const rUp = f32x4.sub(v128.load(above), r);
    const gUp = f32x4.sub(v128.load(above, VECTOR), g);
    const bUp = f32x4.sub(v128.load(above, 2 * VECTOR), b);
    const rDown = f32x4.sub(v128.load(below), r);
    const gDown = f32x4.sub(v128.load(below, VECTOR), g);
    const bDown = f32x4.sub(v128.load(below, 2 * VECTOR), b);
    let at = block;
    let row = weights;
    let phases = phasesFrom(first, STEP_X);
    first += 4 * STEP_X;
    if (!PRECISE && !v128.any_true(f32x4.gt(off, tolerance))) {
      do {
        const w0 = v128.load32_splat(row);
        const w2 = v128.load32_splat(row, 8);
        let red = spline(r, w0, rUp, w2, rDown);
        let green = spline(g, w0, gUp, w2, gDown);
        let blue = spline(b, w0, bUp, w2, bDown);
        if (dither) {
          const thresholds = thresholdsOf(phases);
          phases = i32x4.add(phases, down);
          red = f32x4.add(red, thresholds);
          green = f32x4.add(green, thresholds);
          blue = f32x4.add(blue, thresholds);
        }
        // Any large number saturates to an alpha of 255.
        v128.store(
          at,
          pixelsOf(
            nearest(red, rounder),
            nearest(green, rounder),
            nearest(blue, rounder),
            rounder,
            order,
          ),
        );
        at += stride;
      } while ((row += VECTOR) < lastWeights);
    } else {
      do {
        const w0 = v128.load32_splat(row);
        const w2 = v128.load32_splat(row, 8);
        const weight = spline(a, w0, aUp, w2, aDown);
        let toAlpha = levels;
        if (toMask >= 0) {
          const m = v128.load(here + toMask, 3 * VECTOR);
          const mUp = f32x4.sub(v128.load(above + toMask, 3 * VECTOR), m);
          const mDown = f32x4.sub(v128.load(below + toMask, 3 * VECTOR), m);
          toAlpha = f32x4.div(levels, spline(m, w0, mUp, w2, mDown));
        }
        const thresholds = thresholdsOf(phases);
        phases = i32x4.add(phases, down);
        const alpha = toCodes(weight, toAlpha, rounder, false, dither, thresholds);
        const scale = v128.and(f32x4.div(one, weight), i32x4.gt_s(alpha, i32x4.splat(0)));
        const red = toCodes(
          spline(r, w0, rUp, w2, rDown),
          scale,
          rounder,
          linear,
          dither,
          thresholds,
        );
        const green = toCodes(
          spline(g, w0, gUp, w2, gDown),
          scale,
          rounder,
          linear,
          dither,
          thresholds,
        );
        const blue = toCodes(
          spline(b, w0, bUp, w2, bDown),
          scale,
          rounder,
          linear,
          dither,
          thresholds,
        );
        v128.store(at, pixelsOf(red, green, blue, alpha, order));
        at += stride;
      } while ((row += VECTOR) < lastWeights);
    }
    above += GROUP;
    here += GROUP;
    below += GROUP;
  }
}
