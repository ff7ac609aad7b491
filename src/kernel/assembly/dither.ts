// The thresholds of `src/dither.ts`, four at a time.
import { DITHER_SCALE } from '../layout';

/** Whether to dither, and the two phases of the top left pixel of what is written next. */
export let dithers = false;
export let phase = 0;
export let mixPhase = 0;

export function useDither(isOn: bool, newPhase: i32, newMixPhase: i32): void {
  dithers = isOn;
  phase = newPhase;
  mixPhase = newMixPhase;
}

/** The phases of four pixels that lie `step` apart. */
// @inline
export function phasesFrom(first: i32, step: i32): v128 {
  return i32x4.add(i32x4.splat(first), i32x4(0, step, 2 * step, 3 * step));
}

// @inline
export function thresholdsOf(phases: v128): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(phases), f32x4.splat(<f32>DITHER_SCALE));
}
