import type { FabricImage } from 'fabric';
import { backgroundTimeout } from '../workers/async.js';
import { SpareCanvases } from './canvases.js';
import { Inputs } from './inputs.js';
import { filteredCanvasOf, sourceOf } from './internals.js';

const CHECK_MS = 1000;
const IDLE_CHECKS = 60;
/** A second canvas beside the result pays only while the input goes on. */
const SPARE_CHECKS = 10;

/**
 * The memory that an image's jobs keep between calls. Fabric tells a filter of no disposal
 * and no new source, so this looks once a second, without keeping the image alive.
 */
export class Workshop {
  readonly inputs = new Inputs();
  readonly canvases = new SpareCanvases();
  readonly #image: WeakRef<FabricImage>;
  #timer?: ReturnType<typeof setTimeout>;
  #users = 0;

  constructor(image: FabricImage) {
    this.#image = new WeakRef(image);
  }

  async use<T>(work: () => Promise<T>): Promise<T> {
    clearTimeout(this.#timer);
    this.#users++;
    try {
      return await work();
    } finally {
      if (--this.#users === 0) this.#watch(IDLE_CHECKS);
    }
  }

  /** Keeps a canvas that is no longer on show, if anything is kept at all. */
  recycle(canvas: HTMLCanvasElement): void {
    if (this.inputs.element) this.canvases.give(canvas);
  }

  release(): void {
    clearTimeout(this.#timer);
    this.inputs.release();
    this.canvases.clear();
  }

  #watch(checksLeft: number): void {
    const image = this.#image.deref();
    const source = image && sourceOf(image);
    if (source && filteredCanvasOf(image) && checksLeft <= IDLE_CHECKS - SPARE_CHECKS)
      this.canvases.clear();
    if (checksLeft === 0 || !source || source !== this.inputs.element) this.release();
    else this.#checkLater(checksLeft - 1);
  }

  // A method of its own, so that the timer's closure cannot hold the image.
  #checkLater(checksLeft: number): void {
    this.#timer = backgroundTimeout(() => this.#watch(checksLeft), CHECK_MS);
  }
}
