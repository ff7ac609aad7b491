// What the plugin knows of Fabric's private fields, for Fabric 6 and 7, and how it wraps methods.
import { util, type FabricImage, type FabricObject, type ImageSource } from 'fabric';
import type { Rect, Size } from '../../src/rect.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';

/** Gone once the image is disposed. */
export const sourceOf = (image: FabricImage): ImageSource | undefined => image._originalElement;

export function sizeOf(element: ImageSource): Size {
  const { naturalWidth, naturalHeight } = element as HTMLImageElement;
  const { videoWidth, videoHeight } = element as HTMLVideoElement;
  return {
    width: naturalWidth || element.width || videoWidth || 0,
    height: naturalHeight || element.height || videoHeight || 0,
  };
}

export function cropOf({ cropX, cropY, width, height }: FabricImage): Rect {
  return { x: Math.max(0, cropX), y: Math.max(0, cropY), width, height };
}

/**
 * Writes all that Fabric and its extensions draw an image from. `blank` is an empty canvas of the
 * source's size, which takes no memory; with `preview`, the image draws something else itself.
 */
export function writePicture(
  image: FabricImage,
  picture: HTMLCanvasElement | 'source' | 'blank' | 'preview',
): void {
  const source = image._originalElement;
  const size = sizeOf(source);
  const canvas =
    typeof picture === 'object'
      ? picture
      : picture === 'source'
        ? undefined
        : Object.assign(util.createCanvasElement(), size);
  Object.assign(image, {
    _element: canvas ?? source,
    _filteredEl: picture === 'preview' ? undefined : canvas,
    _filterScalingX: (canvas && canvas.width / size.width) || 1,
    _filterScalingY: (canvas && canvas.height / size.height) || 1,
    // A scale that no image has, so that a `resizeFilter` runs again on the new picture.
    _lastScaleX: 0,
    _lastScaleY: 0,
  });
  // `BlendImage` keeps the picture of its layer under this key.
  image.removeTexture(image.cacheKey);
  // Unlike an assignment, this reaches the caches of parent groups.
  image.set('dirty', true);
}

/** A copy is of what the screen shows: for a hit test, or a pane's backdrop. */
export type Purpose = 'screen' | 'copy' | 'export';

export function purposeOf(context: CanvasRenderingContext2D, { canvas }: FabricObject): Purpose {
  if (context === (canvas as { pixelFindContext?: unknown } | undefined)?.pixelFindContext)
    return 'copy';
  // Fabric marks the canvases that it shows; those that it exports to are plain.
  return context.canvas.hasAttribute?.('data-fabric') ? 'screen' : 'export';
}

/** Counts the frames that a canvas has finished on screen. Only wrapped canvases have one. */
export const frameCounters = hiddenField<{ count: number }>();

type Method = (...args: unknown[]) => unknown;

/**
 * Wraps a method of this one object. The inherited method is looked up at each call, so that
 * later patches to its class still run.
 */
export function wrapMethod<T extends object, K extends keyof T>(
  object: T,
  name: K,
  wrap: (inherited: T[K]) => T[K],
): void {
  const own = Object.getOwnPropertyDescriptor(object, name)?.value as Method | undefined;
  Object.defineProperty(object, name, {
    value(this: T, ...args: unknown[]) {
      const inherited = own ?? ((Object.getPrototypeOf(object) as T)[name] as Method);
      return (wrap(inherited.bind(this) as T[K]) as Method)(...args);
    },
    configurable: true,
    writable: true,
  });
}

/**
 * Grows the object's cache by `overflow` on each side, in its own units, and lifts Fabric's
 * cap on its size whenever `uncapped` says so.
 */
export function resizeCache(
  object: FabricObject,
  overflow: () => Size,
  uncapped: (size: Size) => boolean,
): void {
  wrapMethod(object, '_getCacheCanvasDimensions', (measure) => () => {
    const cache = measure();
    const extra = overflow();
    // Whole pixels, so that what is in the cache stays on the same grid.
    const x = 2 * Math.ceil(extra.width * cache.zoomX);
    const y = 2 * Math.ceil(extra.height * cache.zoomY);
    return {
      ...cache,
      width: cache.width + x,
      height: cache.height + y,
      x: cache.x + x,
      y: cache.y + y,
    };
  });
  wrapMethod(object, '_limitCacheSize', (limit) => (cache) => {
    const limited = limit({ ...cache });
    return limited.capped && uncapped(cache) ? cache : limited;
  });
}

/**
 * Has whatever a clip path clips redraw its cache while `isStale`. A clip path has no reference
 * to that object, whose `isCacheDirty` asks only whether the clip path is `absolutePositioned`.
 * So that caller, and no other, is told that it is.
 */
export function invalidateClipped(clipPath: FabricObject, isStale: () => boolean): void {
  let value = clipPath.absolutePositioned;
  Object.defineProperty(clipPath, 'absolutePositioned', {
    get: () => value || (isStale() && /isCacheDirty/.test(new Error().stack ?? '')),
    set: (next: boolean) => (value = next),
    configurable: true,
    enumerable: true,
  });
}
