import { util, type TMat2D } from 'fabric';
import { around, corners, type Rect, type Size } from '../../src/rect.js';

export const multiply = (...matrices: TMat2D[]): TMat2D =>
  util.multiplyTransformMatrixArray(matrices);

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
