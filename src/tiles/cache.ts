import { asBytes } from '../pixels.js';
import { Coverages } from '../selective/coverages.js';
import { spareStates } from './states.js';

/**
 * What one tile keeps between the phases of a job, and for later jobs: its cells and its mask's
 * coverage.
 */
export class TileCache {
  readonly #cells = new Map<string, Uint8Array>();
  readonly #used = new Set<string>();
  readonly #room?: Uint8Array;
  readonly coverages: Coverages;

  /** `room` is memory that the second phase will overwrite anyway: see `mayOverwrite`. */
  constructor(room?: ArrayBufferView, coverages = new Coverages(2)) {
    this.#room = room && asBytes(room);
    this.coverages = coverages;
  }

  /** Copies cached cells into `into`. Returns whether there were any. */
  loadCells(key: string, into: Float32Array): boolean {
    const cells = this.#cells.get(key);
    this.#used.add(key);
    if (cells) asBytes(into).set(cells);
    return !!cells;
  }

  saveCells(key: string, cells: Float32Array): void {
    const room = this.#room?.subarray(0, cells.byteLength);
    const copy =
      room?.length === cells.byteLength ? room : new Uint8Array(spareStates.take(cells.byteLength));
    copy.set(asBytes(cells));
    this.#cells.set(key, copy);
  }

  /** Frees the cells that have not been asked for since the last call, or else all. */
  prune(all = false): void {
    for (const [key, { buffer }] of this.#cells) {
      // Cells in the room may have replaced the pixels that they were made from.
      if ((!all && this.#used.has(key)) || buffer === this.#room?.buffer) continue;
      // Only a full prune recycles buffers. Otherwise they are of an old grid, whose size no job
      // will ask for.
      if (all) spareStates.give([buffer as ArrayBuffer]);
      this.#cells.delete(key);
    }
    this.#used.clear();
  }
}
