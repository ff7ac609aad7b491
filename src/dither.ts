// Ordered dither: the threshold that is added to a value before it is rounded. It depends on the
// pixel's position alone, so tiles leave no seam and a drag does not shimmer.
// `kernel/assembly/dither.ts` does the same in SIMD.
import { DITHER_SCALE, MIX_STEP_X, MIX_STEP_Y, STEP_X, STEP_Y } from './kernel/layout.js';

/**
 * A pixel's phase in the dither pattern: a fraction of one period, as a 32-bit integer that wraps.
 */
export const phaseAt = (x: number, y: number): number =>
  (Math.imul(x, STEP_X) + Math.imul(y, STEP_Y)) | 0;

/** The phase for mixing two pictures. That rounds once more, so it needs an independent pattern. */
export const mixPhaseAt = (x: number, y: number): number =>
  (Math.imul(x, MIX_STEP_X) + Math.imul(y, MIX_STEP_Y)) | 0;

export const thresholdOf = (phase: number): number => phase * DITHER_SCALE;
