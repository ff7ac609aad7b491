import { derivedValues, recentValues } from '../memo.js';
import { around, bottom, corners, grow, isEmpty, right, union, type Rect } from '../rect.js';
import type { Box, Mask, Shape } from '../types.js';
import { bitmapOutline, bitmapValues } from './bitmap.js';
import {
  boxDistance,
  clamp01,
  outlineDistance,
  segmentOf,
  segmentsDistance,
  smoothstep,
  rotationOf,
  type Segment,
} from './distance.js';
import { constant, mapField, stack, type Field, type FieldLayer } from './field.js';
import { pointsAsJson, type Points } from './points.js';
import { polygonOutline } from './polygon.js';

/**
 * A shape whose outline a preview has moved outward by `outset`, or inward if that is negative. The
 * field is not public.
 */
export type OutsetShape = Shape & { outset?: number };

/** Coverage falls from 1 to 0 over this width; one pixel of it is antialiasing. */
const borderWidth = ({ feather = 0 }: Shape): number => Math.max(1, feather);

/** How far coverage extends from a shape's box or outline, or from a stroke's centre line. */
function overhang(shape: OutsetShape): number {
  const borders = borderWidth(shape) * (shape.featherOutward ? 2 : 1);
  const width = shape.type === 'stroke' ? shape.width : 0;
  return Math.ceil((borders + width) / 2 + Math.abs(shape.outset ?? 0));
}

function turnedCorners(box: Box): [number, number][] {
  const [cos, sin] = rotationOf(box);
  const { width, height } = box;
  return corners({ x: -width / 2, y: -height / 2, width, height }).map(([x, y]) => [
    box.x + width / 2 + x * cos - y * sin,
    box.y + height / 2 + x * sin + y * cos,
  ]);
}

function shapeBounds(shape: Shape): Rect {
  const points = 'points' in shape ? shape.points : turnedCorners(shape);
  return grow(around(points), overhang(shape), overhang(shape));
}

export const maskBounds = (mask: Mask): Rect =>
  around(mask.shapes.flatMap((shape) => (shape.erase ? [] : corners(shapeBounds(shape)))));

/**
 * Turns the distance from a shape's outline, less `inset`, into coverage. A shape that is
 * `thickness` wide covers at most that much of a pixel.
 */
function feathered(shape: OutsetShape, distance: Field, thickness = 1, inset = 0): Field {
  const { outset = 0 } = shape;
  const border = borderWidth(shape);
  const atOutline = shape.featherOutward ? 1 : 0.5;
  const most = Math.min(1, shape.featherOutward || outset > 0 ? Math.ceil(thickness) : thickness);
  return mapField(distance, (values, count) => {
    for (let at = 0; at < count; at++) {
      const ramp = clamp01(atOutline - (values[at] - inset - outset) / border);
      const share = border > 1 ? smoothstep(ramp) : ramp;
      values[at] = share < most ? share : most;
    }
  });
}

/** 1 − coverage. It is rounded to float32 first, which the bytes of `precise` depend on. */
const inverse = (field: Field): Field =>
  mapField(field, (values, count) => {
    for (let at = 0; at < count; at++) values[at] = 1 - Math.fround(values[at]);
  });

/** The field where it lies in `bounds`, and 0 elsewhere. */
function cutTo(field: Field, bounds: Rect): Field {
  const farX = right(bounds);
  const farY = bottom(bounds);
  /** How far inside the bounds a point lies. */
  const depth = (x: number, y: number): number =>
    Math.min(x - bounds.x, y - bounds.y, farX - x, farY - y);
  return {
    low: 0,
    high: field.high,
    cost: field.cost,
    fill(values, x, y, side) {
      field.fill(values, x, y, side);
      for (let at = 0; at < side * side; at++)
        if (depth(x + (at % side), y + Math.floor(at / side)) <= 0) values[at] = 0;
    },
    within(x, y, half) {
      if (depth(x, y) <= -half) return constant(0);
      const near = field.within(x, y, half);
      return depth(x, y) > half ? near : cutTo(near, bounds);
    },
  };
}

function bitmapCoverage(shape: Extract<Shape, { type: 'bitmap' }>): Field {
  if (isEmpty(shape)) return constant(0);
  const values = bitmapValues(shape);
  const inBox = boxDistance('rect', shape);
  const box = {
    field: feathered({ ...shape, feather: 0, featherOutward: false }, inBox),
    lowers: true,
  };
  const plain = [{ field: values, lowers: false }, box];
  if (!shape.feather) return stack(plain);
  const closed = !!shape.featherOutward;
  const distance = outlineDistance(bitmapOutline(shape, closed), overhang(shape));
  const soft = { field: feathered(shape, distance), lowers: false };
  return stack(closed ? [...plain, soft] : [soft, box]);
}

/**
 * A stroke's segments, without repeats: they add no coverage, and the bounds could never rule one
 * out.
 */
function segmentsAlong(points: Points): Segment[] {
  const seen = new Map<number, Segment>();
  return points
    .map((to, index) => segmentOf(points[Math.max(0, index - 1)], to))
    .filter((segment) => {
      const { x, y, dx, dy } = segment;
      const hash = x + Math.PI * y + Math.E * dx + Math.SQRT2 * dy;
      const like = seen.get(hash);
      seen.set(hash, segment);
      return !(like?.x === x && like.y === y && like.dx === dx && like.dy === dy);
    });
}

function shapeCoverage(shape: Shape): Field {
  if (shape.type === 'bitmap') return bitmapCoverage(shape);
  if (shape.type === 'polygon')
    return feathered(shape, outlineDistance(polygonOutline(shape.points), overhang(shape)));
  if (shape.type !== 'stroke')
    return feathered(shape, boxDistance(shape.type, shape), Math.min(shape.width, shape.height));
  const segments = segmentsAlong(shape.points);
  return feathered(
    shape,
    segmentsDistance(segments, overhang(shape)),
    shape.width,
    shape.width / 2,
  );
}

function lineOf(shape: Shape): string {
  if (!('points' in shape)) return JSON.stringify(shape);
  const rest = JSON.stringify({ ...shape, points: undefined });
  return `{"points":${pointsAsJson(shape.points)},${rest.slice(1)}`;
}

const texts = derivedValues<string>();

/**
 * A checked mask as lines of JSON: its options, then each shape. That is quick to send and to
 * compare. `least` is a floor under its coverage.
 */
export const maskAsText = (mask: Mask & { least?: number }): string =>
  texts(mask, [], () =>
    [JSON.stringify({ ...mask, shapes: undefined }), ...mask.shapes.map(lineOf)].join('\n'),
  );

/** Shapes are cached one by one: while one is drawn or moved, the others stay the same. */
const recentLayers = recentValues<FieldLayer>(64);
const recentMasks = recentValues<Field>(2);

function layerOf(line: string): FieldLayer {
  const shape = JSON.parse(line) as Shape;
  const field = cutTo(shapeCoverage(shape), shapeBounds(shape));
  return { field: shape.erase ? inverse(field) : field, lowers: !!shape.erase };
}

/** The share of each pixel that a mask blurs, from `maskAsText`. */
export function coverageOf(text: string): Field {
  return recentMasks(text, () => {
    const [options, ...shapes] = text.split('\n');
    // Of equal shapes the last one counts: it does again whatever the earlier ones did.
    const distinct = [...new Set(shapes.reverse())].reverse();
    const covered = stack(distinct.map((line) => recentLayers(line, () => layerOf(line))));
    const { invert, least = 0 } = JSON.parse(options) as Mask & { least?: number };
    const field = invert ? inverse(covered) : covered;
    return least > 0
      ? stack([constant(least), field].map((each) => ({ field: each, lowers: false })))
      : field;
  });
}

/**
 * Where two texts of a mask can differ in coverage, if only the last shape is new or another.
 * Otherwise it returns undefined.
 */
export function changeBetween(before: string, after: string): Rect | undefined {
  const start = after.lastIndexOf('\n');
  const rest = before.slice(start);
  if (start < 0 || !before.startsWith(after.slice(0, start)) || rest.lastIndexOf('\n') > 0)
    return undefined;
  const shape = JSON.parse(after.slice(start)) as Shape;
  if (!rest) return shapeBounds(shape);
  const old = JSON.parse(rest) as Shape;
  // A stroke that has only grown differs around its new segments.
  const points =
    old.type === 'stroke' && shape.type === 'stroke' && shape.points.slice(0, old.points.length);
  if (
    shape.type === 'stroke' &&
    points &&
    points.length > 0 &&
    lineOf({ ...shape, points }) === lineOf(old)
  )
    return shapeBounds({ ...shape, points: shape.points.slice(points.length - 1) });
  return union(shapeBounds(old), shapeBounds(shape));
}
