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

/** This thread's. It holds all the states of a 48 MP picture. */
const spares = new SpareBuffers(16);

export function copyState(state: Float32Array): Float32Array {
  const copy = new Float32Array(spares.take(state.byteLength));
  copy.set(state);
  return copy;
}

export const buffersOf = (levels: Carries[]): ArrayBuffer[] =>
  levels.flatMap(({ forward, backward, outerRows }) => [
    ...([forward.buffer, backward.buffer] as ArrayBuffer[]),
    ...(outerRows ? buffersOf([outerRows]) : []),
  ]);

export const recycleStates = (levels: Carries[]): void => spares.give(buffersOf(levels));

export const freeSpareStates = (): void => spares.clear();

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** The cells of one tile, kept between the phases of a job, and for later jobs on the same grid. */
export class KeptCells {
  readonly #cells = new Map<string, Uint8Array>();
  readonly #used = new Set<string>();
  readonly #room?: Uint8Array;

  /** `room` is memory that the second phase will overwrite anyway: see `mayOverwrite`. */
  constructor(room?: ArrayBufferView) {
    this.#room = room && bytesOf(room);
  }

  /** Returns whether it had them. */
  load(key: string, into: Float32Array): boolean {
    const cells = this.#cells.get(key);
    this.#used.add(key);
    if (cells) bytesOf(into).set(cells);
    return !!cells;
  }

  save(key: string, cells: Float32Array): void {
    const room = this.#room?.subarray(0, cells.byteLength);
    const copy =
      room?.length === cells.byteLength ? room : new Uint8Array(spares.take(cells.byteLength));
    copy.set(bytesOf(cells));
    this.#cells.set(key, copy);
  }

  /** Frees those that have not been asked for since the last call, or else all. */
  prune(all = false): void {
    for (const [key, { buffer }] of this.#cells) {
      // Cells in the room may have replaced the pixels that they were made from.
      if ((!all && this.#used.has(key)) || buffer === this.#room?.buffer) continue;
      // The others are of a grid that has been left, whose size no one will ask for.
      if (all) spares.give([buffer as ArrayBuffer]);
      this.#cells.delete(key);
    }
    this.#used.clear();
  }
}
