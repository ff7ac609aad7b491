import { byteAt, type Patch } from '../pixels.js';
import { bottom, intersect, type Rect } from '../rect.js';
import type { Settings } from '../settings.js';
import type { Pixels } from '../types.js';
import { focusPositions } from './focus.js';
import { maskCoverage } from './mask.js';

/** Mixes blurred levels into a target that starts as the source. Levels come from the smallest up. */
export interface Blender {
  needs(level: number): boolean;
  blend(level: number, blurred: Patch): void;
}

type Bytes = Pixels['data'];

/** Moves a pixel towards another by `weight`, premultiplied. */
function mix(target: Bytes, to: number, blurred: Bytes, from: number, weight: number): void {
  const gained = weight * blurred[from + 3];
  const alpha = (1 - weight) * target[to + 3] + gained;
  if (alpha < 0.5) {
    target[to] = target[to + 1] = target[to + 2] = target[to + 3] = 0;
    return;
  }
  const share = gained / alpha;
  for (let channel = 0; channel < 3; channel++) {
    const old = target[to + channel];
    target[to + channel] = (old + share * (blurred[from + channel] - old) + 0.5) | 0;
  }
  target[to + 3] = (alpha + 0.5) | 0;
}

/**
 * A pixel `past` of the way from one level to the next, with mask coverage m, is to become
 * (1 − m)·source + m·((1 − past)·lower + past·upper). The upper level is mixed in last, and
 * the lower one's weight allows for that.
 */
function weightOf(level: number, position: number, coverage: number): number {
  const past = position - level - 1;
  if (past <= -1 || past >= 1) return 0;
  return past <= 0 ? coverage * (1 + past) : (coverage * (1 - past)) / (1 - coverage * past);
}

export function createBlender(
  { mask, focus }: Settings,
  levelCount: number,
  rect: Rect,
  target: Patch,
): Blender {
  const coverage = mask && maskCoverage(mask, rect);
  const positions = focus && focusPositions(focus, levelCount, rect);
  const weightAt = (level: number, at: number): number =>
    weightOf(level, positions ? positions[at] : 1, coverage ? coverage[at] : 1);
  return {
    needs(level) {
      for (let at = 0; at < rect.width * rect.height; at++)
        if (weightAt(level, at) > 0) return true;
      return false;
    },
    blend(level, blurred) {
      const rows = intersect(blurred, rect);
      for (let y = rows.y; y < bottom(rows); y++) {
        const [to, from] = [byteAt(target, rect.x, y), byteAt(blurred, rect.x, y)];
        const start = (y - rect.y) * rect.width;
        for (let x = 0; x < rect.width; x++) {
          const weight = weightAt(level, start + x);
          if (weight > 0) mix(target.data, to + 4 * x, blurred.data, from + 4 * x, weight);
        }
      }
    },
  };
}
