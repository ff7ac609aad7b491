// Fabric caps an object's cache at two megapixels, in an export too. Around one of our objects, an
// export's cache has full resolution instead, and covers only the part that the export shows.
import type { FabricObject } from 'fabric';
import { grow, intersect, pixelCount, rectOf, type Rect } from '../../src/rect.js';
import { shadowReachOf } from './canvases.js';
import { boundsUnder, invert, matrixOf, compose } from './matrices.js';
import { currentPass } from './pass.js';
import { hookedIn, participantsOf } from './tree.js';
import { wrapMethod } from './wrap.js';

/** What every desktop browser can allocate. */
const MAX_CACHE = { side: 16_384, pixels: 124_000_000 };
/** Pixels to spare around the part, which the resampling of a turned cache reads. */
const SPARE_PIXELS = 2;

const fits = (rect: Rect): boolean =>
  Math.max(rect.width, rect.height) <= MAX_CACHE.side && pixelCount(rect) <= MAX_CACHE.pixels;

/** Sizes and clears the cache for an export. Returns false if Fabric's own cache is to be used. */
function setUpCache(object: FabricObject): boolean {
  const { purpose, target, isFinal } = currentPass();
  const { _cacheCanvas: canvas, _cacheContext: context } = object;
  if (purpose !== 'export' || isFinal || !target || !canvas || !context) return false;
  const whole = object._getCacheCanvasDimensions();
  const isCapped = object._limitCacheSize({ ...whole }).capped;
  if (!isCapped || participantsOf(hookedIn(object)).length === 0) return false;

  // The object's centre, where Fabric would put it in the whole cache.
  const x = Math.round((whole.width - whole.x) / 2) + whole.x / 2;
  const y = Math.round((whole.height - whole.y) / 2) + whole.y / 2;
  const { zoomX, zoomY } = whole;
  const toCache = compose([zoomX, 0, 0, zoomY, x, y], invert(matrixOf(target)));
  const reach = shadowReachOf(target);
  const shown = boundsUnder(toCache, grow(rectOf(target.canvas), reach, reach));
  const part = intersect(grow(shown, SPARE_PIXELS, SPARE_PIXELS), rectOf(whole));
  if (!fits(part)) return false;

  Object.assign(canvas, { width: Math.max(1, part.width), height: Math.max(1, part.height) });
  const cacheTranslationX = x - part.x;
  const cacheTranslationY = y - part.y;
  context.setTransform(zoomX, 0, 0, zoomY, cacheTranslationX, cacheTranslationY);
  Object.assign(object, { zoomX, zoomY, cacheTranslationX, cacheTranslationY });
  return true;
}

export function hookExportCache(object: FabricObject): void {
  wrapMethod(object, '_updateCacheCanvas', (update) => () => setUpCache(object) || update());
}
