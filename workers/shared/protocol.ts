/** Raise it when the tile store's calls or the kernel's memory change: users host copies of the worker. */
export const PROTOCOL = 6;

/** A busy worker sends this at most once a second, beside Comlink's messages. */
export const PULSE = 'pulse';

/** In a task's plan, it stands for the mask of the task before. */
export const LAST_MASK = 'last';

/** What a thread found out about itself. */
export interface Abilities {
  kernel: 'simd' | 'plain';
  /** Whether it reads bitmaps, through OffscreenCanvas. */
  bitmaps: boolean;
  /** Why it falls short. */
  reasons: string[];
}
