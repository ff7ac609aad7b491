// What Fabric's own images need in order to hold a blur. One that holds none is left alone.
import {
  holdsOurPicture,
  images,
  resultOfApplyFilters,
  writePicture,
  type Filter,
} from '../fabric/image-fields.js';
import { guardImageLoads, savedTypesOf, type LoadGuard } from '../fabric/loading.js';
import { wrapMethod } from '../fabric/wrap.js';
import { applyNow, isBeyondFabric } from './apply-now.js';

/** Fabric 7 drops a filter that fails to load, and with a `Composed` any blur inside it. */
const refuseIncomplete: LoadGuard = async (loading, { filters = [] }, signal) => {
  try {
    const image = await loading;
    const expected = filters.filter(Boolean).length;
    if (image.filters.length >= expected) return image;
    image.dispose();
    throw new Error(`Only ${image.filters.length} of its ${expected} filters could be loaded`);
  } catch (error) {
    // Fabric 5 and 7 leave the image out without a word.
    if (!signal?.aborted) console.error('A saved image with a blur could not be loaded.', error);
    throw error;
  }
};

interface Blurs {
  /** Whether a list has a blur, even of radius 0. */
  holdsBlur: (list: Filter[]) => boolean;
  /** Whether one of them does something. */
  hasBlur: (list: Filter[]) => boolean;
  isBlurType: (type: unknown) => boolean;
}

export function patchPlainImages({ holdsBlur, hasBlur, isBlurType }: Blurs): void {
  wrapMethod(images, 'applyFilters', (applyFilters, image) => (given) => {
    const list = given ?? image.filters ?? [];
    // While no blur does anything, Fabric's own way is quicker, because it keeps its texture.
    if (!holdsBlur(list) || !(hasBlur(list) || isBeyondFabric(image, list))) {
      // Fabric would draw over our result, which the application may have kept.
      if (holdsOurPicture(image)) writePicture(image, 'source');
      return applyFilters(given);
    }
    // Invalid settings throw here, so the last good picture stays.
    applyNow(
      image,
      list.filter((filter) => filter && !filter.isNeutralState()),
    );
    return resultOfApplyFilters(image);
  });
  guardImageLoads(({ filters }) => savedTypesOf(filters).some(isBlurType), refuseIncomplete);
}
