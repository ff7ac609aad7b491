import type { Remote } from 'comlink';
import { localKernel } from '../../src/kernel/local.js';
import type { Abilities } from '../shared/protocol.js';
import { TileStore } from '../worker/tile-store.js';

/** The page's connection to one tile store, which is in a worker or on this thread. */
export interface Bridge {
  abilities: Promise<Abilities>;
  /** The mask of the last task that the store was sent. */
  lastMask?: string;
  call<T>(use: (store: Remote<TileStore> | TileStore) => Promise<T>): Promise<T>;
}

/** The fallback: a store on this thread. */
export function createLocalBridge(): Bridge {
  const { kernel, reason } = localKernel();
  const store = new TileStore(kernel);
  return {
    abilities: Promise.resolve({
      kernel: kernel.name,
      bitmaps: false,
      reasons: reason ? [reason] : [],
    }),
    call: (use) => use(store),
  };
}
