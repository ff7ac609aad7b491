import { mixPhaseAt, phaseAt } from '../dither.js';
import { foldWeights, WEIGHTS_PER_PAIR } from '../filter/fold.js';
import type { Recursion } from '../filter/recursion.js';
import { byteAt, copyPatch } from '../pixels.js';
import { pixelCount, type Rect } from '../rect.js';
import { frameOfBox } from '../selective/distance.js';
import type { Span } from '../selective/mix.js';
import { copyRaster } from '../selective/raster.js';
import {
  paddedWidth,
  stateLength,
  type Channels,
  type Gaussian,
  type GridOperations,
  type Kernel,
  type Workspace,
} from './kernel.js';
import * as layout from './layout.js';
import { lightTables } from './srgb.js';

/** The builds of `assembly/`, as text. `fused` is `fast` with relaxed-SIMD multiply-add. */
export type Binaries = Record<'fused' | 'fast' | 'precise', string>;

/** What `assembly/index.ts` exports. */
interface Exports extends Omit<GridOperations, 'buffer' | 'start' | 'useBlock' | 'expandBlock'> {
  useDither(isOn: boolean, phase: number, mixPhase: number): void;
  expandBlock(rows: number, above: number, here: number, below: number): void;
  useBlock(...parts: [...Parameters<GridOperations['useBlock']>, linearLight: boolean]): void;
  configure(
    width: number,
    channels: number,
    linearLight: number,
    edgePairs: number,
    gain: number,
    block: number,
    planes: number,
  ): void;
  foldColumns(pairs: number, top: number, bottom: number): void;
  sweep(rows: number, from: number, to: number): void;
  blur(rows: number, forward: number, backward: number): void;
  mix(
    blurred: number,
    stride: number,
    width: number,
    rows: number,
    hasCoverage: boolean,
    shape: number,
    level: number,
    left: number,
    top: number,
  ): void;
  isOpaque(start: number, end: number): number;
}

const PAGE = 65_536;
/** `isOpaque` scans this many bytes at once, which stay in the first-level cache after the copy. */
const SCAN_BYTES = 32_768;

/** Undoes `toText` in `scripts/build-kernel.js`. */
function fromText(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    const range = 1 + '#%'.indexOf(text[at]);
    bytes[length++] = 86 * range + text.charCodeAt(range ? ++at : at) - 44;
  }
  return bytes.subarray(0, length);
}

/** Tells a build where the pixels that it writes next lie. */
function writingAt(build: Exports, dither: boolean, { x, y }: Rect): Exports {
  build.useDither(dither, phaseAt(x, y), mixPhaseAt(x, y));
  return build;
}

/** Compiles the SIMD kernel. Throws where WebAssembly or its SIMD is missing or forbidden. */
export function createSimdKernel(binaries: Binaries): Kernel {
  const memory = new WebAssembly.Memory({ initial: 2 });
  const instantiate = (bytes: BufferSource): Exports =>
    new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } })
      .exports as unknown as Exports;
  const fused = fromText(binaries.fused);
  let precise: Exports | undefined;
  const builds = {
    fast: instantiate(WebAssembly.validate(fused) ? fused : fromText(binaries.fast)),
    get precise(): Exports {
      return (precise ??= instantiate(fromText(binaries.precise)));
    },
  };

  function writeFloats(address: number, values: ArrayLike<number>): void {
    new Float32Array(memory.buffer, address).set(values);
  }

  function writeAxis(address: number, recursion: Recursion): void {
    writeFloats(address + layout.FEEDBACK, recursion.feedback);
    writeFloats(address + layout.FORWARD_WEIGHTS, recursion.forward);
    writeFloats(address + layout.BACKWARD_WEIGHTS, recursion.backward);
  }

  /**
   * Sets a build up, with `blockBytes` for its block and `restBytes` for its planes and whatever
   * follows them.
   */
  function configure(
    gaussian: Gaussian,
    channels: Channels,
    blockBytes: number,
    restBytes: number,
  ): { build: Exports; block: number; planes: number } {
    const { width, vertical, horizontal, linearLight } = gaussian;
    const weights = foldWeights(horizontal.step, gaussian.rowEdges, width);
    // The block starts on a cache line, so that no vector straddles two.
    const block = layout.HEAP + 64 * Math.ceil(weights.byteLength / 64);
    const planes = block + blockBytes;
    const missing = planes + restBytes - memory.buffer.byteLength;
    if (missing > 0) memory.grow(Math.ceil(missing / PAGE));

    writeAxis(layout.VERTICAL, vertical);
    writeAxis(layout.HORIZONTAL, horizontal);
    writeFloats(layout.HEAP, weights);
    if (linearLight) {
      writeFloats(layout.DECODE_TABLE, lightTables().decode);
      new Uint16Array(memory.buffer, layout.ENCODE_TABLE).set(lightTables().encode);
    }
    const build = builds[vertical.step.length === 4 ? 'precise' : 'fast'];
    const gain = vertical.gain * horizontal.gain;
    const edgePairs = weights.length / WEIGHTS_PER_PAIR;
    build.configure(width, channels, Number(linearLight), edgePairs, gain, block, planes);
    return { build, block, planes };
  }

  function prepareGrid(gaussian: Gaussian, rows: number, bytes: number): GridOperations {
    // This memory holds two planes or, while the columns are blurred, the forward half of one pair
    // of columns.
    const planeBytes = Math.max(2 * paddedWidth(gaussian.width), rows) * layout.LINES * 4;
    const { build, block } = configure(gaussian, 4, bytes, planeBytes);
    // `fast` with an isolating mask has the four poles of `precise`, but not its other costs.
    const own = builds[gaussian.quality];
    const { reduceBlock, reduceRow, expandRow } = own;
    return {
      ...build,
      useBlock: (...places) => own.useBlock(...places, gaussian.linearLight),
      reduceBlock,
      reduceRow,
      expandRow,
      expandBlock: (place, ...rows) =>
        writingAt(own, gaussian.dither, place).expandBlock(place.height, ...rows),
      buffer: memory.buffer,
      start: block,
    };
  }

  function prepare(gaussian: Gaussian, channels: Channels, stateCount: number): Workspace {
    const { width } = gaussian;
    // A row of RGBA bytes is as large as one of its channels in floats.
    const rowBytes = paddedWidth(width) * 4;
    const planeBytes = (layout.LINES + channels * layout.BLOCK_ROWS) * rowBytes;
    const length = stateLength(gaussian, channels);
    const { build, block, planes } = configure(
      gaussian,
      channels,
      layout.BLOCK_ROWS * rowBytes,
      planeBytes + stateCount * length * 4,
    );
    const stateAt = (index: number): number => planes + planeBytes + index * length * 4;

    // Rows past the first `BLOCK_ROWS` lie on the planes, which folding does not use.
    const size = { width: paddedWidth(width), height: layout.FOLDED_ROWS };
    return {
      block: { ...size, data: new Uint8ClampedArray(memory.buffer, block, pixelCount(size) * 4) },
      states: Array.from(
        { length: stateCount },
        (_, index) => new Float32Array(memory.buffer, stateAt(index), length),
      ),
      fold(rowWeights, top, bottom) {
        writeFloats(layout.ROW_WEIGHTS, rowWeights);
        build.foldColumns(rowWeights.length / WEIGHTS_PER_PAIR, stateAt(top), stateAt(bottom));
      },
      sweep: (rows, from, to) => build.sweep(rows, stateAt(from), stateAt(to)),
      blur: (place, forward, backward) =>
        writingAt(build, gaussian.dither, place).blur(
          place.height,
          stateAt(forward),
          stateAt(backward),
        ),
    };
  }

  function mix(span: Span): void {
    const { x, y, width, height, blurred, target, coverage, focus } = span;
    const place = { x, y, width: layout.MIXED_WIDTH, height };
    const count = layout.MIXED_WIDTH * height;
    const pixels = {
      ...place,
      data: new Uint8ClampedArray(memory.buffer, layout.MIXED_PIXELS, 4 * count),
    };
    copyPatch(target, pixels, span);
    if (coverage)
      copyRaster(
        coverage,
        new Float32Array(memory.buffer, layout.MIXED_COVERAGE, count),
        place,
        span,
      );
    if (focus) {
      const { cos, sin, halfWidth, halfHeight } = frameOfBox(focus);
      const perFalloff = 1 / Math.max(1, focus.falloff);
      writeFloats(layout.FOCUS, [
        cos,
        sin,
        1 / halfWidth,
        1 / halfHeight,
        halfHeight,
        perFalloff,
        1 << (span.levelCount - 1),
      ]);
    }
    writingAt(builds.fast, span.dither, span).mix(
      blurred.data.byteOffset + byteAt(blurred, x, y),
      4 * blurred.width,
      width,
      height,
      !!coverage,
      focus ? 1 + Number(focus.type === 'ellipse') : 0,
      span.level,
      focus ? x + 0.5 - focus.x - focus.width / 2 : 0,
      focus ? y + 0.5 - focus.y - focus.height / 2 : 0,
    );
    copyPatch(pixels, target, span);
  }

  return {
    name: 'simd',
    mix,
    prepare,
    prepareGrid,
    isOpaque(data) {
      const scan = new Uint8Array(memory.buffer, layout.HEAP, SCAN_BYTES);
      for (let at = 0; at < data.length; at += SCAN_BYTES) {
        const part = data.subarray(at, at + SCAN_BYTES);
        scan.set(part);
        scan.fill(255, part.length);
        if (!builds.fast.isOpaque(layout.HEAP, layout.HEAP + SCAN_BYTES)) return false;
      }
      return true;
    },
  };
}
