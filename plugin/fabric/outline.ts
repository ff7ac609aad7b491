// The outline of an object, and its clip path, on a canvas that is not its own cache.
import { FabricImage, Group, iMatrix, Path, Polygon, Polyline, type FabricObject } from 'fabric';
import { grow } from '../../src/rect.js';
import { paintedBoxOf } from './bounds.js';
import { drawAt } from './canvases.js';
import { boxOf, invert, matrixOf, compose, sidesOf } from './matrices.js';
import { isCustom } from './overhang.js';
import { layerLike } from './scratch.js';
import { withValues } from './wrap.js';

/** Clips all that is on the canvas. The context's units are the object's. */
export function applyClipPath(context: CanvasRenderingContext2D, object: FabricObject): void {
  const { width, height } = context.canvas;
  const matrix = matrixOf(context);
  // Fabric scales and moves a cache but never turns it, so the whole transform goes in as an outer
  // clip path's.
  const outer = { transform: (layer: CanvasRenderingContext2D) => layer.setTransform(...matrix) };
  object._drawClipPath(context, object.clipPath, {
    ...{ width, height, zoomX: 1, zoomY: 1, cacheTranslationX: 0, cacheTranslationY: 0 },
    parentClipPaths: [outer as FabricObject],
  });
}

/** A line that has no fill, and does not come back to its start, encloses nothing. */
function isOpenLine(object: FabricObject): boolean {
  if (object.hasFill() || !object.stroke) return false;
  const isClosed = (points: unknown[]): boolean => String(points[0]) === String(points.at(-1));
  if (object instanceof Path)
    return (
      !object.path.some(([command]) => command === 'Z') &&
      !isClosed(object.path.map((command) => command.slice(-2)))
    );
  return (
    object instanceof Polyline &&
    !(object instanceof Polygon) &&
    !isClosed(object.points.map(({ x, y }) => [x, y]))
  );
}

/**
 * Draws an object with every pixel opaque that is not wholly transparent. Otherwise a translucent
 * object would make glass that only half hides.
 */
function drawOpaque(context: CanvasRenderingContext2D, object: FabricObject): void {
  const layer = layerLike(context);
  object._render(layer);
  // Each pass doubles alpha.
  for (let bit = 0; bit < 8; bit++) drawAt(layer, layer.canvas, iMatrix, 'lighter');
  if (object instanceof FabricImage && !isCustom(object)) {
    // The box gives a picture's sides their antialiasing back.
    const rim = object.strokeWidth / 2;
    layer.globalCompositeOperation = 'destination-in';
    layer.fillRect(...sidesOf(grow(paintedBoxOf(object), rim, rim)));
  }
  drawAt(context, layer.canvas, iMatrix);
}

interface Paints {
  stroke?: unknown;
  textBackgroundColor?: string;
  styles?: Record<string, Record<string, object>>;
}

function drawLeaf(context: CanvasRenderingContext2D, object: FabricObject): void {
  if (object instanceof FabricImage) return drawOpaque(context, object);
  const { stroke, textBackgroundColor, styles } = object as Paints;
  const solid = (style: Paints): object => ({
    ...style,
    fill: isOpenLine(object) ? '' : '#000',
    stroke: style.stroke && '#000',
    textBackgroundColor: style.textBackgroundColor && '#000',
  });
  const each = <T>(record: Record<string, T>, change: (value: T) => object): object =>
    Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
  const ofText = styles && {
    styles: each(styles, (line) => each(line, (style) => solid({ stroke, ...style }))),
  };
  withValues<object, void>(object, { ...solid({ stroke, textBackgroundColor }), ...ofText }, () =>
    isCustom(object) ? drawOpaque(context, object) : object._render(context),
  );
}

/** Fills the outline, whatever the fills and opacities. The context's units are the object's. */
export function drawOutline(
  context: CanvasRenderingContext2D,
  object: FabricObject,
): CanvasRenderingContext2D {
  const target = object.clipPath ? layerLike(context) : context;
  const matrix = matrixOf(context);
  target.fillStyle = '#000';
  if (object.backgroundColor) target.fillRect(...sidesOf(boxOf(object)));
  if (!(object instanceof Group)) drawLeaf(target, object);
  for (const child of object instanceof Group ? object.getObjects() : []) {
    // A child that is selected with others has its place in the selection.
    const place =
      child.group === object
        ? child.calcOwnMatrix()
        : compose(invert(object.calcTransformMatrix()), child.calcTransformMatrix());
    target.save();
    target.setTransform(...compose(matrix, place));
    if (child.visible) drawChild(target, child);
    target.restore();
  }
  if (target === context) return context;
  applyClipPath(target, object);
  drawAt(context, target.canvas, iMatrix);
  return context;
}

/**
 * Adds a child to the outline. One that erases takes from the outline what it takes from the
 * picture.
 */
function drawChild(context: CanvasRenderingContext2D, child: FabricObject): void {
  // Fabric ignores the operation of a group inside another's cache.
  if (child instanceof Group && !child.clipPath) return void drawOutline(context, child);
  context.globalCompositeOperation = child.globalCompositeOperation;
  if (child.globalCompositeOperation !== 'destination-out' || child.clipPath)
    return void drawOutline(context, child);
  context.globalAlpha = child.opacity;
  child._render(context);
}
