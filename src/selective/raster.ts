import { bottom, contains, intersect, isEmpty, right, type Rect } from '../rect.js';
import { BLOCK, type Field } from './field.js';

const LARGEST_SQUARE = 256;
/** Below this cost, simplifying a field takes longer than asking it for each pixel. */
const CHEAP = 6;
/** The same holds for a square below this side. */
const SMALLEST_SQUARE = 4;

/** A field's values at the pixels of a rectangle, in square blocks, row by row. */
export interface Raster extends Rect {
  columns: number;
  low: Float32Array;
  high: Float32Array;
  /** Each pixel's value, only for the blocks that vary. */
  values: (Float32Array | undefined)[];
}

/**
 * Samples a field over a rectangle. Without `withValues` the raster has only each block's bounds,
 * which may be wider than its values. `reuse` is a raster of the same rectangle, which is right
 * outside its `stale` part.
 */
export function rasterise(
  root: Field,
  rect: Rect,
  withValues = true,
  reuse?: { raster: Raster; stale: Rect },
): Raster {
  const columns = Math.ceil(rect.width / BLOCK);
  const count = columns * Math.ceil(rect.height / BLOCK);
  const low = reuse?.raster.low.slice() ?? new Float32Array(count);
  const high = reuse?.raster.high.slice() ?? new Float32Array(count);
  const values =
    reuse?.raster.values.slice() ?? new Array<Float32Array | undefined>(count).fill(undefined);
  const square = new Float64Array(BLOCK * BLOCK);
  let room = new Float32Array(0);

  function split(field: Field, x: number, y: number, side: number, block?: Float32Array): void {
    const half = side / 2;
    for (let quarter = 0; quarter < 4; quarter++)
      visit(field, x + half * (quarter & 1), y + half * (quarter >> 1), half, block);
  }

  function fillPixels(field: Field, x: number, y: number, side: number, block: Float32Array): void {
    if (field.cost > CHEAP && side > SMALLEST_SQUARE) return split(field, x, y, side, block);
    field.fill(square, rect.x + x + 0.5, rect.y + y + 0.5, side);
    for (let row = 0, first = (y % BLOCK) * BLOCK + (x % BLOCK); row < side; row++, first += BLOCK)
      for (let column = 0; column < side; column++)
        block[first + column] = square[row * side + column];
  }

  function fillBlock(field: Field, x: number, y: number): void {
    if (room.length === 0) room = new Float32Array(64 * BLOCK * BLOCK);
    const block = room.subarray(0, BLOCK * BLOCK);
    fillPixels(field, x, y, BLOCK, block);
    let least = Infinity;
    let most = -Infinity;
    for (let at = 0; at < block.length; at++) {
      if (block[at] < least) least = block[at];
      if (block[at] > most) most = block[at];
    }
    const index = (y / BLOCK) * columns + x / BLOCK;
    low[index] = least;
    high[index] = most;
    values[index] = least === most ? undefined : block;
    if (least < most) room = room.subarray(block.length);
  }

  /** Samples one square of the quadtree. `x` and `y` are from the rectangle's top left. */
  function visit(outer: Field, x: number, y: number, side: number, block?: Float32Array): void {
    if (!block && (x >= rect.width || y >= rect.height)) return;
    if (
      !block &&
      reuse &&
      isEmpty(intersect({ x: rect.x + x, y: rect.y + y, width: side, height: side }, reuse.stale))
    )
      return;
    // The slack keeps the bounds true whatever the rounding.
    const field = outer.within(rect.x + x + side / 2, rect.y + y + side / 2, side / 2 - 0.499);
    if (block) return fillPixels(field, x, y, side, block);
    if (field.low < field.high && side > BLOCK) return split(field, x, y, side);
    if (field.low < field.high && withValues) return fillBlock(field, x, y);
    const across = Math.min(side / BLOCK, columns - x / BLOCK);
    for (let row = y; row < Math.min(y + side, rect.height); row += BLOCK) {
      const first = (row / BLOCK) * columns + x / BLOCK;
      low.fill(field.low, first, first + across);
      high.fill(field.high, first, first + across);
      values.fill(undefined, first, first + across);
    }
  }

  for (let y = 0; y < rect.height; y += LARGEST_SQUARE)
    for (let x = 0; x < rect.width; x += LARGEST_SQUARE) visit(root, x, y, LARGEST_SQUARE);
  return {
    x: rect.x,
    y: rect.y,
    width: rect.width,
    height: rect.height,
    columns,
    low,
    high,
    values,
  };
}

/** Writes the raster's values to floats that stand for `place`, and 0 where it has none. */
export function copyRaster(raster: Raster, to: Float32Array, place: Rect, within = place): void {
  const { columns, low, values } = raster;
  const part = intersect(raster, within);
  if (!contains(raster, within)) to.fill(0, 0, place.width * place.height);
  const end = right(part) - raster.x;
  for (let y = part.y; y < bottom(part); y++) {
    const row = y - raster.y;
    const first = Math.floor(row / BLOCK) * columns;
    const start = (y - place.y) * place.width + raster.x - place.x;
    for (let x = part.x - raster.x; x < end;) {
      let index = first + Math.floor(x / BLOCK);
      const block = values[index];
      const value = low[index];
      const inBlock = (row % BLOCK) * BLOCK - (index - first) * BLOCK;
      // Blocks of one value are filled together.
      while (
        !block &&
        (index + 1 - first) * BLOCK < end &&
        !values[index + 1] &&
        low[index + 1] === value
      )
        index++;
      const next = Math.min(end, (index + 1 - first) * BLOCK);
      if (block) for (; x < next; x++) to[start + x] = block[inBlock + x];
      else to.fill(value, start + x, start + next);
      x = next;
    }
  }
}
