// The private fields of an image, which Fabric's versions have in common.
import { FabricImage, util, version, type ImageSource } from 'fabric';
import type { Rect, Size } from '../../src/rect.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';

export type Filter = FabricImage['filters'][number];

/** The prototype of every image. */
export const images = FabricImage.prototype as FabricImage;

export const isVersion5 = parseInt(version) === 5;

/** The unfiltered element. A disposed image has none. */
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

/** An empty canvas of the source's size. It takes no memory. */
export const blankFor = (image: FabricImage): HTMLCanvasElement =>
  Object.assign(util.createCanvasElement(), sizeOf(image._originalElement));

/** The canvases that `writePicture` has given to images. */
const written = new WeakSet<object>();

/** Whether Fabric's `applyFilters` would draw over a canvas of ours, or fail to find its own. */
export const holdsOurPicture = (image: FabricImage): boolean =>
  written.has(image._filteredEl ?? image._element);

/**
 * Writes all that Fabric and its extensions draw an image from. With `preview`, the image draws
 * something else itself.
 */
export function writePicture(
  image: FabricImage,
  picture: HTMLCanvasElement | 'source' | 'blank' | 'preview',
): void {
  const source = image._originalElement;
  const size = sizeOf(source);
  const canvas =
    typeof picture === 'object' ? picture : picture === 'source' ? undefined : blankFor(image);
  if (canvas) written.add(canvas);
  Object.assign(image, {
    _element: canvas ?? source,
    _filteredEl: picture === 'preview' ? undefined : canvas,
    _filterScalingX: (canvas && canvas.width / size.width) || 1,
    _filterScalingY: (canvas && canvas.height / size.height) || 1,
    // A scale that no image has, so that a `resizeFilter` runs again on the new picture.
    _lastScaleX: 0,
    _lastScaleY: 0,
  });
  // `BlendImage` and a `resizeFilter` may keep the old picture as a texture under these keys.
  image.removeTexture(image.cacheKey);
  image.removeTexture(`${image.cacheKey}_filtered`);
  // Unlike an assignment, this reaches the caches of parent groups.
  image.set('dirty', true);
}

/** What Fabric's own `applyFilters` returns: the image on Fabric 5, and later nothing. */
export const resultOfApplyFilters = (image: FabricImage): void =>
  (isVersion5 ? image : undefined) as void;

/** What Fabric would hold in `_element`. */
export interface HeldElement {
  value?: ImageSource;
}

/**
 * Has `read` answer for `_element`. Fabric, its extensions and subclasses all take an image's
 * picture from there, so no reader can pass it by, and no writer goes unnoticed.
 */
export function interceptElement(
  image: FabricImage,
  read: () => ImageSource | undefined,
  onWrite: () => void,
): HeldElement {
  const held: HeldElement = { value: image._element };
  Object.defineProperty(image, '_element', {
    get: () => (isQuiet(image) ? held.value : read()),
    set(value: ImageSource) {
      held.value = value;
      onWrite();
    },
    enumerable: true,
    configurable: true,
  });
  return held;
}

/** The picture that Fabric draws for an image that is left to it. */
export const elementOf = (image: FabricImage): ImageSource | undefined => image._element;

const quiet = hiddenField<boolean>();

export const isQuiet = (image: FabricImage): boolean => !!quiet.get(image);

/**
 * Runs code that is to get whatever element the image holds, finished or not: Fabric as it measures
 * or replaces that, and the image's own filters.
 */
export function quietly<T>(image: FabricImage, run: () => T): T {
  const before = isQuiet(image);
  quiet.set(image, true);
  try {
    return run();
  } finally {
    quiet.set(image, before);
  }
}
