import type { Shape } from 'fabric-gaussian-blur';

export type BitmapPart = Extract<Shape, { type: 'bitmap' }>;

const decodedParts = new WeakMap<BitmapPart, Uint8Array>();

/** A bitmap shape's values, a byte each. docs/api.md describes how they are packed. */
export function valuesOf(part: BitmapPart): Uint8Array {
  const known = decodedParts.get(part);
  if (known) return known;
  const packed = atob(part.values);
  const values = new Uint8Array(part.columns * part.rows);
  for (let from = 0, to = 0; from < packed.length;) {
    const value = packed.charCodeAt(from++);
    const count = value === 0 || value === 255 ? 1 + packed.charCodeAt(from++) : 1;
    values.fill(value, to, to + count);
    to += count;
  }
  decodedParts.set(part, values);
  return values;
}
