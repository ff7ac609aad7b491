// Questions about the shape of an area.
import type { Box } from 'fabric-gaussian-blur';
import { boundsOf, isBox, type Part } from './area.js';
import type { Point } from './geometry.js';
import { isInBox, rasterise, SIDE } from './raster.js';

export function overlap(one: Part[], other: Part[]): boolean {
  const a = boundsOf(one);
  const b = boundsOf(other);
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  if (!(width > 0 && height > 0)) return false;
  const common = { x, y, width, height };
  const others = rasterise(other, common);
  return rasterise(one, common).some((isCovered, cell) => isCovered && others[cell]);
}

export const containsPoint = (area: Part[], { x, y }: Point): boolean =>
  overlap(area, [{ type: 'rect', x: x - 0.5, y: y - 0.5, width: 1, height: 1 }]);

const cornersOf = ({ x, y, width, height }: Box): Point[] => [
  { x, y },
  { x: x + width, y },
  { x, y: y + height },
  { x: x + width, y: y + height },
];

/** Whether all of a part lies within the area. */
export function containsPart(area: Part[], part: Part): boolean {
  const bounds = boundsOf([part]);
  const [first] = area;
  // Most hides are one box. That is convex, so four corners can spare the slow raster.
  const isOneBox = area.length === 1 && isBox(first) && !first.erase;
  if (isOneBox && cornersOf(bounds).every((corner) => isInBox(first, corner, 0))) return true;
  if (!overlap(area, [part])) return false;
  const ofArea = rasterise(area, bounds);
  return rasterise([part], bounds).every((isCovered, cell) => !isCovered || ofArea[cell]);
}

/** The side of the largest square that fits into the area. */
export function thicknessOf(area: Part[]): number {
  const bounds = boundsOf(area);
  const length = Math.max(bounds.width, bounds.height);
  // For each cell, the side of the largest square that ends there.
  const sides: number[] = [];
  rasterise(area, { ...bounds, width: length, height: length }).forEach((isCovered, cell) => {
    const before = [cell - 1, cell - SIDE, cell - SIDE - 1].map((other) => sides[other] ?? 0);
    sides[cell] = isCovered ? 1 + (cell % SIDE ? Math.min(...before) : 0) : 0;
  });
  return (Math.max(...sides) * length) / SIDE;
}
