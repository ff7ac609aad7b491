import type { Abilities } from '../shared/protocol.js';

/** Which path a pool is on, and why. Until its first job it says where it will try to run. */
export interface PoolStatus {
  thread: 'workers' | 'main';
  /** Which kernel does the work. Unknown until the first job. */
  kernel?: 'simd' | 'plain';
  /** Whether workers read bitmaps. Unknown until the first job. */
  offscreenCanvas?: boolean;
  /** Workers alive now. */
  workers: number;
  /** Why the pool is not on its fastest path. Empty when it is. */
  reasons: string[];
  /** What last went wrong with a worker, even if the pool recovered. */
  lastFault?: Error;
}

const warn = (reasons: string[]): void =>
  console.warn(`fabric-gaussian-blur is on a slower path: ${reasons.join('; ')}`);

/** What slows every pool on this page. */
export const pageReasons = new Set<string>();

export function addPageReason(reason: string): void {
  if (!pageReasons.has(reason)) warn([reason]);
  pageReasons.add(reason);
}

/** Keeps a pool's status, and warns the first time that it falls short. */
export class StatusLog {
  current: Omit<PoolStatus, 'workers'> = { thread: 'workers', reasons: [] };
  #warned = false;

  /** `whyMain` is given when the abilities are the main thread's. */
  record({ kernel, bitmaps, reasons: own }: Abilities, whyMain?: string): void {
    const reasons = whyMain ? [whyMain, ...own] : own;
    const thread = whyMain ? 'main' : 'workers';
    this.current = { ...this.current, thread, kernel, offscreenCanvas: bitmaps, reasons };
    if (reasons.length === 0 || this.#warned) return;
    this.#warned = true;
    warn(reasons);
  }
}
