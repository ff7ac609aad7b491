/** Keeps the search short when many small buffers come back. */
const MAX_COUNT = 128;

/** Buffers that wait to be used again. Filling fresh memory can cost more than blurring it. */
export class SpareBuffers {
  readonly #maxBytes: number;
  #buffers: ArrayBuffer[] = [];

  constructor(maxMegabytes: number) {
    this.#maxBytes = maxMegabytes * 2 ** 20;
  }

  take(bytes: number): ArrayBuffer {
    const index = this.#buffers.findIndex(({ byteLength }) => byteLength === bytes);
    return index < 0 ? new ArrayBuffer(bytes) : this.#buffers.splice(index, 1)[0];
  }

  give(buffers: ArrayBuffer[]): void {
    let total = 0;
    this.#buffers = [...buffers, ...this.#buffers].filter(
      ({ byteLength }, index) => index < MAX_COUNT && (total += byteLength) <= this.#maxBytes,
    );
  }
}
