import { pixelCount, rectOf } from '../../src/rect.js';
import type { Patch } from '../../src/pixels.js';
import { reduce, ringedCells, type Reduction } from '../../src/reduce.js';
import { checkSettings } from '../../src/settings.js';
import { planBlur } from '../../src/tiles/plan.js';
import { ignore } from '../../workers/shared/async.js';
import { runJob, runReduction } from '../../workers/page/job.js';
import { TiledPicture } from '../../workers/page/tiled-picture.js';
import { pixelSource } from '../../workers/page/sources.js';

/** Up to this size, halving a picture on the main thread takes under 10 ms. */
const QUICK_TO_HALVE = 2_000_000;

interface Reduced {
  cells: Patch;
  picture: TiledPicture;
}

/** Smaller copies of a picture, by powers of two, kept in the workers beside it. */
export class Reductions {
  readonly #full: TiledPicture;
  readonly #byFactor = new Map<number, Promise<Reduced>>();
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

  /** Its pixel (1, 1) is the cell at the picture's top left: see `ringedCells`. */
  async get(reduction: Reduction): Promise<TiledPicture> {
    const style = JSON.stringify([reduction.linearLight, reduction.within]);
    if (style !== this.#style) this.release();
    this.#style = style;
    return (await this.#reduced(reduction)).picture;
  }

  /** Makes and blurs the likeliest copies, so that the first previews find warm code and memory. */
  async rehearse(): Promise<void> {
    for (const factor of [this.#baseFactor, 2 * this.#baseFactor]) {
      const picture = await this.get({ factor, linearLight: false });
      await runJob(picture, planBlur(picture, checkSettings({ radius: 2 })), ignore, {});
    }
  }

  release(): void {
    for (const reduced of this.#byFactor.values())
      reduced.then(({ picture }) => picture.release(), ignore);
    this.#byFactor.clear();
  }

  #reduced(reduction: Reduction): Promise<Reduced> {
    const known = this.#byFactor.get(reduction.factor);
    if (known) return known;
    const reduced = this.#cells(reduction).then((cells) => ({
      cells,
      picture: new TiledPicture(this.#full.dispatcher, pixelSource(cells)),
    }));
    this.#byFactor.set(reduction.factor, reduced);
    reduced.catch(
      () =>
        this.#byFactor.get(reduction.factor) === reduced && this.#byFactor.delete(reduction.factor),
    );
    return reduced;
  }

  async #cells(reduction: Reduction): Promise<Patch> {
    const { factor, linearLight } = reduction;
    if (factor <= this.#baseFactor) return runReduction(this.#full, reduction);
    const finer = await this.#reduced({ ...reduction, factor: factor / 2 });
    return reduce(finer.cells, ringedCells(rectOf(this.#full), factor), { factor: 2, linearLight });
  }
}
