// Draws what a `BlurImage` shows.
import type { FabricImage, ImageSource } from 'fabric';
import { contains, grow, intersect, isEmpty, rectOf, type Rect } from '../../src/rect.js';
import {
  boundsUnder,
  boxOf,
  invert,
  matrixOf,
  multiply,
  shift,
  sidesOf,
} from '../fabric/matrices.js';
import { cropOf, sizeOf } from '../fabric/image-fields.js';
import type { Shown } from './display.js';
import { isImg, isVideo } from '../chain/element.js';
import { lastBlurIndex, type BlurStage } from '../chain/stages.js';
import type { Wanted } from '../chain/wanted.js';
import { densityOf, mapRect, sourceLayout, type Layer, type Layout } from '../chain/layout.js';
import { factorFor, type Preview, type View } from '../chain/preview.js';
import type { Pyramid } from './pyramid.js';

/** Under this σ in screen pixels, a picture that is drawn small would alias. */
const ALIASING_SIGMA = 1;

/** A rectangle of source pixels, in the coordinates in which the image draws itself. */
export function toObjectSpace(image: FabricImage, rect: Rect): Rect {
  const crop = cropOf(image);
  return { ...rect, x: rect.x - crop.x - crop.width / 2, y: rect.y - crop.y - crop.height / 2 };
}

/** How the image is displayed. It is read off the context, which allows for zoom, pixel ratio, groups and caches alike. */
export function viewOf(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  layout: Layout | undefined,
): View {
  const origin = toObjectSpace(image, rectOf(image));
  const matrix = multiply(matrixOf(context), shift(origin.x, origin.y));
  const visible = boundsUnder(invert(matrix), rectOf(context.canvas));
  const scale = Math.max(Math.hypot(matrix[0], matrix[1]), Math.hypot(matrix[2], matrix[3]));
  if (!Number.isFinite(visible.width + visible.height)) return { scale };
  return { scale, visible: layout?.expanded ? visible : intersect(visible, cropOf(image)) };
}

/** The full result as a preview's cells, if it has detail that is too fine for the view. */
function reducedFor(
  { stages, source: { element, size, colorSpace } }: Wanted,
  layer: Layer | undefined,
  view: View,
  pyramid: Pyramid,
): Layer | undefined {
  const settings = (stages[lastBlurIndex(stages)] as BlurStage | undefined)?.settings;
  const sigma = !settings || settings.mask || settings.focus ? 0 : Math.min(...settings.radius);
  const picture = layer?.canvas ?? element;
  const { box, expanded } = layer ?? sourceLayout(size);
  const pixels = sizeOf(picture);
  const factor = factorFor(densityOf(pixels, box), view);
  // An unfiltered canvas or video may change at any time.
  const mayChange = !layer && !isImg(element);
  if (factor === 1 || mayChange || sigma * view.scale >= ALIASING_SIGMA) return undefined;
  const canvas = pyramid.reduce(picture, factor, colorSpace);
  const covers = rectOf({ width: canvas.width * factor, height: canvas.height * factor });
  return { canvas, box: mapRect(covers, rectOf(pixels), box), expanded };
}

/** Draws the part of a layer that lies within `bounds`, in source pixels. */
function drawLayer(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  layer: Layer,
  bounds: Rect,
): void {
  const part = intersect(layer.box, layer.expanded ? bounds : intersect(bounds, cropOf(image)));
  if (isEmpty(part)) return;
  const from = sidesOf(mapRect(part, layer.box, rectOf(layer.canvas)));
  context.drawImage(layer.canvas, ...from, ...sidesOf(toObjectSpace(image, part)));
}

/**
 * Whether a rectangle of the element may not be in the pixels that `sizeOf` gives. Browsers fit an
 * SVG without a size into 300 × 150, but measure a part of it by the canvas that it is drawn on.
 */
function hasOtherPixels(element: ImageSource): boolean {
  const { width, height } = sizeOf(element);
  if (!isImg(element)) return isVideo(element) && element.videoWidth !== width;
  return (width === 300 && height <= 150) || (height === 150 && width <= 300);
}

function drawWhole(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  element: ImageSource,
): void {
  const [all, crop] = [rectOf(sizeOf(element)), cropOf(image)];
  context.save();
  if (!contains(crop, all)) {
    context.beginPath();
    context.rect(...sidesOf(boxOf(crop)));
    context.clip();
  }
  context.drawImage(element, ...sidesOf(toObjectSpace(image, all)));
  context.restore();
}

function layerFor({ whole, detail, box }: Preview, view: View): Layer {
  const visible = intersect(view.visible ?? box, box);
  // The slack absorbs rounding in the mapping between pixels and the source.
  return detail && contains(grow(detail.box, 0.01, 0.01), visible) ? detail : whole;
}

/** Returns false if Fabric is to draw it, as it does any image. An export has no `view`. */
export function paint(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  shown: Shown,
  pyramid: Pyramid,
  view?: View,
): boolean {
  if (shown.kind === 'preview' && view) {
    const layer = layerFor(shown.preview, view);
    // A preview's cells are not the picture's pixels, so they never show as squares.
    context.imageSmoothingEnabled ||= layer.canvas.width < layer.box.width;
    drawLayer(image, context, layer, shown.preview.box);
  }
  if (shown.kind !== 'final') return true;
  const { layer, of } = shown;
  if (image._element === of.source.element && hasOtherPixels(image._element)) {
    drawWhole(image, context, image._element);
    return true;
  }
  const reduces = view && image.imageSmoothing && !image.resizeFilter;
  const own = (reduces && reducedFor(of, layer, view, pyramid)) || (layer?.expanded && layer);
  if (own) drawLayer(image, context, own, layer?.box ?? rectOf(of.source.size));
  return !!own;
}
