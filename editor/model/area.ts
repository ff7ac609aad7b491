// An area is a list of parts: the shapes that were drawn, and the strokes that erase from them.
import type { Box } from 'fabric-gaussian-blur';
import type { BitmapPart } from './bitmap.js';
import { toRadians, type Dimensions } from './geometry.js';

export type Polyline = [number, number][];

export interface BoxPart extends Box {
  type: 'rect' | 'ellipse';
}

export interface Stroke {
  type: 'stroke';
  points: Polyline;
  width: number;
}

export interface Polygon {
  type: 'polygon';
  points: Polyline;
}

/** A Background's eraser with a `feather` keeps that, until the blur's own is changed. */
export type Part = { erase?: boolean; feather?: number } & (
  BoxPart | BitmapPart | Stroke | Polygon
);

/**
 * A part is painted this many pixels larger, so that its antialiased rim lies outside what was
 * drawn.
 */
export const RIM = 1.5;

export const isBox = (part: Part): part is BoxPart =>
  part.type === 'rect' || part.type === 'ellipse';

/** The upright box around all the parts that do not erase. */
export function boundsOf(area: Part[]): Box {
  let left = Infinity;
  let top = Infinity;
  let right = -Infinity;
  let bottom = -Infinity;
  function include(x: number, y: number, halfWidth: number, halfHeight: number): void {
    left = Math.min(left, x - halfWidth);
    top = Math.min(top, y - halfHeight);
    right = Math.max(right, x + halfWidth);
    bottom = Math.max(bottom, y + halfHeight);
  }
  for (const part of area.filter(({ erase }) => !erase)) {
    if ('points' in part) {
      const half = part.type === 'stroke' ? part.width / 2 : 0;
      for (const [x, y] of part.points) include(x, y, half, half);
    } else {
      const { x, y, width, height, angle = 0 } = part;
      const cos = Math.abs(Math.cos(toRadians(angle)));
      const sin = Math.abs(Math.sin(toRadians(angle)));
      const halfWidth = (width * cos + height * sin) / 2;
      const halfHeight = (width * sin + height * cos) / 2;
      include(x + width / 2, y + height / 2, halfWidth, halfHeight);
    }
  }
  return { x: left, y: top, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
}

/** How far apart two upright boxes are. Negative if they overlap. */
export const gapBetween = (a: Box, b: Box): number =>
  Math.max(a.x - b.x - b.width, b.x - a.x - a.width, a.y - b.y - b.height, b.y - a.y - a.height);

/** The part of an upright box that lies on the picture. It may be empty. */
export function within({ width, height }: Dimensions, box: Box): Box {
  const x = Math.max(0, box.x);
  const y = Math.max(0, box.y);
  return {
    x,
    y,
    width: Math.max(0, Math.min(width, box.x + box.width) - x),
    height: Math.max(0, Math.min(height, box.y + box.height) - y),
  };
}

/** How wide a part is, across its length. */
export function breadthOf(part: Part): number {
  if (part.type === 'stroke') return part.width;
  const { width, height } = part.type === 'polygon' ? boundsOf([part]) : part;
  return Math.min(width, height);
}
