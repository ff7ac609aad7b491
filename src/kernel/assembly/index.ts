// The SIMD kernel, in AssemblyScript. A block of eight rows goes through three layouts:
//
//   block   RGBA bytes, row by row
//   strip   8 × 8 floats a channel, a row's columns side by side: blurred vertically
//   planes  the block's floats, a column's rows side by side: blurred horizontally
//
// So either axis is the same recursion on eight neighbouring floats.
import {
  BLOCK,
  ENTERING_BACKWARD,
  ENTERING_FORWARD,
  HEAP,
  HORIZONTAL,
  ROW_WEIGHTS,
  STRIP,
  STRIP_BLURRED,
  VERTICAL,
} from '../layout';
import { pack, STRIP_CHANNEL, unpack } from './colour';
import { fold } from './fold';
import { Output, recurse } from './recursion';
import { PAIR, storeTransposed, VECTOR } from './vector';

let width = 0;
let channels = 0;
let linearLight = false;
let edgePairs = 0;
let gain: f32 = 0;
let block: usize = 0;
let planes: usize = 0;
let rowBytes: usize = 0;

export function configure(
  newWidth: i32,
  newChannels: i32,
  newLinearLight: bool,
  newEdgePairs: i32,
  newGain: f32,
  newBlock: usize,
  newPlanes: usize,
): void {
  width = newWidth;
  channels = newChannels;
  linearLight = newLinearLight;
  edgePairs = newEdgePairs;
  gain = newGain;
  block = newBlock;
  planes = newPlanes;
  rowBytes = ((width + BLOCK - 1) & -BLOCK) * 4;
}

// @inline
function unpackRows(at: usize, rows: i32, hasAlpha: bool, linear: bool): void {
  const stride = rowBytes;
  for (let to = STRIP; to < STRIP + rows * PAIR; to += PAIR, at += stride) {
    unpack(at, to, hasAlpha, linear);
    unpack(at + VECTOR, to + VECTOR, hasAlpha, linear);
  }
}

/** Constant arguments give each common format a loop without branches. */
function loadStrip(at: usize, rows: i32): void {
  if (PRECISE && linearLight) unpackRows(at, rows, channels == 4, true);
  else if (channels == 4) unpackRows(at, rows, true, false);
  else unpackRows(at, rows, false, false);
}

export function foldColumns(pairs: i32, top: usize, bottom: usize): void {
  const spacing = rowBytes * channels;
  for (let offset: usize = 0; offset < rowBytes; offset += PAIR) {
    loadStrip(block + offset, 2 * pairs);
    for (let half = 0; half < 2 * channels; half++, top += VECTOR, bottom += VECTOR) {
      const columns = STRIP + (half >> 1) * STRIP_CHANNEL + (half & 1) * VECTOR;
      fold(columns, 2 * pairs, ROW_WEIGHTS, pairs, top, bottom, spacing);
    }
  }
}

export function sweep(rows: i32, from: usize, to: usize): void {
  const spacing = rowBytes * channels;
  for (let offset: usize = 0; offset < rowBytes; offset += PAIR) {
    loadStrip(block + offset, rows);
    for (let channel = 0; channel < channels; channel++, from += PAIR, to += PAIR) {
      recurse(
        VERTICAL,
        Output.None,
        STRIP + channel * STRIP_CHANNEL,
        -1,
        rows,
        0,
        from,
        to,
        spacing,
      );
    }
  }
}

// @inline
function transposeQuarter(from: usize, to: usize): void {
  storeTransposed(
    to,
    PAIR,
    v128.load(from),
    v128.load(from, PAIR),
    v128.load(from, 2 * PAIR),
    v128.load(from, 3 * PAIR),
  );
}

function blurColumns(rows: i32, forward: usize, backward: usize): void {
  const spacing = rowBytes * channels;
  for (let offset: usize = 0; offset < rowBytes; offset += PAIR) {
    loadStrip(block + offset, rows);
    for (let channel = 0; channel < channels; channel++, forward += PAIR, backward += PAIR) {
      const strip = STRIP + channel * STRIP_CHANNEL;
      recurse(VERTICAL, Output.Forward, strip, 1, rows, STRIP_BLURRED, forward, forward, spacing);
      recurse(VERTICAL, Output.Backward, strip, -1, rows, STRIP_BLURRED, backward, 0, spacing);
      const plane = planes + (channel * rowBytes + offset) * BLOCK;
      transposeQuarter(strip, plane);
      transposeQuarter(strip + 4 * PAIR, plane + VECTOR);
      transposeQuarter(strip + VECTOR, plane + 4 * PAIR);
      transposeQuarter(strip + 4 * PAIR + VECTOR, plane + 4 * PAIR + VECTOR);
    }
  }
}

function blurRows(plane: usize, half: usize): void {
  memory.fill(ENTERING_FORWARD, 0, 2 * (ENTERING_BACKWARD - ENTERING_FORWARD));
  for (let rows: usize = 0; rows < <usize>PAIR; rows += VECTOR) {
    fold(
      plane + rows,
      width,
      HEAP,
      edgePairs,
      ENTERING_FORWARD + rows,
      ENTERING_BACKWARD + rows,
      PAIR,
    );
  }
  recurse(
    HORIZONTAL,
    Output.Forward,
    plane,
    1,
    width,
    half,
    ENTERING_FORWARD,
    ENTERING_FORWARD,
    PAIR,
  );
  recurse(HORIZONTAL, Output.Backward, plane, -1, width, half, ENTERING_BACKWARD, 0, PAIR);
}

// @inline
function packRows(hasAlpha: bool, linear: bool): void {
  const stride = rowBytes;
  const plane = stride * BLOCK;
  const scale = f32x4.splat(gain);
  // Each turn takes four rows of four columns: the upper ones, then the lower.
  for (let turn: usize = 0; turn < 2 * stride; turn += VECTOR) {
    const lower = turn & VECTOR;
    const offset = (turn - lower) / 2;
    const from = planes + offset * BLOCK + lower;
    storeTransposed(
      block + offset + (lower / 4) * stride,
      stride,
      pack(from, plane, scale, hasAlpha, linear),
      pack(from + PAIR, plane, scale, hasAlpha, linear),
      pack(from + 2 * PAIR, plane, scale, hasAlpha, linear),
      pack(from + 3 * PAIR, plane, scale, hasAlpha, linear),
    );
  }
}

function storeBlock(): void {
  if (PRECISE && linearLight) packRows(channels == 4, true);
  else if (channels == 4) packRows(true, false);
  else packRows(false, false);
}

export function blur(rows: i32, forward: usize, backward: usize): void {
  blurColumns(rows, forward, backward);
  const plane = rowBytes * BLOCK;
  for (let channel = 0; channel < channels; channel++) {
    blurRows(planes + channel * plane, planes + channels * plane);
  }
  storeBlock();
}

export function isOpaque(start: usize, end: usize): bool {
  let common = i32x4.splat(-1);
  for (let at = start; at < end; at += PAIR) {
    common = v128.and(common, v128.and(v128.load(at), v128.load(at, VECTOR)));
  }
  return i32x4.all_true(i32x4.eq(i32x4.shr_u(common, 24), i32x4.splat(255)));
}
