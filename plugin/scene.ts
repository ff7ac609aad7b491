// A group caches, culls and exports by its own box, and knows nothing of previews. So a
// BlurImage has these few methods wrapped on itself and on each group around it.
import { FabricImage, Point, util, type FabricObject, type TBBox, type TMat2D } from 'fabric';
import { corners, grow, pixelCount, type Size } from '../src/rect.js';
import { hasBrowserCanvas } from './canvases.js';
import { intercept, isScreen, resizeCache, watchGroups } from './internals.js';
import { overhang } from './layout.js';
import { existingLiveSession, type LiveSession } from './live-session.js';
import { cropOf } from './request.js';

/** On export a cache may grow to what every desktop browser can allocate. */
const MAX_EXPORT_CACHE = { side: 16_384, pixels: 124_000_000 };

/** What the outermost render in progress is for. */
let purpose: 'screen' | 'export' | undefined;

export const isDrawingOnScreen = (): boolean => purpose === 'screen';

export function imagesIn(object: FabricObject): FabricImage[] {
  if (object instanceof FabricImage) return [object as FabricImage];
  const group = object as Partial<{ getObjects(): FabricObject[] }>;
  return group.getObjects?.().flatMap(imagesIn) ?? [];
}

function sessionsIn(object: FabricObject): LiveSession[] {
  return imagesIn(object).flatMap((image) =>
    image.isNotVisible() ? [] : (existingLiveSession(image) ?? []),
  );
}

function cornersAround({ width, height }: Size, extra: Size, matrix: TMat2D): Point[] {
  const box = grow({ x: -width / 2, y: -height / 2, width, height }, extra.width, extra.height);
  return corners(box).map(([x, y]) => new Point(x, y).transform(matrix));
}

/** How far expanded blurs reach past the object's box, in its own units. */
function overflowOf(object: FabricObject): Size {
  const overflow = { width: 0, height: 0 };
  for (const image of imagesIn(object)) {
    const layout = existingLiveSession(image)?.layout;
    if (!layout?.expanded) continue;
    const own = overhang(layout.box, cropOf(image));
    if (image === object) return own;
    const matrix = util.multiplyTransformMatrices(
      util.invertTransform(object.calcTransformMatrix()),
      image.calcTransformMatrix(),
    );
    for (const { x, y } of cornersAround(image, own, matrix)) {
      overflow.width = Math.max(overflow.width, Math.abs(x) - object.width / 2);
      overflow.height = Math.max(overflow.height, Math.abs(y) - object.height / 2);
    }
  }
  return overflow;
}

/** Nothing if all is drawn within the object's own box. */
function paintedBounds(object: FabricObject): TBBox | undefined {
  const overflow = overflowOf(object);
  if (overflow.width === 0 && overflow.height === 0) return undefined;
  return util.makeBoundingBoxFromPoints([
    ...cornersAround(object, overflow, object.calcTransformMatrix()),
    ...object.getCoords(),
  ]);
}

function withPurpose<T>(next: typeof purpose, draw: () => T): T {
  const outer = purpose;
  purpose = next;
  try {
    return draw();
  } finally {
    purpose = outer;
  }
}

const attended = new WeakSet<FabricObject>();

export function attend(object: FabricObject): void {
  if (attended.has(object)) return;
  attended.add(object);
  let exporting = false;

  intercept(object, 'render', (render) => (context) => {
    if (purpose || object.isNotVisible()) return render(context);
    const onScreen = hasBrowserCanvas() && isScreen(context);
    for (const session of sessionsIn(object)) {
      if (onScreen) session.prepareForScreen();
      else session.finishNow();
    }
    withPurpose(onScreen ? 'screen' : 'export', () => render(context));
  });

  intercept(object, 'toCanvasElement', (toCanvasElement) => (options) => {
    for (const session of sessionsIn(object)) session.finishNow();
    exporting = true;
    try {
      return withPurpose(undefined, () => toCanvasElement(options));
    } finally {
      exporting = false;
    }
  });

  intercept(
    object,
    'getBoundingRect',
    (getBoundingRect) => () => (exporting && paintedBounds(object)) || getBoundingRect(),
  );

  intercept(object, 'isOnScreen', (isOnScreen) => () => {
    if (isOnScreen()) return true;
    const [bounds, viewport] = [paintedBounds(object), object.canvas?.vptCoords];
    if (!bounds || !viewport) return false;
    const { left, top, width, height } = bounds;
    return (
      left < viewport.br.x &&
      top < viewport.br.y &&
      left + width > viewport.tl.x &&
      top + height > viewport.tl.y
    );
  });

  resizeCache(
    object,
    () => overflowOf(object),
    (size) =>
      purpose === 'export' &&
      Math.max(size.width, size.height) <= MAX_EXPORT_CACHE.side &&
      pixelCount(size) <= MAX_EXPORT_CACHE.pixels &&
      sessionsIn(object).length > 0,
  );
  watchGroups(object, attend);
}
