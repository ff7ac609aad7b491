export interface Size {
  width: number;
  height: number;
}

export interface Rect extends Size {
  x: number;
  y: number;
}

export const rectOf = ({ width, height }: Size): Rect => ({ x: 0, y: 0, width, height });

export const right = (rect: Rect): number => rect.x + rect.width;

export const bottom = (rect: Rect): number => rect.y + rect.height;

export const isEmpty = (size: Size): boolean => size.width <= 0 || size.height <= 0;

export const pixelCount = (size: Size): number => size.width * size.height;

export const sameSize = (a: Size, b: Size): boolean => a.width === b.width && a.height === b.height;

export function between(left: number, top: number, farX: number, farY: number): Rect {
  return { x: left, y: top, width: Math.max(0, farX - left), height: Math.max(0, farY - top) };
}

export function intersect(a: Rect, b: Rect): Rect {
  return between(
    Math.max(a.x, b.x),
    Math.max(a.y, b.y),
    Math.min(right(a), right(b)),
    Math.min(bottom(a), bottom(b)),
  );
}

/** The smallest rectangle around both. */
export function union(a: Rect, b: Rect): Rect {
  if (isEmpty(a) || isEmpty(b)) return isEmpty(a) ? b : a;
  return between(
    Math.min(a.x, b.x),
    Math.min(a.y, b.y),
    Math.max(right(a), right(b)),
    Math.max(bottom(a), bottom(b)),
  );
}

export function grow(rect: Rect, x: number, y: number): Rect {
  return between(rect.x - x, rect.y - y, right(rect) + x, bottom(rect) + y);
}

export function contains(outer: Rect, inner: Rect): boolean {
  return (
    inner.x >= outer.x &&
    inner.y >= outer.y &&
    right(inner) <= right(outer) &&
    bottom(inner) <= bottom(outer)
  );
}

/** The smallest rectangle of whole pixels around the points. */
export function around(points: Iterable<readonly [number, number]>): Rect {
  let left = Infinity;
  let top = Infinity;
  let farX = -Infinity;
  let farY = -Infinity;
  for (const [x, y] of points) {
    left = Math.min(left, x);
    top = Math.min(top, y);
    farX = Math.max(farX, x);
    farY = Math.max(farY, y);
  }
  if (left > farX) return between(0, 0, 0, 0);
  return between(Math.floor(left), Math.floor(top), Math.ceil(farX), Math.ceil(farY));
}

export function corners(rect: Rect): [number, number][] {
  return [rect.x, right(rect)].flatMap((x): [number, number][] => [
    [x, rect.y],
    [x, bottom(rect)],
  ]);
}
