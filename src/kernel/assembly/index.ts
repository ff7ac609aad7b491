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
  SHARED_ROWS,
  STRIP,
  VERTICAL,
} from '../layout';
import { foldFloats, foldPixels } from './fold';
import { dithers } from './dither';
import { ditherPlanes, pack } from './pack';
import {
  runBackward,
  runDownPixels,
  runForward,
  STATE,
  sweepCellColumn,
  sweepUp,
} from './recursion';
import { STRIP_CHANNEL, unpack } from './unpack';
import { PAIR, storeTransposed, VECTOR } from './vector';

export { expandBlock, expandRow, isOpaque, reduceBlock, reduceRow, useBlock } from './grid';
export { useDither } from './dither';
export { mix } from './mix';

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

/**
 * Unpacks pixels into the strip. Returns false, having done nothing, if the recursions can read the
 * pixels themselves.
 */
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
      if (inStrip) runForward(VERTICAL, strip, PAIR, rows, HALF_STRIP, forward);
      else runDownPixels(block + offset + channel, rowBytes, rows, forward);
      runBackward(VERTICAL, strip, PAIR, rows, HALF_STRIP, backward);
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
  runForward(HORIZONTAL, plane, PAIR, width, planes, ENTERING_FORWARD);
  runBackward(HORIZONTAL, plane, PAIR, width, planes, ENTERING_BACKWARD);
}

export function blur(rows: i32, forward: usize, backward: usize): void {
  blurColumns(rows, forward, backward);
  for (let top = 0, first = planes + planeBytes; top < rows; top += LINES) {
    for (let channel = 0; channel < channels; channel++) blurRows(first + channel * planeBytes);
    for (let row = 0; row < LINES; row += 4) {
      const to = block + (top + row) * rowBytes;
      if (dithers)
        ditherPlanes(first + 4 * row, rowBytes, top + row, gain, channels == 4, linearLight);
      pack(first + 4 * row, to, rowBytes, gain, channels == 4, linearLight && !dithers);
    }
    first += channels * planeBytes;
  }
}

/** Bytes in the state of two columns of cells. */
const CELL_STATE = STATE + SHARED_ROWS * PAIR;

export function sweepCells(
  at: usize,
  stride: usize,
  direction: i32,
  rows: i32,
  state: usize,
): void {
  for (const end = at + stride; at < end; at += PAIR, state += CELL_STATE)
    sweepCellColumn(at, direction * stride, rows, state);
}

export function blurCellColumns(
  at: usize,
  stride: usize,
  rows: i32,
  forward: usize,
  backward: usize,
): void {
  for (
    const end = at + stride;
    at < end;
    at += PAIR, forward += CELL_STATE, backward += CELL_STATE
  ) {
    runForward(VERTICAL, at, stride, rows, planes, forward);
    runBackward(VERTICAL, at, stride, rows, planes, backward);
  }
}

/**
 * The four channels of two rows make the eight lines of a plane. An odd last row pairs with itself.
 */
export function blurCellRows(at: usize, stride: usize, rows: i32): void {
  const plane = planes + planeBytes;
  const gains = f32x4.splat(gain);
  for (; rows > 0; rows -= 2, at += 2 * stride) {
    const second = rows > 1 ? at + stride : at;
    for (let x: usize = 0; x < <usize>width * VECTOR; x += VECTOR) {
      v128.store(plane + 2 * x, f32x4.mul(v128.load(at + x), gains));
      v128.store(plane + 2 * x, f32x4.mul(v128.load(second + x), gains), VECTOR);
    }
    blurRows(plane);
    for (let x: usize = 0; x < <usize>width * VECTOR; x += VECTOR) {
      v128.store(at + x, v128.load(plane + 2 * x));
      v128.store(second + x, v128.load(plane + 2 * x, VECTOR));
    }
  }
}
