/** Keeps the search short when many small buffers come back. */
const MAX_COUNT = 128;
/** A spare that has been passed over this often is of a size that has gone out of use. */
const MAX_AGE = 8;

/** Buffers that wait to be used again. Filling fresh memory can cost more than blurring it. */
export class SpareBuffers {
  readonly #maxBytes: number;
  #spares: { buffer: ArrayBuffer; since: number }[] = [];
  #takes = 0;

  constructor(maxMegabytes: number) {
    this.#maxBytes = maxMegabytes * 2 ** 20;
  }

  take(bytes: number): ArrayBuffer {
    const index = this.#spares.findIndex(({ buffer }) => buffer.byteLength === bytes);
    this.#takes++;
    if (index >= 0) return this.#spares.splice(index, 1)[0].buffer;
    this.#spares = this.#spares.filter(({ since }) => this.#takes - since <= MAX_AGE);
    return new ArrayBuffer(bytes);
  }

  give(buffers: ArrayBuffer[]): void {
    let total = 0;
    const given = buffers.map((buffer) => ({ buffer, since: this.#takes }));
    this.#spares = [...given, ...this.#spares].filter(
      ({ buffer }, index) => index < MAX_COUNT && (total += buffer.byteLength) <= this.#maxBytes,
    );
  }

  clear(): void {
    this.#spares = [];
  }
}
