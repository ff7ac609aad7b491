import { chooseKernel } from '../../src/kernel/choose.js';
import type { Binaries } from '../../src/kernel/simd.js';
import { PROTOCOL, PULSE, type Abilities } from '../shared/protocol.js';
import { readsBack } from '../shared/capabilities.js';
import { TileStore } from './tile-store.js';

const PULSE_MS = 1000;

let lastPulse = 0;

function pulse(): void {
  const now = Date.now();
  if (Math.abs(now - lastPulse) < PULSE_MS) return;
  lastPulse = now;
  postMessage(PULSE);
}

/** Without OffscreenCanvas, trying throws. */
function canUseBitmaps(): boolean {
  try {
    return readsBack();
  } catch {
    return false;
  }
}

/** What a worker exposes. */
export class WorkerApi {
  /** The worker's tiles. `start` creates the store. */
  store!: TileStore;

  /** The kernels come from the page, so that a bundle holds them once. */
  start(protocol: number, binaries: Binaries): Abilities {
    if (protocol !== PROTOCOL) {
      throw new Error(
        `The hosted worker file speaks protocol ${PROTOCOL}, the package ${protocol}: copy the file again`,
      );
    }
    const { kernel, reason } = chooseKernel(binaries);
    this.store = new TileStore(kernel, pulse);
    const bitmaps = canUseBitmaps();
    const reasons = [reason, !bitmaps && 'OffscreenCanvas is unavailable in workers'];
    return {
      kernel: kernel.name,
      bitmaps,
      reasons: reasons.filter((each) => typeof each === 'string'),
    };
  }
}
