// Showing an area on a canvas that holds other things too.
import type { Part } from '../model/area.js';
import { paintParts } from './parts.js';

const layer = document.createElement('canvas');

/** The area alone, on a canvas like the context's that holds it until the next call. */
function areaLayerOf(
  context: CanvasRenderingContext2D,
  area: Part[],
  colour: string,
): CanvasRenderingContext2D {
  const { width, height } = context.canvas;
  if (layer.width !== width || layer.height !== height) Object.assign(layer, { width, height });
  const target = layer.getContext('2d');
  if (!target) throw new Error(`This browser has no room for ${width} × ${height} pixels.`);
  target.resetTransform();
  target.clearRect(0, 0, width, height);
  target.setTransform(context.getTransform());
  paintParts(target, area, colour);
  return target;
}

function drawAreaLayer(context: CanvasRenderingContext2D, x = 0, y = 0): void {
  context.save();
  context.resetTransform();
  context.drawImage(layer, x, y);
  context.restore();
}

/** Paints an area in one colour, under the context's transform and alpha. */
export function paintArea(context: CanvasRenderingContext2D, area: Part[], colour: string): void {
  // Erasing needs a layer of its own, as does a tint, where parts overlap.
  const needsLayer =
    area.length > 1 && (context.globalAlpha < 1 || area.some(({ erase }) => erase));
  if (!needsLayer)
    return paintParts(
      context,
      area.filter(({ erase }) => !erase),
      colour,
    );
  areaLayerOf(context, area, colour);
  drawAreaLayer(context);
}

const rim = document.createElement('canvas');

/** Draws a thin line around an area, which leaves both sides of its edge in view. */
export function outlineArea(context: CanvasRenderingContext2D, area: Part[], colour: string): void {
  const { width, height } = areaLayerOf(context, area, colour).canvas;
  const line = Object.assign(rim, { width, height }).getContext('2d');
  if (!line) return;
  const step = Math.ceil(devicePixelRatio);
  for (const [x, y] of [
    [step, step],
    [-step, step],
    [step, -step],
    [-step, -step],
  ])
    drawAreaLayer(line, x, y);
  // The area is cut out twice, so that a soft edge leaves a line and not a band.
  line.globalCompositeOperation = 'destination-out';
  drawAreaLayer(line);
  drawAreaLayer(line);
  line.globalCompositeOperation = 'source-in';
  line.fillStyle = colour;
  line.fillRect(0, 0, width, height);
  context.save();
  context.resetTransform();
  context.drawImage(rim, 0, 0);
  context.restore();
}
