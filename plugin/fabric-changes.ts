import type { FabricImage } from 'fabric';
import { synchronousRuns } from './gaussian-blur.js';
import { filteredCanvasOf, sourceOf } from './internals.js';

/** Fabric gives no notice of `dispose`, a new source or a plain `applyFilters`. This counts their traces. */
export class FabricChanges {
  readonly #image: FabricImage;
  #known: unknown[];
  #count = 0;

  constructor(image: FabricImage) {
    this.#image = image;
    this.#known = this.#traces();
  }

  count(): number {
    const traces = this.#traces();
    if (traces.some((trace, index) => trace !== this.#known[index])) this.#count++;
    this.#known = traces;
    return this.#count;
  }

  /** Makes a change that does not count. */
  makeOwn(change: () => void): void {
    this.count();
    change();
    this.#known = this.#traces();
  }

  #traces(): unknown[] {
    const canvas = filteredCanvasOf(this.#image);
    return [sourceOf(this.#image), canvas, canvas && synchronousRuns.get(canvas)];
  }
}
