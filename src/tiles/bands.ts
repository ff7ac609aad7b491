import { bottom, type Rect, type Size } from '../rect.js';

/** Every tile height is a multiple of this. */
export const MIN_TILE_ROWS = 64;
/** A tile's carries weigh as much as 24 of its rows: under a tenth at this height. */
const MAX_TILE_ROWS = 256;
/** A tile's size bounds a worker's scratch memory, and how long an abort takes to act. */
const MAX_TILE_PIXELS = 4_194_304;
/** Small pictures are still shared among workers. */
const MIN_TILES = 4;

/**
 * The height of a picture's tiles. It depends on the picture's size alone, so the bytes do not
 * depend on the number of workers.
 */
export function tileRows({ width, height }: Size): number {
  let rows = MAX_TILE_ROWS;
  while (rows > MIN_TILE_ROWS && (rows * width > MAX_TILE_PIXELS || rows * MIN_TILES > height)) {
    rows /= 2;
  }
  return rows;
}

/** The part of a rectangle that lies in one tile. */
export interface Band extends Rect {
  /**
   * The tile's number. In a margin it is negative above the picture, and past the last tile below.
   */
  tile: number;
}

export function bandsOf(rect: Rect, picture: Size): Band[] {
  const rows = tileRows(picture);
  const bands: Band[] = [];
  for (let y = rect.y; y < bottom(rect) && rect.width > 0;) {
    const tile = Math.floor(y / rows);
    const end = Math.min(bottom(rect), (tile + 1) * rows);
    bands.push({ tile, x: rect.x, y, width: rect.width, height: end - y });
    y = end;
  }
  return bands;
}
