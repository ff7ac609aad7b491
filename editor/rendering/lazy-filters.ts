import { GaussianBlur } from 'fabric-gaussian-blur';
import type { Edit } from '../model/blur.js';
import { blurOptionsOf } from '../model/chain.js';

/** Changes no byte. */
const INVISIBLE = { radius: 0.1 };

/**
 * The filters of a lazy image. There is always a blur: without one, Fabric draws the `<img>` itself,
 * and Chromium then keeps the full size of every picture that was shown, up to 500 MB.
 */
export function lazyFiltersOf(edit: Edit): GaussianBlur[] {
  const chain = blurOptionsOf(edit);
  return (chain.length > 0 ? chain : [INVISIBLE]).map((each) => new GaussianBlur(each));
}
