/** A limit on the number of spares, which keeps the search short when many small ones come back. */
const MAX_COUNT = 256;
/**
 * When no spare fits, those that have lain idle this long are of sizes that have gone out of use.
 */
const MAX_IDLE_MS = 400;

/** Buffers that wait to be used again. Filling fresh memory can cost more than blurring it. */
export class SpareBuffers {
  readonly #maxBytes: number;
  #spares: { buffer: ArrayBuffer; since: number }[] = [];

  constructor(maxMegabytes: number) {
    this.#maxBytes = maxMegabytes * 2 ** 20;
  }

  take(bytes: number): ArrayBuffer {
    const index = this.#spares.findIndex(({ buffer }) => buffer.byteLength === bytes);
    if (index >= 0) return this.#spares.splice(index, 1)[0].buffer;
    this.#spares = this.#spares.filter(({ since }) => Date.now() - since < MAX_IDLE_MS);
    return new ArrayBuffer(bytes);
  }

  give(buffers: ArrayBuffer[]): void {
    let total = 0;
    const given = buffers.map((buffer) => ({ buffer, since: Date.now() }));
    this.#spares = [...given, ...this.#spares].filter(
      ({ buffer }, index) => index < MAX_COUNT && (total += buffer.byteLength) <= this.#maxBytes,
    );
  }

  clear(): void {
    this.#spares = [];
  }
}
