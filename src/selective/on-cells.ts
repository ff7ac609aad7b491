// A mask and a focus for a reduced picture. A cell is the mean of many pixels, so blurring only a
// share of it would keep the rest of what is to be hidden. Each cell is therefore blurred as much
// as its most blurred pixel is, which also keeps a shape that is thinner than a cell.
import { derivedValues } from '../memo.js';
import type { Box, Focus, Mask } from '../types.js';
import { decoded, encodeValues, type Bitmap } from './bitmap.js';
import { maskAsText, type OutsetShape } from './mask.js';

/**
 * With `isolate`, this little of every cell feeds the blur, so that a thin shape has something to
 * take.
 */
const LEAST_WEIGHT = 0.001;

/** In cells: how far the centre of a cell's corner pixel lies from its own. */
const reachOf = (factor: number): number => Math.SQRT1_2 * (1 - 1 / factor);

/**
 * Max or min pooling along each row, down to `count` values. The result is transposed, so a second
 * call pools the columns.
 */
function poolRows(
  values: Uint8Array | Uint8ClampedArray,
  columns: number,
  count: number,
  reach: number,
  pick: (a: number, b: number) => number,
): Uint8ClampedArray {
  const rows = values.length / columns;
  const pooled = new Uint8ClampedArray(count * rows);
  const step = columns / count;
  for (let row = 0; row < rows; row++) {
    for (let place = 0; place < count; place++) {
      // A step on each side, because a value is interpolated between its two neighbours.
      const first = Math.max(0, Math.floor((place - 0.5) * step - reach));
      const end = Math.min(columns, Math.ceil((place + 1.5) * step + reach));
      let value = values[row * columns + first];
      for (let at = first + 1; at < end; at++) value = pick(value, values[row * columns + at]);
      pooled[place * rows + row] = value;
    }
  }
  return pooled;
}

const pooledValues = derivedValues<string>();

/**
 * A bitmap that is finer than the cells would be sampled at their centres alone, so it is dilated
 * or eroded.
 */
function pool(shape: Bitmap, grows: boolean): Bitmap {
  const perCellX = shape.columns / shape.width;
  const perCellY = shape.rows / shape.height;
  if (!(Math.max(perCellX, perCellY) > 0.5) || !Number.isFinite(perCellX + perCellY)) return shape;
  const columns = Math.min(shape.columns, Math.ceil(2 * shape.width));
  const rows = Math.min(shape.rows, Math.ceil(2 * shape.height));
  const source = decoded(shape);
  const values = pooledValues(source, [perCellX, perCellY, grows], () => {
    const pick = grows ? Math.max : Math.min;
    const across = poolRows(source.bytes as Uint8Array, shape.columns, columns, perCellX / 2, pick);
    return encodeValues(poolRows(across, shape.rows, rows, perCellY / 2, pick));
  });
  return { ...shape, columns, rows, values };
}

/**
 * An ellipse that lies `inset` or more within this one. Its distance field is too rough inside for
 * an outset.
 */
function shrunk({ x, y, width, height }: Box, inset: number): Box {
  const lost = Math.min(1, (2 * inset) / Math.min(width, height));
  return {
    x: x + (lost * width) / 2,
    y: y + (lost * height) / 2,
    width: (1 - lost) * width,
    height: (1 - lost) * height,
  };
}

/**
 * Adapts a mask that is already scaled to cells. Shapes that add blur grow, and those that take it
 * away shrink.
 */
export function maskOnCells(mask: Mask, factor: number): Mask {
  const shapes = mask.shapes.map((shape): OutsetShape => {
    const grows = !!shape.erase === !!mask.invert;
    // A border is at least a cell wide, and the part of that which the shape did not have must lie
    // outside.
    const widening = Math.max(0, 1 - (shape.feather ?? 0));
    const share = shape.featherOutward ? Number(!grows) : 0.5;
    const outset = (reachOf(factor) + share * widening) * (grows ? 1 : -1);
    if (shape.type === 'ellipse' && !grows) return { ...shape, ...shrunk(shape, -outset) };
    return { ...(shape.type === 'bitmap' ? pool(shape, grows) : shape), outset };
  });
  return { ...mask, shapes };
}

/**
 * The mask of what feeds an isolated blur. It is not grown, which would give the subject a halo.
 */
export const weightsOnCells = (mask: Mask): string => maskAsText({ ...mask, least: LEAST_WEIGHT });

/**
 * Adapts a focus that is already scaled to cells. A sharp zone that is too thin to show is left
 * out.
 */
export function focusOnCells(focus: Focus, factor: number): Focus | undefined {
  const inset = reachOf(factor) + Math.max(0, 1 - focus.falloff);
  const thickness = focus.type === 'band' ? focus.height : Math.min(focus.width, focus.height);
  if (thickness < 2 * inset) return focus.falloff < 2 ? undefined : focus;
  const width = Math.max(0, focus.width - 2 * inset);
  const height = focus.height - 2 * inset;
  return { ...focus, x: focus.x + (focus.width - width) / 2, y: focus.y + inset, width, height };
}
