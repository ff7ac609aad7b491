import type { Remote } from 'comlink';
import { localKernel } from '../src/kernel/local.js';
import type { Abilities, Strip } from './protocol.js';
import { TileStore } from './tile-store.js';

/** The way to one tile store. */
export interface Link {
  abilities: Promise<Abilities>;
  /** Until the call ends, `onStrip` gets what the store posts under the call's ticket. */
  call<T>(
    use: (store: Remote<TileStore> | TileStore, ticket: number) => Promise<T>,
    onStrip?: (strip: Strip) => void,
  ): Promise<T>;
}

/** The fallback: a store on this thread. */
export function createLocalLink(): Link {
  const { kernel, reason } = localKernel();
  const store = new TileStore(kernel);
  return {
    abilities: Promise.resolve({
      kernel: kernel.name,
      bitmaps: false,
      reasons: reason ? [reason] : [],
    }),
    call: (use) => use(store, 0),
  };
}
