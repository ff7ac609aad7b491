import { encodeLight, lightTables } from './kernel/srgb.js';
import { byteAt, createPixels, placed, type Patch } from './pixels.js';
import {
  around,
  between,
  bottom,
  corners,
  grow,
  intersect,
  rectOf,
  right,
  type Rect,
  type Size,
} from './rect.js';

/** How a picture is averaged over square cells, for a preview. */
export interface Reduction {
  factor: number;
  linearLight: boolean;
  /**
   * The part of the picture that counts; the rest is transparent. Without it, the edge pixels
   * repeat.
   */
  within?: Rect;
}

export const cellsOver = (rect: Rect, factor: number): Rect =>
  around(corners(rect).map(([x, y]) => [x / factor, y / factor] as const));

/**
 * The cells of a reduced picture. Its outer ring lies beyond the picture and so holds the very
 * edge pixels: `clamp` must repeat those, not the mean of the nearest cell.
 */
export const ringedCells = (picture: Rect, factor: number): Rect =>
  grow(cellsOver(picture, factor), 1, 1);

/** The cells that a band of a picture's rows gives, with its part of the ring. */
export function cellsOfBand(band: Rect, picture: Size, factor: number): Rect {
  const all = ringedCells(rectOf(picture), factor);
  const own = cellsOver(band, factor);
  const top = band.y === 0 ? all.y : own.y;
  return between(all.x, top, right(all), bottom(bottom(band) === picture.height ? all : own));
}

const CODES = Float32Array.from({ length: 256 }, (_, code) => code);

/** Averages the source over each of the `cells`, premultiplied. */
export function reduce(
  source: Patch,
  cells: Rect,
  { factor, linearLight, within }: Reduction,
): Patch {
  const reduced = placed(createPixels(cells), cells.x, cells.y);
  const decode = linearLight ? lightTables().decode : CODES;
  const counted = within ? intersect(within, source) : source;
  /** The coordinate that is read for `n`, or NaN for none. */
  const read = (n: number, start: number, end: number): number =>
    n >= start && n < end ? n : within ? NaN : n < start ? start : end - 1;
  const columns = Int32Array.from({ length: cells.width * factor }, (_, index) => {
    const x = read(cells.x * factor + index, counted.x, right(counted));
    return Number.isNaN(x) ? -1 : (x - source.x) * 4;
  });
  const sums = new Float64Array(cells.width * 4);

  for (let row = cells.y; row < bottom(cells); row++) {
    sums.fill(0);
    for (let line = 0; line < factor; line++) {
      const y = read(row * factor + line, counted.y, bottom(counted));
      if (!Number.isNaN(y))
        addRow(sums, source.data, byteAt(source, source.x, y), columns, factor, decode);
    }
    const start = byteAt(reduced, cells.x, row);
    for (let at = 0; at < sums.length; at += 4) {
      const alpha = sums[at + 3];
      if (alpha === 0) continue;
      for (let i = at; i < at + 3; i++) {
        reduced.data[start + i] = linearLight ? encodeLight(sums[i] / alpha) : sums[i] / alpha;
      }
      reduced.data[start + at + 3] = alpha / (factor * factor);
    }
  }
  return reduced;
}

function addRow(
  sums: Float64Array,
  bytes: Patch['data'],
  rowStart: number,
  columns: Int32Array,
  factor: number,
  decode: Float32Array,
): void {
  for (let cell = 0, index = 0; cell < sums.length; cell += 4) {
    let red = 0;
    let green = 0;
    let blue = 0;
    let total = 0;
    for (const end = index + factor; index < end; index++) {
      if (columns[index] < 0) continue;
      const at = rowStart + columns[index];
      const alpha = bytes[at + 3];
      red += decode[bytes[at]] * alpha;
      green += decode[bytes[at + 1]] * alpha;
      blue += decode[bytes[at + 2]] * alpha;
      total += alpha;
    }
    sums[cell] += red;
    sums[cell + 1] += green;
    sums[cell + 2] += blue;
    sums[cell + 3] += total;
  }
}
