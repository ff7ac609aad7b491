import { bottom, pixelCount, right, type Rect } from '../rect.js';
import type { Focus } from '../types.js';
import { boxDistance, clamp01, smoothstep } from './distance.js';

/** A blur this small can be faded into the sharp picture without a double image. */
const FINEST_RADIUS = 1;

/** The levels' shares of the full radius. Each is twice the one before, and the last is 1. */
export function focusLevels(radius: number): number[] {
  const shares = [1];
  while (shares[0] * radius > FINEST_RADIUS) shares.unshift(shares[0] / 2);
  return shares;
}

/** Where each pixel's radius lies among the levels: 0 is sharp, 1.5 halfway from the first to the second. */
export function focusPositions(focus: Focus, levelCount: number, rect: Rect): Float32Array {
  const positions = new Float32Array(pixelCount(rect));
  const distance = boxDistance(focus.type, focus);
  const perFalloff = 1 / Math.max(1, focus.falloff);
  const fullRadius = 1 << (levelCount - 1);
  let at = 0;
  for (let y = rect.y; y < bottom(rect); y++) {
    for (let x = rect.x, end = right(rect); x < end; x++, at++) {
      // In units of the first level's radius, so level n + 1 lies at 2^n.
      const radius = fullRadius * smoothstep(clamp01(distance(x + 0.5, y + 0.5) * perFalloff));
      const octave = 31 - Math.clz32(radius);
      positions[at] = radius < 1 ? radius : octave + radius / (1 << octave);
    }
  }
  return positions;
}
