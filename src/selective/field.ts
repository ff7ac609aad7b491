// Most pixels of a mask are wholly in or out. A field knows its bounds over a square, so only the
// squares in which it varies need each pixel's value, and only from the shapes that matter there.

/** The side of a raster's blocks. */
export const BLOCK = 16;

/** A value at each point, between `low` and `high`. */
export interface Field {
  low: number;
  high: number;
  /** About how many distances a value takes. */
  cost: number;
  /**
   * Writes `side` × `side` values, a pixel apart from (x, y) on. A call for each would cost more
   * than the value.
   */
  fill(values: Float64Array, x: number, y: number, side: number): void;
  /** The same field, simplified for the points within `half` of (x, y) along both axes. */
  within(x: number, y: number, half: number): Field;
}

export function constant(value: number): Field {
  const fill: Field['fill'] = (values, _x, _y, side) => void values.fill(value, 0, side * side);
  const field: Field = { low: value, high: value, cost: 0, fill, within: () => field };
  return field;
}

const bounds = new Float64Array(2);

export function valueAt(field: Field, x: number, y: number): number {
  field.fill(bounds, x, y, 1);
  return bounds[0];
}

/**
 * Applies a function to a field. `change` rewrites the first `count` values in place, and must be
 * monotonic, so that it maps bounds to bounds.
 */
export function mapField(
  field: Field,
  change: (values: Float64Array, count: number) => void,
): Field {
  bounds[0] = field.low;
  bounds[1] = field.high;
  change(bounds, 2);
  const a = bounds[0];
  const b = bounds[1];
  if (a === b) return constant(a);
  return {
    low: Math.min(a, b),
    high: Math.max(a, b),
    cost: field.cost,
    fill(values, x, y, side) {
      field.fill(values, x, y, side);
      change(values, side * side);
    },
    within: (x, y, half) => mapField(field.within(x, y, half), change),
  };
}

/** A field that raises the value before it to its own, or with `lowers` limits it to its own. */
export interface FieldLayer {
  field: Field;
  lowers: boolean;
}

/** Scratch memory: one square for each depth to which stacks are nested. */
const spareSquares: Float64Array[] = [];

/**
 * Combines the layers in order, starting from 0. Layers that cannot change the result are left out.
 */
export function stack(all: FieldLayer[]): Field {
  const shown: FieldLayer[] = [];
  for (let index = all.length - 1, floor = 0, ceiling = 1; index >= 0; index--) {
    const { field, lowers } = all[index];
    if (lowers ? field.low >= ceiling : field.high <= floor) continue;
    shown.push(all[index]);
    if (lowers) ceiling = Math.min(ceiling, field.high);
    else floor = Math.max(floor, field.low);
  }
  let low = 0;
  let high = 0;
  let cost = 0;
  const layers = shown.reverse().filter(({ field, lowers }) => {
    if (lowers ? field.low >= high : field.high <= low) return false;
    const pick = lowers ? Math.min : Math.max;
    low = pick(low, field.low);
    high = pick(high, field.high);
    cost += field.cost;
    return true;
  });
  if (low === high) return constant(low);
  if (layers.length === 1) return layers[0].field;
  return {
    low,
    high,
    cost,
    fill(values, x, y, side) {
      const own = spareSquares.pop() ?? new Float64Array(BLOCK * BLOCK);
      values.fill(0, 0, side * side);
      for (const { field, lowers } of layers) {
        field.fill(own, x, y, side);
        for (let at = 0; at < side * side; at++)
          if (own[at] < values[at] === lowers) values[at] = own[at];
      }
      spareSquares.push(own);
    },
    within: (x, y, half) =>
      stack(layers.map(({ field, lowers }) => ({ field: field.within(x, y, half), lowers }))),
  };
}
