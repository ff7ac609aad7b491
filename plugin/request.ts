import type { FabricImage, ImageSource } from 'fabric';
import { checkSize } from '../src/pixels.js';
import type { Rect, Size } from '../src/rect.js';
import { keepFromReuse } from './canvases.js';
import {
  blursIn,
  expands,
  identityOf,
  keyOfFilters,
  stagesOf,
  type Filter,
  type Stage,
} from './chain.js';
import { sizeOf } from './internals.js';

/** Everything that decides a picture, as it was at one moment. It does not refer to the image. */
export interface Request {
  element: ImageSource;
  size: Size;
  /** Changes when the element's content may have. */
  revision: unknown;
  stages: Stage[];
  crop: Rect;
  key: string;
}

export function cropOf({ cropX, cropY, width, height }: FabricImage): Rect {
  return { x: Math.max(0, cropX), y: Math.max(0, cropY), width, height };
}

const addresses = new WeakMap<ImageSource, { url: string; count: number }>();

/** Counts the pictures that an `<img>` has had. Its address can be megabytes of data. */
function addressOf(element: ImageSource): number {
  const url = (element as HTMLImageElement).currentSrc;
  const known = addresses.get(element) ?? { url, count: 0 };
  const count = known.url === url ? known.count : known.count + 1;
  addresses.set(element, { url, count });
  return count;
}

/** Changes with the source element and with every setting that the picture depends on. */
export function keyOf(
  image: FabricImage,
  element: ImageSource,
  list: Filter[] = image.filters,
): string {
  const cropMatters = blursIn(list).some((filter) => filter.expand);
  return (
    JSON.stringify([
      identityOf(element),
      addressOf(element),
      sizeOf(element),
      cropMatters && cropOf(image),
    ]) + keyOfFilters(list)
  );
}

export const isCanvas = (element: ImageSource): element is HTMLCanvasElement =>
  'getContext' in element;

/** A canvas does not tell when it is drawn on, so without the caller's word it always counts as new. */
function revisionOf(element: ImageSource, sourceVersion: unknown): unknown {
  if (sourceVersion !== undefined) return sourceVersion;
  if (isCanvas(element)) return Symbol();
  return 'currentTime' in element
    ? element.currentSrc + String(element.currentTime)
    : element.currentSrc;
}

export function createRequest(
  image: FabricImage,
  element: ImageSource,
  { list = image.filters, sourceVersion }: { list?: Filter[]; sourceVersion?: unknown } = {},
): Request {
  const stages = stagesOf(list);
  const size = sizeOf(element);
  if (stages.length > 0) checkSize("the image's source", size);
  const crop = expands(stages) ? cropOf(image) : { x: 0, y: 0, ...size };
  return {
    // It may be an earlier result, which the user has made the source.
    element: keepFromReuse(element),
    size,
    stages,
    crop,
    revision: revisionOf(element, sourceVersion),
    key: keyOf(image, element, list),
  };
}
