// The plain kernel's operations on the coarse grid. Its wide rows hold pixel after pixel.
import { phaseAt, thresholdOf } from '../dither.js';
import { filterLine, recurse } from '../filter/line.js';
import type { Gaussian, GridOperations } from './kernel.js';
import { GRID_BIAS, LINES, SHARED_ROWS } from './layout.js';
import { encodeLight, lightTables } from './srgb.js';

export function preparePlainGrid(gaussian: Gaussian, _: number, size: number): GridOperations {
  const { width, vertical, horizontal, rowEdges, linearLight, dither } = gaussian;
  let block = 0;
  let stride = 0;
  let weights = 0;
  let toMask = -1;
  const buffer = new ArrayBuffer(size);
  const bytes = new Uint8ClampedArray(buffer);
  const floats = new Float32Array(buffer);
  const offsets = new Int32Array(buffer);
  const group = (vertical.step.length + SHARED_ROWS) * LINES;

  function resample(from: number, to: number, count: number, table: number, taps: number): void {
    for (let n = 0; n < 4 * count; n++) {
      let sum = GRID_BIAS;
      for (let tap = 0, at = table / 4 + 2 * (n >> 2) * taps; tap < taps; tap++, at += 2)
        sum += floats[((from + offsets[at]) >> 2) + (n & 3)] * floats[at + 1];
      floats[to / 4 + n] = sum;
    }
  }

  function runColumns(
    cells: Float32Array,
    stride: number,
    length: number,
    direction: 1 | -1,
    state: number,
    output?: Float32Array,
  ): void {
    const states = floats.subarray(state / 4);
    for (let start = 0; start < stride; start++) {
      const lane = Math.floor(start / LINES) * group + (start % LINES);
      recurse(vertical, cells, { start, stride, length }, direction, states, lane, output);
    }
  }

  const cellsAt = (at: number, rowBytes: number, rows: number): Float32Array =>
    floats.subarray(at / 4, (at + rows * rowBytes) / 4);

  return {
    buffer,
    start: 0,
    useBlock: (...places) => void ([block, stride, weights, toMask] = places),
    reduceBlock(rows, above, here, below, isNew, ignoreAlpha) {
      const decode = linearLight ? lightTables().decode : undefined;
      if (isNew) floats.fill(0, below / 4, below / 4 + stride);
      for (let row = 0; row < rows; row++) {
        const [w0, w1, w2] = floats.subarray(weights / 4 + 4 * row);
        for (let n = 0, at = block + row * stride; n < stride; n++, at++) {
          const alpha = ignoreAlpha ? 1 : bytes[at | 3] / 255;
          const colour = (n & 3) === 3 ? 1 : decode ? decode[bytes[at]] : bytes[at];
          const value = colour * alpha * (toMask < 0 ? 1 : floats[(at + toMask) >> 2]);
          floats[above / 4 + n] += w0 * value;
          floats[here / 4 + n] += w1 * value;
          floats[below / 4 + n] += w2 * value;
        }
      }
    },
    reduceRow: (wide, _, to, cells, table, taps) => resample(wide, to, cells, table, taps),
    sweepCells(from, rowBytes, direction, rows, state) {
      const top = direction > 0 ? from : from - (rows - 1) * rowBytes;
      runColumns(cellsAt(top, rowBytes, rows), rowBytes / 4, rows, direction, state);
    },
    blurCellColumns(at, rowBytes, rows, forward, backward) {
      const cells = cellsAt(at, rowBytes, rows);
      const input = cells.slice();
      runColumns(input, rowBytes / 4, rows, 1, forward, cells);
      runColumns(input, rowBytes / 4, rows, -1, backward, cells);
    },
    blurCellRows(at, rowBytes, rows) {
      for (let row = 0; row < rows; row++) {
        const cells = cellsAt(at + row * rowBytes, rowBytes, 1);
        const input = cells.map((value) => value * vertical.gain * horizontal.gain);
        for (let start = 0; start < 4; start++)
          filterLine(horizontal, rowEdges, input, { start, stride: 4, length: width }, cells);
      }
    },
    expandRow: (from, wide, stride, table) => resample(from, wide, stride / 4, table, 3),
    expandBlock({ x, y, height: rows }, above, here, below) {
      for (let row = 0; row < rows; row++) {
        const [w0, w1, w2] = floats.subarray(weights / 4 + 4 * row);
        const spline = (n: number): number =>
          w0 * floats[above / 4 + n] + w1 * floats[here / 4 + n] + w2 * floats[below / 4 + n];
        for (let n = 0, at = block + row * stride; n < stride; n += 4, at += 4) {
          const weight = spline(n + 3);
          const threshold = dither ? thresholdOf(phaseAt(x + n / 4, y + row)) : 0;
          bytes[at + 3] =
            (255 * weight) / (toMask < 0 ? 1 : spline(n + 3 + toMask / 4)) + threshold;
          const scale = bytes[at + 3] && 1 / weight;
          for (let i = 0; i < 3; i++)
            bytes[at + i] = linearLight
              ? encodeLight(spline(n + i) * scale, threshold)
              : spline(n + i) * scale + threshold;
        }
      }
    },
  };
}
