/**
 * The version of the protocol between page and worker. Users host copies of the worker, so raise it
 * when the tile store's calls or the kernel's memory layout change.
 */
export const PROTOCOL = 7;

/** A busy worker sends this at most once a second, beside Comlink's messages. */
export const PULSE = 'pulse';

/** Stands in a task's plan for the mask of the task before, so that a large mask is sent once. */
export const LAST_MASK = 'last';

/** What a thread found out about itself. */
export interface Abilities {
  kernel: 'simd' | 'plain';
  /** Whether it reads bitmaps, through OffscreenCanvas. */
  bitmaps: boolean;
  /** Why the thread lacks SIMD or bitmaps, if it does. */
  reasons: string[];
}
