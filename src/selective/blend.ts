import { MIXED_WIDTH } from '../kernel/layout.js';
import { copyPatch, type Patch } from '../pixels.js';
import { between, bottom, intersect, right, union, type Rect } from '../rect.js';
import { BLOCK, constant } from './field.js';
import { focusPositions } from './focus.js';
import type { Span } from './mix.js';
import { rasterise, type Raster } from './raster.js';

type Shared = Pick<Span, 'target' | 'focus' | 'levelCount' | 'dither'>;
/** What a block needs of a blurred level: nothing, its pixels as they are, or a weighted mix. */
type Use = 'none' | 'copy' | 'mix';

/**
 * Blends blurred levels into a target that starts as the source. Levels come from the smallest up.
 */
export class Blender {
  readonly #coverage: Raster;
  /** The focus's position among the levels, as the bounds of each block only. */
  readonly #positions: Raster;
  readonly #shared: Shared;
  readonly #mix: (span: Span) => void;

  constructor(shared: Shared, coverage: Raster, mix: (span: Span) => void) {
    const { focus, levelCount } = shared;
    this.#coverage = coverage;
    this.#positions = rasterise(
      focus ? focusPositions(focus, levelCount) : constant(1),
      coverage,
      false,
    );
    this.#shared = shared;
    this.#mix = mix;
  }

  /**
   * Rectangles around the blocks that use a level, from left to right, at least `gap` pixels apart.
   */
  usedParts(level: number, gap: number): Rect[] {
    const raster = this.#coverage;
    const parts: Rect[] = [];
    for (let column = 0; column < raster.columns; column++) {
      let first = Infinity;
      let last = -1;
      for (let row = 0; row * BLOCK < raster.height; row++) {
        if (this.#useOf(level, row * raster.columns + column) === 'none') continue;
        first = Math.min(first, row);
        last = row;
      }
      if (last < 0) continue;
      const x = raster.x + column * BLOCK;
      const used = between(x, raster.y + first * BLOCK, x + BLOCK, raster.y + (last + 1) * BLOCK);
      const before = parts.at(-1);
      if (!before || x - right(before) >= gap) parts.push(used);
      else parts[parts.length - 1] = union(before, used);
    }
    return parts.map((part) => intersect(part, raster));
  }

  /** Blends in blurred rows, as far as they lie `within` one of the level's used parts. */
  blend(level: number, blurred: Patch, within: Rect): void {
    const raster = this.#coverage;
    const rect = intersect(blurred, within);
    const firstColumn = Math.floor((rect.x - raster.x) / BLOCK);
    const endColumn = Math.ceil((right(rect) - raster.x) / BLOCK);
    for (let y = rect.y, end; y < bottom(rect); y = end) {
      const row = Math.floor((y - raster.y) / BLOCK);
      const first = row * raster.columns;
      end = Math.min(bottom(rect), raster.y + (row + 1) * BLOCK);
      for (let column = firstColumn; column < endColumn;) {
        const start = column;
        const use = this.#useOf(level, first + start);
        const limit = use === 'mix' ? Math.min(endColumn, start + MIXED_WIDTH / BLOCK) : endColumn;
        let isCovered = true;
        for (; column < limit && this.#useOf(level, first + column) === use; column++)
          isCovered &&= raster.low[first + column] === 1;
        if (use === 'none') continue;
        const part = intersect(
          between(raster.x + start * BLOCK, y, raster.x + column * BLOCK, end),
          rect,
        );
        const { target, focus, levelCount, dither } = this.#shared;
        const coverage = isCovered ? undefined : raster;
        if (use === 'copy') copyPatch(blurred, target, part);
        else
          this.#mix({
            x: part.x,
            y,
            width: part.width,
            height: end - y,
            blurred,
            target,
            level,
            levelCount,
            coverage,
            focus,
            dither,
          });
      }
    }
  }

  #useOf(level: number, block: number): Use {
    const low = this.#positions.low[block];
    const high = this.#positions.high[block];
    if (this.#coverage.high[block] === 0 || high <= level || low >= level + 2) return 'none';
    return this.#coverage.low[block] === 1 && low >= level + 1 && high < level + 2 ? 'copy' : 'mix';
  }
}
