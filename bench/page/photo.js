import { canvasOf, loadImg } from '../../e2e/support/pixels.js';
import { pictureOf } from '../method.js';

/** A JPEG in an `<img>`, as an editor would have it. */
export async function photoOf(megapixels) {
  const blob = await new Promise((resolve) =>
    canvasOf(pictureOf(megapixels)).toBlob(resolve, 'image/jpeg', 0.8),
  );
  return loadImg(URL.createObjectURL(blob));
}
