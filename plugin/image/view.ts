// How an image is displayed: at which scale, and which part of it.
import type { FabricImage, StaticCanvas } from 'fabric';
import { grow, intersect, rectOf, type Rect } from '../../src/rect.js';
import type { Layout } from '../chain/layout.js';
import type { View } from '../chain/preview-plan.js';
import { shadowReachOf } from '../fabric/canvases.js';
import { cropOf } from '../fabric/image-fields.js';
import { boundsUnder, invert, matrixOf, compose, shift } from '../fabric/matrices.js';
import { currentPass } from '../fabric/pass.js';
import { sightingsOf } from '../fabric/surfaces.js';
import { finestOf } from './policy.js';

/** What an image notes each time that it is drawn. */
export interface Note {
  /** Absent if the drawing can do with no preview. */
  view?: View;
  /** For an image that is left to Fabric: the serial number of the element that was drawn. */
  picture?: number;
}

/** A rectangle of source pixels, in the coordinates in which the image draws itself. */
export function toObjectSpace(image: FabricImage, rect: Rect): Rect {
  const crop = cropOf(image);
  return { ...rect, x: rect.x - crop.x - crop.width / 2, y: rect.y - crop.y - crop.height / 2 };
}

/**
 * The view of an image while it is drawn. The context allows for zoom, pixel ratio, groups and
 * caches alike. What lies off the canvas counts as far as it can cast a shadow on it.
 */
export function viewOf(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  layout?: Layout,
): View {
  const origin = toObjectSpace(image, rectOf(image));
  const matrix = compose(matrixOf(context), shift(origin.x, origin.y));
  const reach = shadowReachOf(context);
  const visible = boundsUnder(invert(matrix), grow(rectOf(context.canvas), reach, reach));
  const scale = Math.max(Math.hypot(matrix[0], matrix[1]), Math.hypot(matrix[2], matrix[3]));
  const pixelRatio = (currentPass().screen?.owner as StaticCanvas | undefined)?.getRetinaScaling();
  if (!Number.isFinite(visible.width + visible.height)) return { scale, pixelRatio };
  return {
    scale,
    pixelRatio,
    visible: intersect(visible, layout?.expanded ? layout.box : cropOf(image)),
  };
}

/** How the last frames of its screens have shown the image. Undefined if none has. */
export const lastViewOf = (image: FabricImage): View | undefined =>
  finestOf(sightingsOf(image).flatMap(({ note }) => (note as Note).view ?? []));
