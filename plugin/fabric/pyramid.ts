import type { ImageSource } from 'fabric';
import { rectOf, type Rect } from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import { drawHalved, halfOf } from './halve.js';
import { contextOf, isIntact, reuseCanvas } from './canvases.js';
import { sizeOf } from './image-fields.js';

/**
 * Halved copies of a picture. A browser's own mipmaps are slower and stretch an odd side to fit, so
 * a picture would shift when it replaces its preview. These keep to the preview's cells.
 */
export class Pyramid {
  readonly #levels: HTMLCanvasElement[] = [];
  /** How many levels are of `#shown`. The other canvases are kept for the next picture. */
  #current = 0;
  #shown?: WeakRef<object>;

  clear(): void {
    this.#levels.length = this.#current = 0;
  }

  /**
   * The picture or its `part`, reduced by `factor`, a power of two from 2. `shown` is another object
   * whenever either has changed.
   */
  reduce(
    shown: object,
    picture: ImageSource,
    factor: number,
    colorSpace: ColorSpace,
    part: Rect = rectOf(sizeOf(picture)),
  ): HTMLCanvasElement {
    const count = Math.log2(factor);
    const levels = this.#levels;
    if (!levels.every((level) => isIntact(level, colorSpace))) this.clear();
    if (this.#shown?.deref() !== shown) this.#current = 0;
    this.#shown = new WeakRef(shown);
    for (; this.#current < count; this.#current++) {
      const finer = levels[this.#current - 1] as HTMLCanvasElement | undefined;
      const from = finer ? rectOf(finer) : part;
      const half = reuseCanvas(levels[this.#current], halfOf(from), colorSpace);
      levels[this.#current] = half;
      contextOf(half).clearRect(0, 0, half.width, half.height);
      drawHalved(contextOf(half), finer ?? picture, from);
    }
    return levels[count - 1];
  }
}
