import { SpareBuffers } from '../spare-buffers.js';

/** States of the vertical recursion at a tile's borders, for one Gaussian. */
export interface States {
  forward: Float32Array;
  backward: Float32Array;
}

/** What leaves a tile when nothing enters it. */
export interface Carries extends States {
  /** For `clamp`, from the tiles at the window's ends: the carries of the outermost rows alone. */
  outerRows?: States;
}

/** This thread's spare buffers. 40 MB hold all the states and cells of a focus on 12 MP. */
export const spareStates = new SpareBuffers(40);

export function copyState(state: Float32Array): Float32Array {
  const copy = new Float32Array(spareStates.take(state.byteLength));
  copy.set(state);
  return copy;
}

export const buffersOf = (levels: Carries[]): ArrayBuffer[] =>
  levels.flatMap(({ forward, backward, outerRows }) => [
    ...([forward.buffer, backward.buffer] as ArrayBuffer[]),
    ...(outerRows ? buffersOf([outerRows]) : []),
  ]);

export const recycleStates = (levels: Carries[]): void => spareStates.give(buffersOf(levels));
