// What a pane's backdrop has beyond an edge.
import type { TMat2D } from 'fabric';
import { sampleAt } from '../../src/filter/edges.js';
import type { Size } from '../../src/rect.js';
import { clamp01, smoothstep } from '../../src/selective/distance.js';
import type { Pixels } from '../../src/types.js';
import { invert } from '../fabric/matrices.js';

/**
 * The depth, in σ, of the band inside the edge that tells a backdrop picture from an object that
 * only passes the edge.
 */
const BAND_SIGMAS = 2.5;

/** The first and the end of the pixels of a row or a column that lie within the edge. */
export type SpanFinder = (axis: 'row' | 'column', index: number) => [start: number, end: number];

const wordsOf = ({ data }: Pixels): Uint32Array =>
  new Uint32Array(data.buffer, data.byteOffset, data.length / 4);

/** Moves a pixel's premultiplied value a share of the way to another's. */
function blend({ data }: Pixels, at: number, from: number, share: number): void {
  const own = (1 - share) * data[4 * at + 3];
  const other = share * data[4 * from + 3];
  for (let channel = 0; channel < 3; channel++)
    data[4 * at + channel] =
      (own * data[4 * at + channel] + other * data[4 * from + channel]) / (own + other);
  data[4 * at + 3] = own + other;
}

/**
 * Continues a picture that ends at the edge, or soon after it, by its mirror image, as CSS does.
 * `objects` is the same picture without the canvas's colour: where it is no more transparent than its
 * mirror image, the scene itself goes on.
 *
 * The mirror image counts as far as objects fill a band inside the edge: not at all up to half of it,
 * and in full when they fill it all. So nothing jumps when something moves across the edge.
 */
export function extendPastEdge(
  picture: Pixels,
  objects: Pixels,
  spanOf: SpanFinder,
  sigma: number,
): void {
  const { width, height } = picture;
  const pictures = [...new Set([picture, objects])];
  const words = pictures.map(wordsOf);
  const alphaAt = (at: number): number => objects.data[4 * at + 3];

  /**
   * Continues one row or column. `inside` is the pixel just inside the edge, `step` leads outward,
   * and `beyond` pixels lie there.
   */
  function extend(inside: number, step: number, length: number, beyond: number): void {
    const depth = Math.min(length, Math.ceil(BAND_SIGMAS * sigma) + 1);
    let sum = 0;
    let most = 0;
    for (let n = 0; beyond > 0 && n < depth; n++) {
      sum += alphaAt(inside - n * step);
      most = Math.max(most, alphaAt(inside - n * step));
    }
    const share = smoothstep(clamp01((2 * sum) / (depth * most) - 1));
    for (let n = 0; share > 0 && n < beyond; n++) {
      const at = inside + (n + 1) * step;
      const from = inside - sampleAt('mirror', n, length) * step;
      if (alphaAt(at) >= alphaAt(from)) continue;
      if (share < 1) for (const each of pictures) blend(each, at, from, share);
      else for (const each of words) each[at] = each[from];
    }
  }

  for (const axis of ['row', 'column'] as const) {
    const isRow = axis === 'row';
    const step = isRow ? 1 : width;
    const count = isRow ? width : height;
    for (let index = 0; index < (isRow ? height : width); index++) {
      const first = isRow ? index * width : index;
      const [start, end] = spanOf(axis, index);
      if (end <= start) continue;
      extend(first + start * step, -step, end - start, start);
      extend(first + (end - 1) * step, step, end - start, count - end);
    }
  }
}

/**
 * Replaces all that is not wholly within a box by the box's mirror image. `matrix` is from the
 * box's centre to the pixels.
 */
export function mirrorAtBox(picture: Pixels, box: Size, matrix: TMat2D): void {
  const { width, height } = picture;
  const words = wordsOf(picture);
  const [a, b, c, d, e, f] = matrix;
  const inverse = invert(matrix);
  // A pixel's extent along each axis of the box, less what rounding in the matrix adds.
  const pixelU = 0.999 * (Math.abs(inverse[0]) + Math.abs(inverse[2]));
  const pixelV = 0.999 * (Math.abs(inverse[1]) + Math.abs(inverse[3]));
  function reflect(place: number, side: number, pixel: number): number {
    const phase = Math.abs(place + side / 2) % (2 * side);
    const limit = Math.max(0, side / 2 - pixel);
    return Math.max(-limit, Math.min(limit, side / 2 - Math.abs(phase - side)));
  }
  for (let y = 0.5, at = 0; y < height; y++) {
    for (let x = 0.5; x < width; x++, at++) {
      const u = inverse[0] * x + inverse[2] * y + inverse[4];
      const v = inverse[1] * x + inverse[3] * y + inverse[5];
      if (2 * Math.abs(u) + pixelU <= box.width && 2 * Math.abs(v) + pixelV <= box.height) continue;
      const insideU = reflect(u, box.width, pixelU);
      const insideV = reflect(v, box.height, pixelV);
      const column = Math.max(0, Math.min(width - 1, Math.floor(a * insideU + c * insideV + e)));
      const row = Math.max(0, Math.min(height - 1, Math.floor(b * insideU + d * insideV + f)));
      words[at] = words[row * width + column];
    }
  }
}
