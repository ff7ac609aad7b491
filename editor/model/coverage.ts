// Questions about the shape of an area.
import { boundsOf, type Part } from './area.js';
import type { Point } from './geometry.js';
import { cellsIn, RASTER_SIDE } from './raster.js';

export function overlap(one: Part[], other: Part[]): boolean {
  const a = boundsOf(one);
  const b = boundsOf(other);
  const x = Math.max(a.x, b.x);
  const y = Math.max(a.y, b.y);
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  if (!(width > 0 && height > 0)) return false;
  const common = { x, y, width, height };
  const others = cellsIn(other, common);
  return cellsIn(one, common).some((isCovered, cell) => isCovered && others[cell]);
}

export const containsPoint = (area: Part[], { x, y }: Point): boolean =>
  overlap(area, [{ type: 'rect', x: x - 0.5, y: y - 0.5, width: 1, height: 1 }]);

/** The side of the largest square that fits into the area. */
export function thicknessOf(area: Part[]): number {
  const bounds = boundsOf(area);
  const length = Math.max(bounds.width, bounds.height);
  // For each cell, the side of the largest square that ends there.
  const sides: number[] = [];
  cellsIn(area, { ...bounds, width: length, height: length }).forEach((isCovered, cell) => {
    const before = [cell - 1, cell - RASTER_SIDE, cell - RASTER_SIDE - 1].map(
      (other) => sides[other] ?? 0,
    );
    sides[cell] = isCovered ? 1 + (cell % RASTER_SIDE ? Math.min(...before) : 0) : 0;
  });
  return (Math.max(...sides) * length) / RASTER_SIDE;
}
