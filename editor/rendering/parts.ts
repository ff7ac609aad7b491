// The parts of an area, on a canvas.
import { RIM, type Part } from '../model/area.js';
import { valuesOf, type BitmapPart } from '../model/bitmap.js';

const bitmapCanvases = new WeakMap<BitmapPart, OffscreenCanvas>();

/** A bitmap's values as the alpha of a white canvas. */
function canvasOf(part: BitmapPart): OffscreenCanvas {
  const known = bitmapCanvases.get(part);
  if (known) return known;
  const pixels = new ImageData(part.columns, part.rows);
  pixels.data.fill(255);
  valuesOf(part).forEach((value, at) => (pixels.data[4 * at + 3] = value));
  const canvas = new OffscreenCanvas(part.columns, part.rows);
  canvas.getContext('2d')?.putImageData(pixels, 0, 0);
  bitmapCanvases.set(part, canvas);
  return canvas;
}

/** The outline of a part, or the centre line of a stroke. A box is grown by `outset`. */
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
  const halfWidth = width / 2 + outset;
  const halfHeight = height / 2 + outset;
  if (part.type === 'rect') path.rect(-halfWidth, -halfHeight, 2 * halfWidth, 2 * halfHeight);
  else path.ellipse(0, 0, halfWidth, halfHeight, 0, 0, 2 * Math.PI);
  const placed = new Path2D();
  placed.addPath(path, new DOMMatrix().translate(x + width / 2, y + height / 2).rotate(angle));
  return placed;
}

/**
 * Paints an area in one colour, or a bitmap part in white. Its erased parts also take away what was
 * on the canvas.
 */
export function paintParts(context: CanvasRenderingContext2D, area: Part[], colour: string): void {
  context.save();
  context.fillStyle = colour;
  context.strokeStyle = colour;
  context.lineCap = 'round';
  context.lineJoin = 'round';
  for (const part of area) {
    const rim = part.erase ? 0 : RIM;
    context.globalCompositeOperation = part.erase ? 'destination-out' : 'source-over';
    if (part.type === 'bitmap') {
      context.drawImage(canvasOf(part), part.x, part.y, part.width, part.height);
    } else if (part.type === 'stroke') {
      context.lineWidth = part.width + 2 * rim;
      context.stroke(pathOf(part));
    } else {
      context.fill(pathOf(part, rim));
    }
  }
  context.restore();
}
