const MAX_BYTES = 64 * 1024 * 1024;

/** Buffers that tiles have travelled in. Filling fresh memory can cost more than blurring it. */
export class SpareBuffers {
  #buffers: ArrayBuffer[] = [];

  take(bytes: number): ArrayBuffer {
    const index = this.#buffers.findIndex(({ byteLength }) => byteLength === bytes);
    return index < 0 ? new ArrayBuffer(bytes) : this.#buffers.splice(index, 1)[0];
  }

  give(buffers: ArrayBuffer[]): void {
    let total = 0;
    this.#buffers = [...buffers, ...this.#buffers].filter(
      ({ byteLength }) => (total += byteLength) <= MAX_BYTES,
    );
  }
}
