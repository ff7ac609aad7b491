// The threshold that is added to a value before it is rounded. It goes by the pixel's place alone, so
// it depends on no tile and does not shimmer. `kernel/assembly/dither.ts` does the same in SIMD.
import { DITHER_SCALE, MIX_STEP_X, MIX_STEP_Y, STEP_X, STEP_Y } from './kernel/layout.js';

/** A fraction of a turn, as a 32-bit integer that wraps. */
export const phaseAt = (x: number, y: number): number =>
  (Math.imul(x, STEP_X) + Math.imul(y, STEP_Y)) | 0;

/** Mixing two pictures rounds once more, by a threshold that must not follow the first. */
export const mixPhaseAt = (x: number, y: number): number =>
  (Math.imul(x, MIX_STEP_X) + Math.imul(y, MIX_STEP_Y)) | 0;

export const thresholdOf = (phase: number): number => phase * DITHER_SCALE;
