// The SIMD kernel, in AssemblyScript. A block of rows goes through three layouts:
//
//   block   RGBA bytes, row by row
//   strip   eight columns of floats a channel, side by side: blurred vertically
//   planes  eight rows of floats a channel, side by side: blurred horizontally
//
// So either axis is the same recursion on eight neighbouring floats. For opaque pictures, `fast`
// skips the strip where it can, and reads the pixels themselves.
import {
  ENTERING_BACKWARD,
  ENTERING_FORWARD,
  HALF_STRIP,
  HEAP,
  HORIZONTAL,
  LINES,
  ROW_WEIGHTS,
  STRIP,
  VERTICAL,
} from '../layout';
import { foldFloats, foldPixels } from './fold';
import { pack } from './pack';
import { runBackward, runDownPixels, runForward, STATE, sweepUp } from './recursion';
import { STRIP_CHANNEL, unpack } from './unpack';
import { PAIR, storeTransposed, VECTOR } from './vector';

let width = 0;
let channels = 0;
let linearLight = false;
let edgePairs = 0;
let gain: f32 = 0;
let block: usize = 0;
/** One plane to work in, then one for each channel of each eight rows. */
let planes: usize = 0;
let rowBytes: usize = 0;
let planeBytes: usize = 0;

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
  rowBytes = ((width + LINES - 1) & -LINES) * 4;
  planeBytes = rowBytes * LINES;
}

/** Returns false if the recursions are to read the pixels themselves. */
// @inline
function loadStrip(at: usize, rows: i32): bool {
  if (!PRECISE && channels == 3) return false;
  unpack(at, rowBytes, rows, channels == 4, linearLight);
  return true;
}

export function foldColumns(pairs: i32, top: usize, bottom: usize): void {
  for (let at = block; at < block + rowBytes; at += PAIR) {
    const inStrip = loadStrip(at, 2 * pairs);
    for (let channel = 0; channel < channels; channel++, top += STATE, bottom += STATE) {
      const strip = STRIP + channel * STRIP_CHANNEL;
      for (let half = 0; half < PAIR; half += VECTOR) {
        if (inStrip)
          foldFloats(strip + half, 2 * pairs, ROW_WEIGHTS, pairs, top + half, bottom + half);
        else
          foldPixels(at + channel + half, rowBytes, ROW_WEIGHTS, pairs, top + half, bottom + half);
      }
    }
  }
}

export function sweep(rows: i32, from: usize, to: usize): void {
  for (let at = block; at < block + rowBytes; at += PAIR) {
    const inStrip = loadStrip(at, rows);
    for (let channel = 0; channel < channels; channel++, from += STATE, to += STATE) {
      if (inStrip) sweepUp(false, STRIP + channel * STRIP_CHANNEL, PAIR, rows, from, to);
      else sweepUp(true, at + channel, rowBytes, rows, from, to);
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

// @inline
function transpose(strip: usize, rows: i32, plane: usize): void {
  const end = strip + rows * PAIR;
  do {
    transposeQuarter(strip, plane);
    transposeQuarter(strip + 4 * PAIR, plane + VECTOR);
    transposeQuarter(strip + VECTOR, plane + 4 * PAIR);
    transposeQuarter(strip + 4 * PAIR + VECTOR, plane + 4 * PAIR + VECTOR);
    strip += LINES * PAIR;
    plane += channels * planeBytes;
  } while (strip < end);
}

function blurColumns(rows: i32, forward: usize, backward: usize): void {
  for (let offset: usize = 0; offset < rowBytes; offset += PAIR) {
    const inStrip = loadStrip(block + offset, rows);
    for (let channel = 0; channel < channels; channel++, forward += STATE, backward += STATE) {
      const strip = inStrip ? STRIP + channel * STRIP_CHANNEL : STRIP;
      if (inStrip) runForward(VERTICAL, strip, rows, HALF_STRIP, forward);
      else runDownPixels(block + offset + channel, rowBytes, rows, forward);
      runBackward(VERTICAL, strip, rows, HALF_STRIP, backward);
      transpose(strip, rows, planes + (1 + channel) * planeBytes + offset * LINES);
    }
  }
}

function blurRows(plane: usize): void {
  memory.fill(ENTERING_FORWARD, 0, 2 * (ENTERING_BACKWARD - ENTERING_FORWARD));
  for (let rows = 0; rows < PAIR; rows += VECTOR) {
    foldFloats(
      plane + rows,
      width,
      HEAP,
      edgePairs,
      ENTERING_FORWARD + rows,
      ENTERING_BACKWARD + rows,
    );
  }
  runForward(HORIZONTAL, plane, width, planes, ENTERING_FORWARD);
  runBackward(HORIZONTAL, plane, width, planes, ENTERING_BACKWARD);
}

export function blur(rows: i32, forward: usize, backward: usize): void {
  blurColumns(rows, forward, backward);
  for (let top = 0, first = planes + planeBytes; top < rows; top += LINES) {
    for (let channel = 0; channel < channels; channel++) blurRows(first + channel * planeBytes);
    for (let row = 0; row < LINES; row += 4) {
      const to = block + (top + row) * rowBytes;
      pack(first + 4 * row, to, rowBytes, gain, channels == 4, linearLight);
    }
    first += channels * planeBytes;
  }
}

export function isOpaque(start: usize, end: usize): bool {
  let common = i32x4.splat(-1);
  for (let at = start; at < end; at += PAIR) {
    common = v128.and(common, v128.and(v128.load(at), v128.load(at, VECTOR)));
  }
  return i32x4.all_true(i32x4.eq(i32x4.shr_u(common, 24), i32x4.splat(255)));
}
