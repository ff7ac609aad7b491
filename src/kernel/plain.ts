import { phaseAt, thresholdOf } from '../dither.js';
import { WEIGHTS_PER_PAIR } from '../filter/fold.js';
import { filterLine, recurse } from '../filter/line.js';
import { createPixels } from '../pixels.js';
import type { Rect } from '../rect.js';
import {
  paddedWidth,
  stateLength,
  type Channels,
  type Gaussian,
  type Kernel,
  type Workspace,
} from './kernel.js';
import { BIAS, BLOCK_ROWS, FOLDED_ROWS, LINES, OPAQUE_BIAS } from './layout.js';
import { preparePlainGrid } from './plain-grid.js';
import { encodeLight, lightTables } from './srgb.js';

function prepare(gaussian: Gaussian, channels: Channels, stateCount: number): Workspace {
  const { width, vertical, horizontal, rowEdges, linearLight, dither } = gaussian;
  const block = createPixels({ width: paddedWidth(width), height: FOLDED_ROWS });
  const bytes = block.data;
  const states = Array.from(
    { length: stateCount },
    () => new Float32Array(stateLength(gaussian, channels)),
  );
  const stride = block.width * 4;
  const samples = new Float64Array(bytes.length);
  const blurred = new Float64Array(BLOCK_ROWS * stride);
  const decode = linearLight ? lightTables().decode : undefined;
  // The bias is that of the SIMD kernel, whose states this one may be given after a fault.
  const offset = channels === 3 && gaussian.quality === 'fast' ? OPAQUE_BIAS : 0;

  const order = vertical.step.length;
  const laneOf = (x: number, channel: number): number =>
    ((x - (x % LINES)) * channels + channel * LINES) * order + (x % LINES);

  function load(rows: number): void {
    for (let at = 0; at < rows * stride; at += 4) {
      const alpha = channels === 4 ? bytes[at + 3] : 1;
      for (let i = at; i < at + 3; i++)
        samples[i] = (decode ? decode[bytes[i]] : bytes[i]) * alpha + (offset || BIAS);
      samples[at + 3] = alpha + BIAS;
    }
  }

  function store({ x, y, height }: Rect): void {
    const gain = vertical.gain * horizontal.gain;
    for (let at = 0; at < height * stride; at += 4) {
      const threshold = dither
        ? thresholdOf(phaseAt(x + (at % stride) / 4, y + Math.floor(at / stride)))
        : 0;
      bytes[at + 3] = channels === 4 ? samples[at + 3] * gain + threshold : 255;
      const scale = channels === 3 ? gain : bytes[at + 3] && 1 / samples[at + 3];
      for (let i = at; i < at + 3; i++)
        bytes[i] = decode
          ? encodeLight(samples[i] * scale, threshold)
          : samples[i] * scale - offset + threshold;
    }
  }

  function runColumns(rows: number, direction: 1 | -1, state: number, output?: Float64Array): void {
    const column = { start: 0, stride, length: rows };
    for (let x = 0; x < width; x++) {
      for (let channel = 0; channel < channels; channel++) {
        column.start = x * 4 + channel;
        recurse(vertical, samples, column, direction, states[state], laneOf(x, channel), output);
      }
    }
  }

  return {
    block,
    states,
    fold(weights, top, bottom) {
      const pairs = weights.length / WEIGHTS_PER_PAIR;
      load(2 * pairs);
      for (let x = 0; x < width; x++) {
        for (let channel = 0; channel < channels; channel++) {
          for (let i = 0, at = laneOf(x, channel); i < order; i++, at += LINES) {
            let even = 0;
            let odd = 0;
            for (let n = 0; n < pairs; n++) {
              const here = samples[n * stride + x * 4 + channel];
              const there = samples[(2 * pairs - 1 - n) * stride + x * 4 + channel];
              even += weights[n * WEIGHTS_PER_PAIR + i] * (here + there);
              odd += weights[n * WEIGHTS_PER_PAIR + 4 + i] * (here - there);
            }
            states[top][at] += even + odd;
            states[bottom][at] += even - odd;
          }
        }
      }
    },
    sweep(rows, from, to) {
      load(rows);
      states[to].set(states[from]);
      runColumns(rows, -1, to);
    },
    blur(place, forward, backward) {
      const rows = place.height;
      load(rows);
      runColumns(rows, 1, forward, blurred);
      runColumns(rows, -1, backward, blurred);
      for (let y = 0; y < rows; y++) {
        for (let channel = 0; channel < channels; channel++) {
          const row = { start: y * stride + channel, stride: 4, length: width };
          filterLine(horizontal, rowEdges, blurred, row, samples);
        }
      }
      store(place);
    },
  };
}

/** The kernel for pages and engines without WebAssembly SIMD. */
export const plainKernel: Kernel = {
  name: 'plain',
  prepare,
  prepareGrid: preparePlainGrid,
  isOpaque(data) {
    for (let at = 3; at < data.length; at += 4) if (data[at] !== 255) return false;
    return true;
  },
};
