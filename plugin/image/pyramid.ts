import type { ImageSource } from 'fabric';
import { sameSize, type Size } from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import { drawHalved, halfOf } from '../chain/halve.js';
import { colorSpaceOf, contextOf, createCanvas, isLost } from '../fabric/canvases.js';
import { sizeOf } from '../fabric/image-fields.js';

/**
 * Halved copies of the picture on show. A browser's own mipmaps stretch an odd side to fit, so
 * the picture would shift when it replaces its preview. These keep to the preview's cells.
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
   * The picture, reduced by `factor`, a power of two from 2. `shown` is another object whenever the
   * picture has changed.
   */
  reduce(
    shown: object,
    picture: ImageSource,
    factor: number,
    colorSpace: ColorSpace,
  ): HTMLCanvasElement {
    const count = Math.log2(factor);
    if (this.#shown?.deref() !== shown) this.#current = 0;
    this.#shown = new WeakRef(shown);
    if (
      this.#levels.some((level) => isLost(level) || colorSpaceOf(contextOf(level)) !== colorSpace)
    )
      this.clear();
    for (; this.#current < count; this.#current++) {
      const finer = this.#levels[this.#current - 1] ?? picture;
      const size = sizeOf(finer);
      drawHalved(this.#blank(halfOf(size), colorSpace), finer, size);
    }
    return this.#levels[count - 1];
  }

  #blank(size: Size, colorSpace: ColorSpace): CanvasRenderingContext2D {
    const old = this.#levels[this.#current];
    const context = contextOf(
      (this.#levels[this.#current] =
        old && sameSize(old, size) ? old : createCanvas(size, colorSpace)),
    );
    context.clearRect(0, 0, size.width, size.height);
    return context;
  }
}
