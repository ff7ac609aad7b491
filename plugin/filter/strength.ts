// The value of Fabric's `Blur`, which is a share of the picture's size.
import { checkNumber } from '../../src/check.js';
import type { Size } from '../../src/rect.js';
import { MAX_RADIUS } from '../../src/settings.js';

/**
 * Fabric's `Blur` is a tent that reaches 0.12 · blur · the shorter side; a tent's σ is its reach /
 * √6.
 */
const SIGMA_PER_SIDE = 0.0489;

/** A negative value counts by its size, as in Fabric. */
export function checkStrength(blur: unknown): number {
  const limit = Number.MAX_SAFE_INTEGER;
  // Fabric multiplies the value, so a slider's text and null are numbers to it.
  const number = typeof blur === 'string' || blur === null ? Number(blur) : blur;
  return Math.abs(checkNumber('blur', Number.isNaN(number) ? blur : number, -limit, limit));
}

export const radiusOfStrength = (strength: number, { width, height }: Size): number =>
  Math.min(MAX_RADIUS, strength * (SIGMA_PER_SIDE * Math.min(width, height)));
