// An area on a small grid of cells, which is enough to answer questions about its shape.
import type { Box } from 'fabric-gaussian-blur';
import { RIM, type BoxPart, type Part, type Polyline } from './area.js';
import { valuesOf, type BitmapPart } from './bitmap.js';
import { clamp, toRadians, type Point } from './geometry.js';

/** The grid has this many cells a side. */
export const RASTER_SIDE = 48;

/** Fills the cells within `bounds` whose centres pass the test. */
type Fill = (bounds: Box, isInside: (centre: Point) => boolean) => void;

export function isInBox(box: BoxPart, point: Point, outset: number): boolean {
  const angle = toRadians(box.angle ?? 0);
  const dx = point.x - box.x - box.width / 2;
  const dy = point.y - box.y - box.height / 2;
  const along = Math.abs(dx * Math.cos(angle) + dy * Math.sin(angle));
  const across = Math.abs(dy * Math.cos(angle) - dx * Math.sin(angle));
  const u = along / Math.max(0, box.width / 2 + outset);
  const v = across / Math.max(0, box.height / 2 + outset);
  return (box.type === 'rect' ? Math.max(u, v) : Math.hypot(u, v)) <= 1;
}

function isInBitmap(part: BitmapPart, { x, y }: Point): boolean {
  const column = Math.floor((part.columns * (x - part.x)) / part.width);
  const row = Math.floor((part.rows * (y - part.y)) / part.height);
  return column >= 0 && column < part.columns && valuesOf(part)[row * part.columns + column] > 0;
}

/** Whether a point is in a polygon, by the non-zero winding rule. */
function isInPolygon(points: Polyline, { x, y }: Point): boolean {
  let winding = 0;
  let from = points[points.length - 1];
  for (const to of points) {
    const crossesRow = from[1] <= y !== to[1] <= y;
    if (crossesRow && x < from[0] + ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1]))
      winding += Math.sign(to[1] - from[1]);
    from = to;
  }
  return winding !== 0;
}

function fillLine(fill: Fill, points: Polyline, radius: number): void {
  points.forEach(([x, y], index) => {
    const [toX, toY] = points[index + 1] ?? points[index];
    const dx = toX - x;
    const dy = toY - y;
    const bounds = {
      x: Math.min(x, toX) - radius,
      y: Math.min(y, toY) - radius,
      width: Math.abs(dx) + 2 * radius,
      height: Math.abs(dy) + 2 * radius,
    };
    fill(bounds, (centre) => {
      const projection = ((centre.x - x) * dx + (centre.y - y) * dy) / (dx * dx + dy * dy);
      const along = clamp(projection || 0, 0, 1);
      return Math.hypot(centre.x - x - along * dx, centre.y - y - along * dy) <= radius;
    });
  });
}

/**
 * For each cell of a grid over `box`, row by row, whether the area reaches into it. With an `inset`,
 * whether the cell's centre lies that far inside a box or a stroke of the area.
 */
export function cellsIn(area: Part[], box: Box, inset?: number): boolean[] {
  const cells = new Array<boolean>(RASTER_SIDE * RASTER_SIDE).fill(false);
  const cellWidth = box.width / RASTER_SIDE;
  const cellHeight = box.height / RASTER_SIDE;
  const halfCell = Math.max(cellWidth, cellHeight) / 2;
  for (const part of area) {
    const fill: Fill = ({ x, y, width, height }, isInside) => {
      const left = Math.max(0, Math.floor((x - box.x) / cellWidth));
      const top = Math.max(0, Math.floor((y - box.y) / cellHeight));
      const right = Math.min(RASTER_SIDE, (x + width - box.x) / cellWidth);
      const bottom = Math.min(RASTER_SIDE, (y + height - box.y) / cellHeight);
      for (let row = top; row < bottom; row++) {
        for (let column = left; column < right; column++) {
          const centreX = box.x + (column + 0.5) * cellWidth;
          const centreY = box.y + (row + 0.5) * cellHeight;
          if (isInside({ x: centreX, y: centreY })) cells[row * RASTER_SIDE + column] = !part.erase;
        }
      }
    };
    // A part covers each cell that it reaches into, but erases only whole cells.
    let outset = part.erase ? -halfCell : halfCell + RIM;
    if (inset !== undefined) outset = part.erase ? 0 : -inset;
    if (part.type === 'stroke') fillLine(fill, part.points, part.width / 2 + outset);
    else if (part.type === 'polygon') fill(box, (centre) => isInPolygon(part.points, centre));
    else if (part.type === 'bitmap') fill(box, (centre) => isInBitmap(part, centre));
    else fill(box, (centre) => isInBox(part, centre, outset));
  }
  return cells;
}
