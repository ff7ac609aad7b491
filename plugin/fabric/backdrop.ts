// Draws again what comes before an object in a frame. A blur reaches past the canvas's edge and out
// of a group's cache, so what is on the canvas so far is not always enough.
import { Group, iMatrix, Point, type FabricObject, type StaticCanvas } from 'fabric';
import type { Rect } from '../../src/rect.js';
import { boundsUnder, invert, matrixOf, multiply } from './matrices.js';
import { appliedFor, type Frame } from './pass.js';
import { participants } from './tree.js';
import { withValues } from './wrap.js';

/** What is drawn before the object, with each group that holds it ahead of its children. Nothing if it is not drawn. */
export function drawnBefore(
  objects: FabricObject[],
  object: FabricObject,
): { object: FabricObject; holds: boolean }[] | undefined {
  for (const [index, each] of objects.entries()) {
    // By their participants, because one of the two may be a proxy.
    const isIt = participants.get(each) === participants.get(object);
    const inside = isIt ? [] : each instanceof Group && drawnBefore(each.getObjects(), object);
    if (!inside) continue;
    const earlier = objects.slice(0, index).map((other) => ({ object: other, holds: false }));
    return isIt ? earlier : [...earlier, { object: each, holds: true }, ...inside];
  }
  return undefined;
}

/** Fabric fills the canvas alone. This goes on beyond it. */
function drawBackground(context: CanvasRenderingContext2D, canvas: StaticCanvas): void {
  const { backgroundColor: fill, backgroundVpt, viewportTransform } = canvas;
  const matrix = matrixOf(context);
  context.save();
  context.resetTransform();
  context.beginPath();
  context.rect(0, 0, context.canvas.width, context.canvas.height);
  context.setTransform(...multiply(matrix, backgroundVpt ? viewportTransform : iMatrix));
  if (fill && typeof fill === 'object') {
    const own =
      'gradientTransform' in fill
        ? fill.gradientTransform
        : 'patternTransform' in fill
          ? fill.patternTransform
          : undefined;
    context.transform(
      ...multiply([1, 0, 0, 1, fill.offsetX || 0, fill.offsetY || 0], own ?? iMatrix),
    );
  }
  context.fillStyle = (typeof fill === 'object' ? fill?.toLive(context) : fill) || 'transparent';
  context.fill();
  context.restore();
  withValues(canvas, { backgroundColor: '' }, () => canvas._renderBackground(context));
}

/** The context's units are the device's pixels, of which `needed` counts. `drawUnder` draws what a group has under its children. */
export function drawBackdrop(
  context: CanvasRenderingContext2D,
  frame: Frame,
  object: FabricObject,
  needed: Rect,
  drawUnder: (holder: FabricObject) => void,
): void {
  const { canvas } = frame;
  const { vptCoords, viewportTransform } = canvas;
  const device = multiply(matrixOf(context), frame.matrix);
  const { x, y, width, height } = boundsUnder(
    invert(multiply(frame.matrix, viewportTransform)),
    needed,
  );
  // Fabric skips the objects that lie outside these two corners.
  const [tl, br] = [
    vptCoords.tl.min(new Point(x, y)),
    vptCoords.br.max(new Point(x + width, y + height)),
  ];
  withValues(canvas, { vptCoords: { ...vptCoords, tl, br } }, () => {
    context.imageSmoothingEnabled = canvas.imageSmoothingEnabled;
    context.setTransform(...device);
    drawBackground(context, canvas);
    for (const { object: each, holds } of drawnBefore(frame.objects, object) ?? []) {
      const place = holds ? each.calcTransformMatrix() : appliedFor(each);
      context.setTransform(...multiply(device, viewportTransform, place));
      if (holds) drawUnder(each);
      each[holds ? '_renderBackground' : 'render'](context);
    }
  });
}
