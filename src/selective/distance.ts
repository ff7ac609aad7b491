// Signed distance fields: how far a point lies outside an outline; negative inside.
import { expm1 } from '../filter/complex.js';
import type { Box } from '../types.js';
import { valueAt, type Field } from './field.js';

export const clamp01 = (value: number): number => (value < 0 ? 0 : value > 1 ? 1 : value);

export const smoothstep = (t: number): number => t * t * (3 - 2 * t);

/** A vector's length. `Math.hypot` is slow, and differs between engines. */
export const norm = (x: number, y: number): number => Math.sqrt(x * x + y * y);

export function rotationOf({ angle = 0 }: Box): [cos: number, sin: number] {
  const [cosMinusOne, sin] = expm1([0, ((angle % 360) * Math.PI) / 180]);
  return [cosMinusOne + 1, sin];
}

/** A box by its centre, its half sides and its rotation. */
interface CentredBox {
  x: number;
  y: number;
  halfWidth: number;
  halfHeight: number;
  cos: number;
  sin: number;
}

/** Checked boxes do not change, and a focus is asked for its frame thousands of times. */
const frames = new WeakMap<Box, CentredBox>();

export function frameOfBox(box: Box): CentredBox {
  const known = frames.get(box);
  if (known) return known;
  const [cos, sin] = rotationOf(box);
  const [halfWidth, halfHeight] = [box.width, box.height].map((side) => Math.max(side / 2, 1e-6));
  const frame = {
    x: box.x + box.width / 2,
    y: box.y + box.height / 2,
    halfWidth,
    halfHeight,
    cos,
    sin,
  };
  frames.set(box, frame);
  return frame;
}

type BoxType = 'rect' | 'ellipse' | 'band';

function fillBox(
  type: BoxType,
  frame: CentredBox,
  values: Float64Array,
  left: number,
  top: number,
  side: number,
): void {
  const { halfWidth, halfHeight, cos, sin } = frame;
  const perWidth = 1 / halfWidth;
  const perHeight = 1 / halfHeight;
  const isBand = type === 'band';
  const isRect = type === 'rect';
  for (let row = 0, at = 0; row < side; row++) {
    const y = top + row - frame.y;
    for (let column = 0; column < side; column++, at++) {
      const x = left + column - frame.x;
      const along = Math.abs(x * cos + y * sin);
      const across = Math.abs(y * cos - x * sin);
      const pastEnd = along - halfWidth;
      const pastSide = across - halfHeight;
      if (isBand) values[at] = pastSide;
      else if (isRect)
        values[at] =
          pastEnd > 0 && pastSide > 0 ? norm(pastEnd, pastSide) : Math.max(pastEnd, pastSide);
      else {
        // One Newton step towards the outline: exact for circles and on both axes.
        const u = along * perWidth;
        const v = across * perHeight;
        const level = norm(u, v);
        values[at] =
          level === 0
            ? -Math.min(halfWidth, halfHeight)
            : (level * (level - 1)) / norm(u * perWidth, v * perHeight);
      }
    }
  }
}

export function boxDistance(type: BoxType, box: Box): Field {
  const frame = frameOfBox(box);
  const { x: centreX, y: centreY, cos, sin } = frame;
  const perWidth = 1 / frame.halfWidth;
  const perHeight = 1 / frame.halfHeight;
  const fill: Field['fill'] = (values, x, y, side) => fillBox(type, frame, values, x, y, side);

  /** An ellipse's distance is `level − 1` times a length that depends on the direction alone. */
  function nearEllipse(x: number, y: number, half: number): Field {
    const spread = half * (Math.abs(cos) + Math.abs(sin));
    const along = Math.abs((x - centreX) * cos + (y - centreY) * sin);
    const across = Math.abs((y - centreY) * cos - (x - centreX) * sin);
    const u0 = Math.max(0, along - spread) * perWidth;
    const u1 = (along + spread) * perWidth;
    const v0 = Math.max(0, across - spread) * perHeight;
    const v1 = (across + spread) * perHeight;
    const a = norm(u1, v0) / norm(u1 * perWidth, v0 * perHeight);
    const b = norm(u0, v1) / norm(u0 * perWidth, v1 * perHeight);
    const near = norm(u0, v0) - 1;
    const far = norm(u1, v1) - 1;
    return {
      low: Math.min(near * a, near * b),
      high: Math.max(far * a, far * b),
      cost: 2,
      fill,
      within,
    };
  }

  function within(x: number, y: number, half: number): Field {
    if (type === 'ellipse') return nearEllipse(x, y, half);
    const distance = valueAt(whole, x, y);
    const reach = half * Math.SQRT2;
    return { low: distance - reach, high: distance + reach, cost: 1, fill, within };
  }
  const whole = { low: -Infinity, high: Infinity, cost: 1, fill, within };
  return whole;
}

/** From (x, y) to (x + dx, y + dy). */
export interface Segment {
  x: number;
  y: number;
  dx: number;
  dy: number;
  lengthSquared: number;
}

export function segmentOf([x, y]: number[], [farX, farY]: number[]): Segment {
  const dx = farX - x;
  const dy = farY - y;
  return { x, y, dx, dy, lengthSquared: dx * dx + dy * dy || 1 };
}

/**
 * A second result of `squaredDistance`: the vector from the segment's nearest point. It is shared,
 * to spare an allocation.
 */
const offset = new Float64Array(2);

function squaredDistance(segment: Segment, x: number, y: number): number {
  const { dx, dy } = segment;
  const t = clamp01(((x - segment.x) * dx + (y - segment.y) * dy) / segment.lengthSquared);
  const across = (offset[0] = x - segment.x - t * dx);
  const down = (offset[1] = y - segment.y - t * dy);
  return across * across + down * down;
}

/** The distance to the nearest segment, or `limit` if that is less. */
export function segmentsDistance(segments: Segment[], limit: number, low = 0, high = limit): Field {
  function within(x: number, y: number, half: number): Field {
    let nearest = segments[0];
    let least = Infinity;
    for (const segment of segments) {
      const squared = squaredDistance(segment, x, y);
      if (squared < least) {
        nearest = segment;
        least = squared;
      }
    }
    const reach = half * Math.SQRT2;
    const distance = Math.sqrt(least);
    if (distance - reach >= limit) return segmentsDistance([], limit, limit);
    const corner = (signX: number, signY: number): number =>
      Math.sqrt(squaredDistance(nearest, x + signX * half, y + signY * half));
    const a = corner(1, 1);
    const b = corner(-1, -1);
    const c = corner(1, -1);
    const d = corner(-1, 1);
    const most = Math.min(limit, Math.max(a, b, c, d));
    // Distances to segments are convex. So one whose tangent plane lies above the nearest's
    // distance at all four corners is further away everywhere in the square.
    const candidates = segments.filter((segment) => {
      const centre = Math.sqrt(squaredDistance(segment, x, y));
      if (segment === nearest || centre === 0) return true;
      if (centre - reach >= most) return false;
      const rise = (half * (offset[0] + offset[1])) / centre;
      const tilt = (half * (offset[0] - offset[1])) / centre;
      return centre + rise <= a || centre - rise <= b || centre + tilt <= c || centre - tilt <= d;
    });
    return segmentsDistance(candidates, limit, Math.max(0, distance - reach), most);
  }

  function fill(values: Float64Array, x: number, y: number, side: number): void {
    values.fill(Infinity, 0, side * side);
    for (const segment of segments) {
      for (let row = 0, at = 0; row < side; row++) {
        for (let column = 0; column < side; column++, at++) {
          const squared = squaredDistance(segment, x + column, y + row);
          if (squared < values[at]) values[at] = squared;
        }
      }
    }
    for (let at = 0; at < side * side; at++) values[at] = Math.min(limit, Math.sqrt(values[at]));
  }
  return { low, high, cost: segments.length, fill, within };
}

/** A region, by its border. */
export interface Border {
  segments: Segment[];
  isInside: (x: number, y: number) => boolean;
}

export function outlineDistance({ segments, isInside }: Border, limit: number): Field {
  const signed = (field: Field, inside?: boolean): Field => ({
    low: inside === false ? field.low : -field.high,
    high: inside ? -field.low : field.high,
    cost: field.cost,
    fill(values, x, y, side) {
      field.fill(values, x, y, side);
      for (let at = 0; inside !== false && at < side * side; at++)
        if (inside ?? isInside(x + (at % side), y + Math.floor(at / side))) values[at] *= -1;
    },
    within(x, y, half) {
      const near = field.within(x, y, half);
      // A square that the border does not touch lies on one side of it.
      return signed(near, inside ?? (near.low > 0 ? isInside(x, y) : undefined));
    },
  });
  return signed(segmentsDistance(segments, limit));
}
