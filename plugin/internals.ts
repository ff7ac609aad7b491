// All that the plugin knows of Fabric's private fields and methods, for Fabric 6 and 7.
import type { FabricImage, FabricObject, ImageSource, StaticCanvas } from 'fabric';
import type { Size } from '../src/rect.js';

interface ImageFields {
  _filterScalingX: number;
  _filterScalingY: number;
  _lastScaleX: number;
  _lastScaleY: number;
}

/** Gone once the image is disposed. */
export const sourceOf = (image: FabricImage): ImageSource | undefined => image._originalElement;

export const filteredCanvasOf = (image: FabricImage): HTMLCanvasElement | undefined =>
  image._filteredEl;

/** What `getElement` returns on a stock image. */
export const elementOf = (image: FabricImage): ImageSource => image._element;

export function sizeOf(element: ImageSource): Size {
  const { naturalWidth, naturalHeight } = element as HTMLImageElement;
  const { videoWidth, videoHeight } = element as HTMLVideoElement;
  return {
    width: naturalWidth || element.width || videoWidth || 0,
    height: naturalHeight || element.height || videoHeight || 0,
  };
}

/** Leaves the image as `applyFilters` would with this result, or with none. */
export function setFilteredCanvas(image: FabricImage, canvas: HTMLCanvasElement | undefined): void {
  const source = image._originalElement;
  const size = sizeOf(source);
  image._filteredEl = canvas;
  image._element = canvas ?? source;
  Object.assign(image, {
    _filterScalingX: canvas ? canvas.width / size.width : 1,
    _filterScalingY: canvas ? canvas.height / size.height : 1,
    // A scale that no image has, so that a `resizeFilter` runs again on the new result.
    _lastScaleX: 0,
    _lastScaleY: 0,
  } satisfies ImageFields);
  // Unlike an assignment, this reaches the caches of parent groups.
  image.set('dirty', true);
}

export type Purpose = 'screen' | 'hit test' | 'export';

export function purposeOf(context: CanvasRenderingContext2D, { canvas }: FabricObject): Purpose {
  if (context === (canvas as { pixelFindContext?: unknown } | undefined)?.pixelFindContext)
    return 'hit test';
  // Fabric marks the canvases that it shows; those that it exports to are plain.
  return context.canvas.hasAttribute?.('data-fabric') ? 'screen' : 'export';
}

type Method = (...args: never[]) => unknown;

/** Wraps a method of this one object. Its class stays as it is. */
export function intercept<T extends object, K extends keyof T>(
  object: T,
  name: K,
  wrap: (inherited: T[K]) => T[K],
): void {
  const inherited = (object[name] as Method).bind(object) as T[K];
  Object.defineProperty(object, name, {
    value: wrap(inherited),
    configurable: true,
    writable: true,
  });
}

/** Calls back with each group, selection or canvas that the object is in or joins. */
export function watchHolders(
  object: FabricObject,
  onGroup: (group: FabricObject) => void,
  onCanvas: (canvas: StaticCanvas) => void,
): void {
  for (const group of [object.parent, object.group]) if (group) onGroup(group);
  intercept(object, '_set', (set) => (key, value: unknown) => {
    if (value && (key === 'parent' || key === 'group')) onGroup(value as FabricObject);
    if (value && key === 'canvas') onCanvas(value as StaticCanvas);
    return set(key, value);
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
  intercept(object, '_getCacheCanvasDimensions', (measure) => () => {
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
  intercept(object, '_limitCacheSize', (limit) => (cache) => {
    const limited = limit({ ...cache });
    return limited.capped && uncapped(cache) ? cache : limited;
  });
}
