// Questions about the shape of an area, answered on a small raster of it.
import type { Box } from 'fabric-gaussian-blur';
import { boundsOf, paintParts, type Part } from './area.js';

const SIDE = 48;

const context = new OffscreenCanvas(SIDE, SIDE).getContext('2d', { willReadFrequently: true });

/** For each of SIDE × SIDE cells over `box`, whether the area reaches into it. */
function cellsOf(area: Part[], { x, y, width, height }: Box): boolean[] {
  if (!context) throw new Error('This browser cannot draw on a canvas.');
  context.resetTransform();
  context.clearRect(0, 0, SIDE, SIDE);
  context.scale(SIDE / width, SIDE / height);
  context.translate(-x, -y);
  paintParts(context, area, 'black');
  const { data } = context.getImageData(0, 0, SIDE, SIDE);
  // Privacy settings may add a level or two of noise.
  return Array.from({ length: SIDE * SIDE }, (_, cell) => data[4 * cell + 3] > 4);
}

export function touch(one: Part[], other: Part[]): boolean {
  const [a, b] = [boundsOf(one), boundsOf(other)];
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  const height = Math.min(a.y + a.height, b.y + b.height) - y;
  if (!(width > 0 && height > 0)) return false;
  const [ours, theirs] = [one, other].map((area) => cellsOf(area, { x, y, width, height }));
  return ours.some((isCovered, cell) => isCovered && theirs[cell]);
}

export const covers = (area: Part[], { x, y }: { x: number; y: number }): boolean =>
  touch(area, [{ type: 'rect', x: x - 0.5, y: y - 0.5, width: 1, height: 1 }]);

/** Whether all of a part lies within the area. */
export function holds(area: Part[], part: Part): boolean {
  if (!touch(area, [part])) return false;
  const [ours, theirs] = [area, [part]].map((each) => cellsOf(each, boundsOf([part])));
  return theirs.every((isCovered, cell) => !isCovered || ours[cell]);
}

/** The side of the largest square that fits into the area. */
export function thicknessOf(area: Part[]): number {
  const bounds = boundsOf(area);
  const length = Math.max(bounds.width, bounds.height);
  // For each cell, the largest square that ends there.
  const sides: number[] = [];
  cellsOf(area, { ...bounds, width: length, height: length }).forEach((isCovered, cell) => {
    const before = [cell - 1, cell - SIDE, cell - SIDE - 1].map((other) => sides[other] ?? 0);
    sides[cell] = isCovered ? 1 + (cell % SIDE ? Math.min(...before) : 0) : 0;
  });
  return (Math.max(...sides) * length) / SIDE;
}
