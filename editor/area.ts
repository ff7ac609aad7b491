// The parts that an area is drawn from, and how they are painted on a canvas.
import type { Box } from 'fabric-gaussian-blur';
import { canvasOf, type BitmapPart } from './bitmap-part.js';

export type Points = [number, number][];

export interface BoxPart extends Box {
  type: 'rect' | 'ellipse';
}

export interface Stroke {
  type: 'stroke';
  points: Points;
  width: number;
}

export type Part = { erase?: boolean } & (
  BoxPart | BitmapPart | Stroke | { type: 'polygon'; points: Points }
);

export const isBox = (part: Part): part is BoxPart =>
  part.type === 'rect' || part.type === 'ellipse';

const radiansOf = ({ angle = 0 }: Box): number => (angle * Math.PI) / 180;

/** Around all that is not erased. */
export function boundsOf(area: Part[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  function include(x: number, y: number, halfWidth: number, halfHeight: number): void {
    left = Math.min(left, x - halfWidth);
    top = Math.min(top, y - halfHeight);
    right = Math.max(right, x + halfWidth);
    bottom = Math.max(bottom, y + halfHeight);
  }
  for (const part of area.filter(({ erase }) => !erase)) {
    if (!('points' in part)) {
      const [cos, sin] = [Math.cos, Math.sin].map((of) => Math.abs(of(radiansOf(part))) / 2);
      const { x, y, width, height } = part;
      include(
        x + width / 2,
        y + height / 2,
        width * cos + height * sin,
        width * sin + height * cos,
      );
    } else {
      const half = part.type === 'stroke' ? part.width / 2 : 0;
      for (const [x, y] of part.points) include(x, y, half, half);
    }
  }
  return { x: left, y: top, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
}

/** A box is grown by `outset`. */
export function pathOf(part: Part, outset = 0): Path2D {
  const path = new Path2D();
  if ('points' in part) {
    for (const point of part.points) path.lineTo(...point);
    // A line of no length has no caps, so one dab of the brush would not show.
    if (part.points.length === 1) path.lineTo(part.points[0][0] + 0.01, part.points[0][1]);
    if (part.type === 'polygon') path.closePath();
    return path;
  }
  const { x, y, width, height, angle = 0 } = part;
  const [halfWidth, halfHeight] = [width / 2 + outset, height / 2 + outset];
  if (part.type === 'rect') path.rect(-halfWidth, -halfHeight, 2 * halfWidth, 2 * halfHeight);
  else path.ellipse(0, 0, halfWidth, halfHeight, 0, 0, 2 * Math.PI);
  const placed = new Path2D();
  placed.addPath(path, new DOMMatrix().translate(x + width / 2, y + height / 2).rotate(angle));
  return placed;
}

/** Each part reaches this much further, so that its antialiased rim lies outside what was drawn. */
const RIM = 1.5;

/** Paints an area in one colour, or a bitmap part in white. Its erased parts also take away what was on the canvas. */
export function paintParts(
  context: CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D,
  area: Part[],
  colour: string,
): void {
  context.save();
  Object.assign(context, {
    fillStyle: colour,
    strokeStyle: colour,
    lineCap: 'round',
    lineJoin: 'round',
  });
  for (const part of area) {
    const rim = part.erase ? 0 : RIM;
    context.globalCompositeOperation = part.erase ? 'destination-out' : 'source-over';
    if (part.type === 'bitmap')
      context.drawImage(canvasOf(part), part.x, part.y, part.width, part.height);
    else if (part.type !== 'stroke') context.fill(pathOf(part, rim));
    else Object.assign(context, { lineWidth: part.width + 2 * rim }).stroke(pathOf(part));
  }
  context.restore();
}
