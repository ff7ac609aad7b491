import { util, type TMat2D } from 'fabric';
import { around, between, corners, type Rect, type Size } from '../../src/rect.js';

export const compose = (...matrices: TMat2D[]): TMat2D =>
  matrices.reduceRight((product, matrix) => util.multiplyTransformMatrices(matrix, product));

export const invert = (matrix: TMat2D): TMat2D => util.invertTransform(matrix);

export const shift = (x: number, y: number): TMat2D => [1, 0, 0, 1, x, y];

export const scaling = (scale: number): TMat2D => [scale, 0, 0, scale, 0, 0];

export function matrixOf(context: CanvasRenderingContext2D): TMat2D {
  const { a, b, c, d, e, f } = context.getTransform();
  return [a, b, c, d, e, f];
}

export const cornersUnder = ([a, b, c, d, e, f]: TMat2D, rect: Rect): [number, number][] =>
  corners(rect).map(([x, y]) => [a * x + c * y + e, b * x + d * y + f]);

/** The whole pixels around a transformed rectangle. */
export const boundsUnder = (matrix: TMat2D, rect: Rect): Rect => around(cornersUnder(matrix, rect));

/** The whole pixels within the bounds of a transformed rectangle. */
export function insideUnder(matrix: TMat2D, rect: Rect): Rect {
  const [xs, ys] = [0, 1].map((axis) => cornersUnder(matrix, rect).map((point) => point[axis]));
  // The slack absorbs rounding in the matrix.
  const [left, top] = [xs, ys].map((all) => Math.ceil(Math.min(...all) - 1e-6));
  const [farX, farY] = [xs, ys].map((all) => Math.floor(Math.max(...all) + 1e-6));
  return between(left, top, farX, farY);
}

/** An object's box in its own units, whose origin is its centre. */
export const boxOf = ({ width, height }: Size): Rect => ({
  x: -width / 2,
  y: -height / 2,
  width,
  height,
});

/** A rectangle as the canvas API takes it. */
export const sidesOf = (rect: Rect): [number, number, number, number] => [
  rect.x,
  rect.y,
  rect.width,
  rect.height,
];
