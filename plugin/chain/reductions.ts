import { derivedValues } from '../../src/memo.js';
import { pixelCount, rectOf } from '../../src/rect.js';
import type { Patch } from '../../src/pixels.js';
import { reduce, ringedCells, type Reduction } from '../../src/reduce.js';
import { runReduction } from '../../workers/page/job.js';
import type { TiledPicture } from '../../workers/page/tiled-picture.js';

/** Up to this size, halving a picture on the main thread takes under 10 ms. */
const QUICK_TO_HALVE = 2_000_000;

/**
 * Smaller copies of a picture, by powers of two. Each has a ring of cells around it: see
 * `ringedCells`.
 */
class Reductions {
  readonly #full: TiledPicture;
  readonly #byFactor = new Map<number, Promise<Patch>>();
  #style = '';

  constructor(full: TiledPicture) {
    this.#full = full;
  }

  /** The largest factor that the workers make; the rest are halved from it. */
  get #baseFactor(): number {
    let factor = 2;
    while (pixelCount(this.#full) > QUICK_TO_HALVE * factor ** 2) factor *= 2;
    return factor;
  }

  get(reduction: Reduction): Promise<Patch> {
    const { factor, linearLight, within } = reduction;
    const style = JSON.stringify([linearLight, within]);
    if (style !== this.#style) this.#byFactor.clear();
    this.#style = style;
    const cells = this.#byFactor.get(factor) ?? this.#reduce(reduction);
    this.#byFactor.set(factor, cells);
    cells.catch(() => this.#byFactor.get(factor) === cells && this.#byFactor.delete(factor));
    return cells;
  }

  async #reduce(reduction: Reduction): Promise<Patch> {
    const { factor, linearLight } = reduction;
    if (factor <= this.#baseFactor) return runReduction(this.#full, reduction);
    const finer = await this.get({ ...reduction, factor: factor / 2 });
    return reduce(finer, ringedCells(rectOf(this.#full), factor), { factor: 2, linearLight });
  }
}

const keptReductions = derivedValues<Reductions>();

/** A picture's reductions, which live as long as the picture does. */
export const reductionsOf = (full: TiledPicture): Reductions =>
  keptReductions(full, [], () => new Reductions(full));
