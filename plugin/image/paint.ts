// Draws the pictures that Fabric cannot draw from an element of the source's size.
import { iMatrix, type FabricImage, type ImageSource } from 'fabric';
import {
  contains,
  intersect,
  isEmpty,
  rectOf,
  right,
  sameSize,
  type Rect,
} from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import { contextOf, createCanvas, drawAt } from '../fabric/canvases.js';
import { boundsUnder, boxOf, matrixOf, sidesOf } from '../fabric/matrices.js';
import { drawShadowOf, layerLike } from '../fabric/scratch.js';
import { withValues } from '../fabric/wrap.js';
import { cropOf, elementOf, sizeOf } from '../fabric/image-fields.js';
import { isImg, isVideo } from '../chain/element.js';
import { lastBlurIndex, type BlurStage } from '../chain/stages.js';
import {
  densityOf,
  mapRect,
  settingsFor,
  sourceLayout,
  wholePixels,
  type Layer,
} from '../chain/layout.js';
import { factorForView, type View } from '../chain/preview-plan.js';
import { layerCovers, type Preview } from '../chain/preview.js';
import type { Shown } from './policy.js';
import type { Pyramid } from '../fabric/pyramid.js';
import { toObjectSpace } from './view.js';

/** Under this σ in screen pixels, a picture that is drawn small would alias. */
const ALIASING_SIGMA = 1;

/** The full result as a preview's cells, if it has detail that is too fine for the view. */
function reducedFor(
  shown: Extract<Shown, { kind: 'final' }>,
  view: View,
  pyramid: Pyramid,
): Layer | undefined {
  const { layer, of } = shown;
  const { stages } = of;
  const { element, size, colorSpace } = of.source;
  const last = stages[lastBlurIndex(stages)] as BlurStage | undefined;
  const settings = last && settingsFor(last, size);
  const sigma = !settings || settings.mask || settings.focus ? 0 : Math.min(...settings.radius);
  const picture = layer?.canvas ?? element;
  const { box, expanded } = layer ?? sourceLayout(size);
  const pixels = sizeOf(picture);
  const factor = factorForView(densityOf(pixels, box), view);
  // An unfiltered canvas or video may change at any time.
  const mayChange = !layer && !isImg(element);
  if (factor === 1 || mayChange || sigma * view.scale >= ALIASING_SIGMA) return undefined;
  const canvas = pyramid.reduce(shown, picture, factor, colorSpace);
  const covered = rectOf({ width: canvas.width * factor, height: canvas.height * factor });
  return { canvas, box: mapRect(covered, rectOf(pixels), box), expanded };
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
  const all = rectOf(sizeOf(element));
  const crop = cropOf(image);
  context.save();
  if (!contains(crop, all)) {
    context.beginPath();
    context.rect(...sidesOf(boxOf(crop)));
    context.clip();
  }
  context.drawImage(element, ...sidesOf(toObjectSpace(image, all)));
  context.restore();
}

/** Draws cells, which are not the picture's pixels and so never show as squares. */
function drawCells(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  layer: Layer,
  bounds: Rect,
): void {
  context.imageSmoothingEnabled ||= layer.canvas.width < layer.box.width;
  drawLayer(image, context, layer, bounds);
}

/**
 * Both layers of a preview as one picture, so that opacity and blending leave no seam between them.
 */
function drawJoined(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  { whole, box }: Preview,
  detail: Layer,
): void {
  const joined = layerLike(context);
  drawCells(image, joined, whole, box);
  joined.globalCompositeOperation = 'destination-out';
  joined.fillRect(...sidesOf(toObjectSpace(image, detail.box)));
  joined.globalCompositeOperation = 'lighter';
  drawCells(image, joined, detail, box);
  drawAt(context, joined.canvas, iMatrix);
}

export function drawPreview(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  preview: Preview,
  view: View,
): void {
  const { whole, detail, box } = preview;
  if (!detail) return drawCells(image, context, whole, box);
  // All of the picture casts the shadow, and not just the part on screen.
  const bounds = boundsUnder(matrixOf(context), toObjectSpace(image, box));
  drawShadowOf(context, right(bounds), () => drawCells(image, context, whole, box));
  withValues(context, { shadowColor: 'transparent' }, () => {
    if (layerCovers(detail, preview, view.visible)) drawCells(image, context, detail, box);
    else drawJoined(image, context, preview, detail);
  });
}

/** A preview at the size of the full result, on `spare` if that fits. */
export function enlarge(
  { whole, detail, box }: Preview,
  colorSpace: ColorSpace,
  spare?: HTMLCanvasElement,
): HTMLCanvasElement {
  const size = wholePixels(box);
  const canvas = spare && sameSize(spare, size) ? spare : createCanvas(size, colorSpace);
  const context = contextOf(canvas);
  context.clearRect(0, 0, size.width, size.height);
  for (const layer of detail ? [whole, detail] : [whole]) {
    const place = sidesOf(mapRect(layer.box, box, rectOf(size)));
    if (layer === detail) context.clearRect(...place);
    context.drawImage(layer.canvas, ...place);
  }
  return canvas;
}

/**
 * Draws the final picture of a `BlurImage`. Returns false if Fabric is to draw it, as it does any
 * image. With `reducing`, a picture that is shown small is drawn from cells like a preview's.
 */
export function drawFinal(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  shown: Extract<Shown, { kind: 'final' }>,
  reducing?: { pyramid: Pyramid; view: View },
): boolean {
  const { layer, of } = shown;
  const { element, size } = of.source;
  if (elementOf(image) === element && hasOtherPixels(element)) {
    drawWhole(image, context, element);
    return true;
  }
  const reduces = reducing && image.imageSmoothing && !image.resizeFilter;
  const own =
    (reduces && reducedFor(shown, reducing.view, reducing.pyramid)) || (layer?.expanded && layer);
  if (own) drawLayer(image, context, own, layer?.box ?? rectOf(size));
  return !!own;
}
