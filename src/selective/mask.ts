import {
  around,
  bottom,
  corners,
  grow,
  intersect,
  isEmpty,
  pixelCount,
  right,
  type Rect,
} from '../rect.js';
import type { Box, Mask, Shape } from '../types.js';
import {
  boxDistance,
  clamp01,
  segmentDistance,
  smoothstep,
  turn,
  type Distance,
} from './distance.js';

/** Coverage falls from 1 to 0 over this width; one pixel of it is antialiasing. */
const borderWidth = ({ feather = 0 }: Shape): number => Math.max(1, feather);

/** How far coverage extends from a shape's box or from a stroke's centre line. */
const overhang = (shape: Shape): number =>
  Math.ceil((borderWidth(shape) + (shape.type === 'stroke' ? shape.width : 0)) / 2);

function turnedCorners(box: Box): [number, number][] {
  const [cos, sin] = turn(box);
  const { width, height } = box;
  return corners({ x: -width / 2, y: -height / 2, width, height }).map(([x, y]) => [
    box.x + width / 2 + x * cos - y * sin,
    box.y + height / 2 + x * sin + y * cos,
  ]);
}

function shapeBounds(shape: Shape): Rect {
  const points = shape.type === 'stroke' ? shape.points : turnedCorners(shape);
  return grow(around(points), overhang(shape), overhang(shape));
}

export const maskBounds = (mask: Mask): Rect =>
  around(mask.shapes.flatMap((shape) => corners(shapeBounds(shape))));

/** A long slanted segment in short pieces, whose bounds hold few pixels that it misses. */
function* pieces(from: number[], to: number[], margin: number): Generator<Rect> {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const count = Math.ceil(Math.min(Math.abs(dx), Math.abs(dy)) / (4 * margin + 32)) || 1;
  const at = (n: number): [number, number] => [
    from[0] + (dx * n) / count,
    from[1] + (dy * n) / count,
  ];
  for (let n = 0; n < count; n++) yield grow(around([at(n), at(n + 1)]), margin, margin);
}

/** The share of each pixel of `rect` that the mask blurs. */
export function maskCoverage(mask: Mask, rect: Rect): Float32Array {
  const coverage = new Float32Array(pixelCount(rect));

  function paint(shape: Shape, bounds: Rect, distance: Distance): void {
    const part = intersect(bounds, rect);
    const border = borderWidth(shape);
    // A shape thinner than a pixel covers only part of one.
    const most = Math.min(1, shape.width, shape.type === 'stroke' ? 1 : shape.height);
    for (let y = part.y; y < bottom(part); y++) {
      let at = (y - rect.y) * rect.width + part.x - rect.x;
      for (let x = part.x, end = right(part); x < end; x++, at++) {
        if (coverage[at] === 1) continue;
        const ramp = clamp01(0.5 - distance(x + 0.5, y + 0.5) / border);
        const share = Math.min(most, border > 1 ? smoothstep(ramp) : ramp);
        if (share > coverage[at]) coverage[at] = share;
      }
    }
  }

  for (const shape of mask.shapes) {
    const bounds = shapeBounds(shape);
    if (isEmpty(intersect(bounds, rect))) continue;
    if (shape.type !== 'stroke') {
      paint(shape, bounds, boxDistance(shape.type, shape));
      continue;
    }
    shape.points.forEach((to, index) => {
      const from = shape.points[Math.max(0, index - 1)];
      const distance = segmentDistance(from, to, shape.width);
      for (const piece of pieces(from, to, overhang(shape))) paint(shape, piece, distance);
    });
  }
  if (mask.invert) for (let at = 0; at < coverage.length; at++) coverage[at] = 1 - coverage[at];
  return coverage;
}
