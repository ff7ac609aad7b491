// A shape from an array of coverage. Its `values` are one byte each, row by row, in base64, and a
// 0 or a 255 is followed by the number of times that it repeats.
import { checkInteger, mustBe } from '../check.js';
import { recentValues } from '../memo.js';
import type { Shape } from '../types.js';
import { frameOfBox, segmentOf, type Border, type Segment } from './distance.js';
import type { Field } from './field.js';

export const MAX_BITMAP_SIDE = 4096;
/** A feather follows the outline at half coverage, which in noise would be everywhere. */
const MAX_OUTLINE_STEPS = 100_000;
/** Searching more values than this for their bounds costs more than it saves. */
const MAX_SEARCHED = 1024;

export type Bitmap = Extract<Shape, { type: 'bitmap' }>;

const isRepeated = (byte: number): boolean => byte === 0 || byte === 255;

/**
 * Base64 is made and read in pieces of this many characters, so that no copy of it all is needed.
 */
const PIECE = 16_384;

export function encodeValues(bytes: Uint8ClampedArray): string {
  const packed = [] as number[];
  const size = (PIECE / 4) * 3;
  let text = '';
  for (let at = 0; at < bytes.length;) {
    const byte = bytes[at++];
    let repeats = 0;
    for (; isRepeated(byte) && repeats < 255 && bytes[at] === byte; at++) repeats++;
    packed.push(byte);
    if (isRepeated(byte)) packed.push(repeats);
    if (packed.length >= size) text += btoa(String.fromCharCode(...packed.splice(0, size)));
  }
  return text + btoa(String.fromCharCode(...packed));
}

interface Decoded {
  /** The values. Absent unless the text holds exactly columns × rows of them. */
  bytes?: Uint8Array;
  /** How often neighbours lie on different sides of half coverage. */
  steps: number;
}

function decodeBitmap(text: string, columns: number, rows: number): Decoded {
  const bytes = new Uint8Array(columns * rows);
  const isBase64 = /^[A-Za-z0-9+/]*={0,2}$/.test(text) && text.length % 4 === 0;
  let length = 0;
  let steps = 0;
  let repeated = -1;
  for (let from = 0; isBase64 && from < text.length && length <= bytes.length; from += PIECE) {
    const packed = atob(text.slice(from, from + PIECE));
    for (let at = 0; at < packed.length; at++) {
      const byte = packed.charCodeAt(at);
      if (repeated >= 0) bytes.fill(repeated, length, (length += byte));
      else bytes[length++] = byte;
      repeated = repeated < 0 && isRepeated(byte) ? byte : -1;
    }
  }
  for (let at = columns; at < bytes.length; at++)
    steps += ((bytes[at] ^ bytes[at - 1]) >> 7) + ((bytes[at] ^ bytes[at - columns]) >> 7);
  return { bytes: length === bytes.length && repeated < 0 ? bytes : undefined, steps };
}

const recent = recentValues<Map<string, Decoded>>(16);

export function decoded({
  values,
  columns,
  rows,
}: Pick<Bitmap, 'values' | 'columns' | 'rows'>): Decoded {
  const bySize = recent(values, () => new Map());
  const size = `${columns} ${rows}`;
  const result = bySize.get(size) ?? decodeBitmap(values, columns, rows);
  bySize.set(size, result);
  return result;
}

export function checkBitmap(
  name: string,
  shape: Record<string, unknown>,
  feather: number,
): Pick<Bitmap, 'values' | 'columns' | 'rows'> {
  const columns = checkInteger(`${name}.columns`, shape.columns, 1, MAX_BITMAP_SIDE);
  const rows = checkInteger(`${name}.rows`, shape.rows, 1, MAX_BITMAP_SIDE);
  const { values } = shape;
  const wrong = (): string =>
    mustBe(`${name}.values`, `${columns} × ${rows} values as bitmapShape writes them`, values);
  if (typeof values !== 'string') throw new TypeError(wrong());
  const { bytes, steps } = decoded({ values, columns, rows });
  if (!bytes) throw new RangeError(wrong());
  if (feather > 0 && steps > MAX_OUTLINE_STEPS) {
    const limit = `at most ${MAX_OUTLINE_STEPS} steps long to take a feather`;
    throw new RangeError(mustBe(`the outline of ${name}`, limit, steps));
  }
  return { columns, rows, values };
}

const clampIndex = (n: number, count: number): number => Math.min(count - 1, Math.max(0, n));

/** Where a point of the picture lies among the values, whose centres are at whole numbers. */
function placesIn(shape: Bitmap): Record<'columnAt' | 'rowAt', (x: number, y: number) => number> {
  const { x: centreX, y: centreY, cos, sin } = frameOfBox(shape);
  const { columns, rows, width, height } = shape;
  return {
    columnAt: (x, y) =>
      ((x - centreX) * cos + (y - centreY) * sin) * (columns / width) + (columns - 1) / 2,
    rowAt: (x, y) => ((y - centreY) * cos - (x - centreX) * sin) * (rows / height) + (rows - 1) / 2,
  };
}

/** The values stretched over the box, bilinearly. Beyond the box the outermost ones go on. */
export function bitmapValues(shape: Bitmap): Field {
  const { columns, rows } = shape;
  const bytes = decoded(shape).bytes as Uint8Array;
  const { cos, sin } = frameOfBox(shape);
  const { columnAt, rowAt } = placesIn(shape);
  const perX = columns / shape.width;
  const perY = rows / shape.height;

  function fill(values: Float64Array, x: number, y: number, side: number): void {
    for (let row = 0, at = 0; row < side; row++) {
      for (let column = 0; column < side; column++, at++) {
        const u = clampIndex(columnAt(x + column, y + row), columns);
        const v = clampIndex(rowAt(x + column, y + row), rows);
        const first = (v | 0) * columns + (u | 0);
        const across = u - (u | 0);
        const down = v - (v | 0);
        const next = across > 0 ? first + 1 : first;
        const below = down > 0 ? columns : 0;
        const upper = bytes[first] + across * (bytes[next] - bytes[first]);
        const lower = bytes[first + below] + across * (bytes[next + below] - bytes[first + below]);
        values[at] = (upper + down * (lower - upper)) / 255;
      }
    }
  }

  function within(x: number, y: number, half: number): Field {
    const spread = half * (Math.abs(cos) + Math.abs(sin));
    const span = (centre: number, reach: number, count: number): number[] =>
      [Math.floor(centre - reach), Math.ceil(centre + reach)].map((n) => clampIndex(n, count));
    const [left, right] = span(columnAt(x, y), spread * perX, columns);
    const [top, bottom] = span(rowAt(x, y), spread * perY, rows);
    if ((right - left + 1) * (bottom - top + 1) > MAX_SEARCHED) return whole;
    let low = 255;
    let high = 0;
    for (let row = top; row <= bottom; row++) {
      for (let index = row * columns + left; index <= row * columns + right; index++) {
        low = Math.min(low, bytes[index]);
        high = Math.max(high, bytes[index]);
      }
    }
    return { low: low / 255, high: high / 255, cost: 1, fill, within };
  }
  const whole = { low: 0, high: 1, cost: 1, fill, within };
  return whole;
}

/**
 * The outline at half coverage, by marching squares. Unless it is `closed`, it does not run along
 * the box, so that a subject which the picture's border cuts off is not feathered there.
 */
export function bitmapOutline(shape: Bitmap, closed: boolean): Border {
  const { columns, rows } = shape;
  const bytes = decoded(shape).bytes as Uint8Array;
  const { x: centreX, y: centreY, cos, sin } = frameOfBox(shape);
  const { columnAt, rowAt } = placesIn(shape);
  const valueAt = (u: number, v: number): number => {
    const column = clampIndex(u, columns);
    const row = clampIndex(v, rows);
    return (closed && (column !== u || row !== v) ? 0 : bytes[row * columns + column]) - 127.5;
  };

  /** The ends of the chords, two each, in the square from the value at (u, v) to the next ones. */
  function chordsAt(u: number, v: number): number[][] {
    const a = valueAt(u, v);
    const b = valueAt(u + 1, v);
    const c = valueAt(u, v + 1);
    const d = valueAt(u + 1, v + 1);
    if (a * b > 0 && a * c > 0 && a * d > 0) return [];
    return [
      a * b < 0 && [u + a / (a - b), v],
      a * c < 0 && [u, v + a / (a - c)],
      b * d < 0 && [u + 1, v + b / (b - d)],
      c * d < 0 && [u + c / (c - d), v + 1],
    ].filter((end) => end !== false);
  }

  function toPicture([u, v]: number[]): number[] {
    const x = shape.width * ((u + 0.5) / columns - 0.5);
    const y = shape.height * ((v + 0.5) / rows - 0.5);
    return [centreX + x * cos - y * sin, centreY + x * sin + y * cos];
  }

  /**
   * Tests a point against the chords, not the values, so that a square which no chord touches lies
   * wholly on one side.
   */
  function isInside(x: number, y: number): boolean {
    const u = columnAt(x, y);
    const v = rowAt(x, y);
    const left = Math.floor(u);
    const top = Math.floor(v);
    const ends = chordsAt(left, top);
    let inside = valueAt(left, top) > 0;
    for (let n = 0; n < ends.length; n += 2) {
      const chord = segmentOf(ends[n], ends[n + 1]);
      const sideOf = (s: number, t: number): boolean =>
        (s - chord.x) * chord.dy > (t - chord.y) * chord.dx;
      if (sideOf(u, v) !== sideOf(left, top)) inside = !inside;
    }
    return inside;
  }

  const segments: Segment[] = [];
  for (let v = -1; v < rows; v++) {
    for (let u = -1; u < columns; u++) {
      const ends = chordsAt(u, v);
      for (let n = 0; n < ends.length; n += 2)
        segments.push(segmentOf(toPicture(ends[n]), toPicture(ends[n + 1])));
    }
  }
  return { segments, isInside };
}
