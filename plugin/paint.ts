import type { FabricImage } from 'fabric';
import { around, corners, intersect, isEmpty, rectOf, type Rect } from '../src/rect.js';
import { lastBlurIndex, type BlurStage } from './chain.js';
import { sizeOf } from './internals.js';
import { densityOf, mapRect, sourceLayout, type Layer } from './layout.js';
import { factorUpTo, type View } from './preview.js';
import type { Pyramid } from './pyramid.js';
import { cropOf } from './request.js';
import type { Result } from './session.js';

/** Under this σ in screen pixels, a picture that is drawn small would alias. */
const ALIASING_SIGMA = 1;

/** A rectangle of source pixels, in the coordinates in which the image draws itself. */
export function toObjectSpace(image: FabricImage, rect: Rect): Rect {
  const crop = cropOf(image);
  return { ...rect, x: rect.x - crop.x - crop.width / 2, y: rect.y - crop.y - crop.height / 2 };
}

/** Read off the context, which allows for zoom, pixel ratio, groups and caches alike. */
export function viewOf(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  expanded: boolean,
): View {
  const matrix = context.getTransform();
  const inverse = matrix.inverse();
  const origin = toObjectSpace(image, rectOf(image));
  const visible = around(
    corners(rectOf(context.canvas)).map(([x, y]) => {
      const point = inverse.transformPoint({ x, y });
      return [point.x - origin.x, point.y - origin.y] as const;
    }),
  );
  const scale = Math.max(Math.hypot(matrix.a, matrix.b), Math.hypot(matrix.c, matrix.d));
  if (!Number.isFinite(visible.width + visible.height)) return { scale };
  return { scale, visible: expanded ? visible : intersect(visible, cropOf(image)) };
}

/** The full result as a preview's cells, if it has detail that is too fine for the view. */
export function reducedFor(
  { request, layer }: Result,
  view: View,
  pyramid: Pyramid,
): Layer | undefined {
  const { stages, element, size } = request;
  const settings = (stages[lastBlurIndex(stages)] as BlurStage | undefined)?.settings;
  const sigma = !settings || settings.mask || settings.focus ? 0 : Math.min(...settings.radius);
  const picture = layer?.canvas ?? element;
  const { box, expanded } = layer ?? sourceLayout(size);
  const pixels = sizeOf(picture);
  const factor = factorUpTo(densityOf(pixels, box) / view.scale);
  // An unfiltered canvas or video may change at any time.
  const mayChange = !layer && !('naturalWidth' in element);
  if (factor === 1 || mayChange || sigma * view.scale >= ALIASING_SIGMA) return undefined;
  const canvas = pyramid.reduce(picture, factor);
  const covers = rectOf({ width: canvas.width * factor, height: canvas.height * factor });
  return { canvas, box: mapRect(covers, rectOf(pixels), box), expanded };
}

/** Draws the part of a layer that lies within `bounds`, in source pixels. */
export function drawLayer(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  layer: Layer,
  bounds: Rect,
): void {
  const part = intersect(layer.box, layer.expanded ? bounds : intersect(bounds, cropOf(image)));
  if (isEmpty(part)) return;
  const from = mapRect(part, layer.box, rectOf(layer.canvas));
  const to = toObjectSpace(image, part);
  context.drawImage(
    layer.canvas,
    from.x,
    from.y,
    from.width,
    from.height,
    to.x,
    to.y,
    to.width,
    to.height,
  );
}
