import { contains, type Rect } from '../rect.js';
import { changeBetween, coverageOf } from './mask.js';
import { rasterise, type Raster } from './raster.js';

/** The coverage of the last few masks. A mask that is being painted is sampled only where it is new. */
export class Coverages {
  /** The last used comes first. */
  #kept: { mask: string; raster: Raster }[] = [];
  readonly #count: number;

  constructor(count: number) {
    this.#count = count;
  }

  /** `mask` is from `maskAsText`. */
  get(mask: string, rect: Rect): Raster {
    const here = this.#kept.filter(
      ({ raster }) => contains(raster, rect) && contains(rect, raster),
    );
    let found = here.find((each) => each.mask === mask);
    if (!found) {
      const old = here.at(0);
      const reuse = old && { raster: old.raster, stale: changeBetween(old.mask, mask) ?? rect };
      found = { mask, raster: rasterise(coverageOf(mask), rect, true, reuse) };
    }
    this.#kept = [found, ...this.#kept.filter((each) => each !== found)].slice(0, this.#count);
    return found.raster;
  }

  clear(): void {
    this.#kept = [];
  }
}
