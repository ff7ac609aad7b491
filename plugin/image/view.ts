// How an image is displayed: at which scale, and which part of it.
import { iMatrix, type FabricImage, type FabricObject, type TMat2D } from 'fabric';
import { grow, intersect, isEmpty, rectOf, type Rect } from '../../src/rect.js';
import type { Layout } from '../chain/layout.js';
import type { View } from '../chain/preview-plan.js';
import { shadowReachOf } from '../fabric/canvases.js';
import { cropOf } from '../fabric/image-fields.js';
import { boundsUnder, invert, matrixOf, multiply, scaling, shift } from '../fabric/matrices.js';
import { isDisposed } from '../fabric/repaint.js';
import { branches } from '../fabric/tree.js';

/** A rectangle of source pixels, in the coordinates in which the image draws itself. */
export function toObjectSpace(image: FabricImage, rect: Rect): Rect {
  const crop = cropOf(image);
  return { ...rect, x: rect.x - crop.x - crop.width / 2, y: rect.y - crop.y - crop.height / 2 };
}

function viewUnder(
  image: FabricImage,
  toDevice: TMat2D,
  device: Rect,
  layout: Layout | undefined,
): View {
  const origin = toObjectSpace(image, rectOf(image));
  const matrix = multiply(toDevice, shift(origin.x, origin.y));
  const visible = boundsUnder(invert(matrix), device);
  const scale = Math.max(Math.hypot(matrix[0], matrix[1]), Math.hypot(matrix[2], matrix[3]));
  if (!Number.isFinite(visible.width + visible.height)) return { scale };
  return { scale, visible: intersect(visible, layout?.expanded ? layout.box : cropOf(image)) };
}

/**
 * The view of an image while it is drawn. The context allows for zoom, pixel ratio, groups and
 * caches alike.
 */
export const viewOf = (
  image: FabricImage,
  context: CanvasRenderingContext2D,
  layout: Layout | undefined,
): View => viewUnder(image, matrixOf(context), rectOf(context.canvas), layout);

function outermostVisible(object: FabricObject): FabricObject | undefined {
  if (object.isNotVisible()) return undefined;
  return object.parent ? outermostVisible(object.parent) : object;
}

/** How the next frame of its canvas will show the image. Undefined if it will not. */
export function viewOnScreen(image: FabricImage, layout: Layout | undefined): View | undefined {
  const { canvas } = image;
  const outermost = outermostVisible(image);
  if (!canvas || !outermost || isDisposed(canvas)) return undefined;
  // Objects are compared by their branches, because one of the two may be a proxy.
  const isOutermost = (other?: FabricObject): boolean =>
    !!other && branches.get(other) === branches.get(outermost);
  const kind = (['background', 'overlay'] as const).find((each) =>
    isOutermost(canvas[`${each}Image`]),
  );
  // A clip path knows its canvas too.
  if (!kind && !canvas.getObjects().some(isOutermost)) return undefined;
  const viewport = kind && !canvas[`${kind}Vpt`] ? iMatrix : canvas.viewportTransform;
  const toDevice = multiply(
    scaling(canvas.getRetinaScaling()),
    viewport,
    image.calcTransformMatrix(),
  );
  const view = viewUnder(image, toDevice, rectOf(canvas.getElement()), layout);
  return view.visible && !isEmpty(view.visible) ? view : undefined;
}

/** The view in an export, where what lies off the canvas can still cast a shadow on it. */
export function viewWithShadow(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  layout: Layout,
): View {
  const reach = shadowReachOf(context);
  return viewUnder(image, matrixOf(context), grow(rectOf(context.canvas), reach, reach), layout);
}
