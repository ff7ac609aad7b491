import type { Remote } from 'comlink';
import { localKernel } from '../src/kernel/local.js';
import { oneAtATime } from './async.js';
import type { Abilities } from './protocol.js';
import { TileStore } from './tile-store.js';

/** The way to one tile store. */
export interface Link {
  abilities: Promise<Abilities>;
  call<T>(use: (store: Remote<TileStore> | TileStore) => T | Promise<T>): Promise<T>;
}

/** The fallback: a store on this thread, which yields before each tile. */
export function createLocalLink(): Link {
  const { kernel, reason } = localKernel();
  const store = new TileStore(kernel);
  const inTurn = oneAtATime();
  return {
    abilities: Promise.resolve({
      kernel: kernel.name,
      bitmaps: false,
      reasons: reason ? [reason] : [],
    }),
    call: (use) => inTurn(() => use(store)),
  };
}
