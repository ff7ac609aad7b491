import type { Rect } from '../../src/rect.js';

/** Raise it when the tile store's calls or the kernel's memory change: users host copies of the worker. */
export const PROTOCOL = 3;

/** A busy worker sends this at most once a second, beside Comlink's messages. */
export const PULSE = 'pulse';

/** Some finished rows of a tile. They are the top of the bitmap, which may be taller than `part`. */
export interface Strip {
  part: Rect;
  opaque: boolean;
  bitmap: ImageBitmap;
}

/** Sent beside Comlink's messages too, so that it arrives before the answer to its call. */
export interface StripMessage extends Strip {
  ticket: number;
}

/** What a thread found out about itself. */
export interface Abilities {
  kernel: 'simd' | 'plain';
  /** Whether it reads and makes bitmaps, through OffscreenCanvas. */
  bitmaps: boolean;
  /** Why it falls short. */
  reasons: string[];
}
