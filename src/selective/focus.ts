import type { Focus } from '../types.js';
import { boxDistance, clamp01, smoothstep } from './distance.js';
import { mapField, type Field } from './field.js';

/** A blur this small can be faded into the sharp picture without a double image. */
const FINEST_RADIUS = 1;

/** 2^−n, exactly. */
const PER_OCTAVE = new Float64Array(16).map((_, octave) => 1 / (1 << octave));

/** The levels' shares of the full radius. Each is twice the one before, and the last is 1. */
export function focusLevels(radius: number): number[] {
  const shares = [1];
  while (shares[0] * radius > FINEST_RADIUS) shares.unshift(shares[0] / 2);
  return shares;
}

/**
 * Where each pixel's radius lies among the levels: 0 is sharp, 1.5 halfway from the first to the
 * second.
 */
export function focusPositions(focus: Focus, levelCount: number): Field {
  const perFalloff = 1 / Math.max(1, focus.falloff);
  const fullRadius = 1 << (levelCount - 1);
  return mapField(boxDistance(focus.type, focus), (values, count) => {
    for (let at = 0; at < count; at++) {
      // In units of the first level's radius, so level n + 1 lies at 2^n.
      const radius = fullRadius * smoothstep(clamp01(values[at] * perFalloff));
      const octave = 31 - Math.clz32(radius);
      values[at] = radius < 1 ? radius : octave + radius * PER_OCTAVE[octave];
    }
  });
}
