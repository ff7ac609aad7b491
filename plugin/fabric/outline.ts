// The outline of an object, and its clip path, on a canvas that is not its own cache.
import { Group, type FabricObject } from 'fabric';
import { contextOf, createCanvas, drawAt } from './canvases.js';
import { invert, matrixOf, multiply, shift } from './matrices.js';
import { withValues } from './wrap.js';

/** Clips all that is on the canvas. The context's units are the object's. */
export function applyClipPath(context: CanvasRenderingContext2D, object: FabricObject): void {
  const [{ width, height }, matrix] = [context.canvas, matrixOf(context)];
  // Fabric scales and moves a cache but never turns it, so the whole transform goes in as an outer clip path's.
  const outer = { transform: (layer: CanvasRenderingContext2D) => layer.setTransform(...matrix) };
  object._drawClipPath(context, object.clipPath, {
    ...{ width, height, zoomX: 1, zoomY: 1, cacheTranslationX: 0, cacheTranslationY: 0 },
    parentClipPaths: [outer as FabricObject],
  });
}

function drawLeaf(context: CanvasRenderingContext2D, object: FabricObject): void {
  const { stroke, styles } = object as FabricObject & {
    styles?: Record<string, Record<string, object>>;
  };
  const solid = (style: { stroke?: unknown }): object => ({
    ...style,
    fill: '#000',
    stroke: style.stroke && '#000',
  });
  const each = <T>(record: Record<string, T>, change: (value: T) => object): object =>
    Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
  const ofText = styles && {
    styles: each(styles, (line) => each(line, (style) => solid({ stroke, ...style }))),
  };
  withValues<object, void>(object, { ...solid({ stroke }), ...ofText }, () =>
    object._render(context),
  );
}

/** Fills the outline, whatever the fills and opacities. The context's units are the object's. */
export function drawOutline(context: CanvasRenderingContext2D, object: FabricObject): void {
  const target = object.clipPath ? contextOf(createCanvas(context.canvas)) : context;
  const matrix = matrixOf(context);
  const { width, height } = object;
  target.setTransform(...matrix);
  target.fillStyle = '#000';
  if (object.backgroundColor) target.fillRect(-width / 2, -height / 2, width, height);
  if (!(object instanceof Group)) drawLeaf(target, object);
  for (const child of object instanceof Group ? object.getObjects() : []) {
    // A child that is selected with others has its place in the selection.
    const place =
      child.group === object
        ? child.calcOwnMatrix()
        : multiply(invert(object.calcTransformMatrix()), child.calcTransformMatrix());
    target.setTransform(...multiply(matrix, place));
    if (child.visible) drawOutline(target, child);
  }
  if (target === context) return;
  target.setTransform(...matrix);
  applyClipPath(target, object);
  drawAt(context, target.canvas, shift(0, 0));
}
