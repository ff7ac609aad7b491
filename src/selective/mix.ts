// Mixes a span of one blurred level into the target, in float64. The bytes of `precise` depend on
// it.
import { mixPhaseAt, phaseAt, thresholdOf } from '../dither.js';
import { byteAt, type Patch } from '../pixels.js';
import { bottom, right, type Rect } from '../rect.js';
import type { Focus, Pixels } from '../types.js';
import { BLOCK } from './field.js';
import { focusPositions } from './focus.js';
import { copyRaster, type Raster } from './raster.js';

/** A part of one blurred level to mix in: at most `BLOCK` rows by `MIXED_WIDTH` columns. */
export interface Span extends Rect {
  blurred: Patch;
  target: Patch;
  level: number;
  levelCount: number;
  /** The mask's coverage. Absent where it is 1 throughout. */
  coverage?: Raster;
  focus?: Focus;
  dither: boolean;
}

type Bytes = Pixels['data'];

/**
 * Moves a pixel towards its blurred version by `weight`, premultiplied. `first` is the dither
 * threshold that the blurred pixel was rounded with. `second` dithers this rounding, but only where
 * the two pixels lie within a level, because only there can it make bands.
 */
function mixPixel(
  target: Bytes,
  to: number,
  blurred: Bytes,
  from: number,
  weight: number,
  first: number,
  second: number,
): void {
  const gained = weight * blurred[from + 3];
  const alpha = (1 - weight) * target[to + 3] + gained;
  if (alpha < 0.5) {
    target[to] = target[to + 1] = target[to + 2] = target[to + 3] = 0;
    return;
  }
  const share = gained / alpha;
  for (let channel = 0; channel < 3; channel++) {
    const old = target[to + channel];
    const gap = blurred[from + channel] - old;
    target[to + channel] =
      (old + share * gap + 0.5 + (second && Math.abs(gap - first) <= 1 ? second : 0)) | 0;
  }
  target[to + 3] = (alpha + 0.5) | 0;
}

/**
 * A pixel `past` of the way from one level to the next, with mask coverage m, is to become
 * (1 − m)·source + m·((1 − past)·lower + past·upper). The upper level is mixed in last, and
 * the lower one's weight allows for that.
 */
function weightOf(past: number, coverage: number): number {
  if (past <= -1 || past >= 1) return 0;
  return past <= 0 ? coverage * (1 + past) : (coverage * (1 - past)) / (1 - coverage * past);
}

const positions = new Float64Array(BLOCK * BLOCK);
const covers = new Float32Array(BLOCK * BLOCK);

export function mixSpan(span: Span): void {
  const { blurred, target, level, coverage, focus, dither } = span;
  const field = focus && focusPositions(focus, span.levelCount);
  for (let left = span.x; left < right(span); left += BLOCK) {
    field?.fill(positions, left + 0.5, span.y + 0.5, BLOCK);
    if (coverage)
      copyRaster(coverage, covers, { x: left, y: span.y, width: BLOCK, height: span.height });
    const width = Math.min(BLOCK, right(span) - left);
    for (let y = span.y, at = 0; y < bottom(span); y++, at += BLOCK) {
      const to = byteAt(target, left, y);
      const from = byteAt(blurred, left, y);
      for (let x = 0; x < width; x++) {
        const past = field ? Math.fround(positions[at + x]) - level - 1 : 0;
        const weight = weightOf(past, coverage ? covers[at + x] : 1);
        if (!(weight > 0)) continue;
        const first = dither ? thresholdOf(phaseAt(left + x, y)) : 0;
        const second = dither ? thresholdOf(mixPhaseAt(left + x, y)) : 0;
        mixPixel(target.data, to + 4 * x, blurred.data, from + 4 * x, weight, first, second);
      }
    }
  }
}
