// A "face" is a patch of stripes on grey, which a blur turns grey too.
import { crop, paint } from '../../src/testing/pictures.js';
import { contrastOf, isBlank } from './pixels.js';

export const FACE_BLUR = { radius: 10 };

/** The box of the face at place `n`, of four side by side. */
export const faceBox = ({ width, height }, n) => ({
  x: (n * width) / 4,
  y: 0,
  width: width / 4,
  height,
});

export const maskOver = (size, n) => ({ shapes: [{ type: 'rect', ...faceBox(size, n) }] });

/** A frame whose face is at place `n`. Its green tells the frames apart. */
export function frameWithFace(size, n) {
  const { x: left, width } = faceBox(size, n);
  const grey = (x) => (x < left + 16 || x >= left + width - 16 ? 128 : x & 8 ? 255 : 0);
  return paint(size.width, size.height, (x) => [grey(x), 40 * n, 0, 255]);
}

export const placeOfFace = ({ data }) => Math.round(data[1] / 40);

export const showsFace = (pixels) => contrastOf(crop(pixels, 0, 4, pixels.width, 6)) > 40;

export const isHidden = (pixels) => !isBlank(pixels) && !showsFace(pixels);
