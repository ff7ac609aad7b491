// What the cases of lazy images and first pixels share.
import { BlurImage, GaussianBlur } from 'fabric-gaussian-blur';
import { paint } from '../../src/testing/pictures.js';
import { referenceBlur } from '../../src/testing/reference.js';
import { loadImg } from './pixels.js';
import { createStage, TOP_LEFT } from './scene.js';

/** A file from the test server, by a blob's address. See `photoFile` for the options. */
export async function photoImg(options = {}) {
  const response = await fetch(`photo?${new URLSearchParams(options)}`);
  return loadImg(URL.createObjectURL(await response.blob()));
}

/** A blurred image, just added to a canvas that shows all of it at `zoom`. */
export function zoomedScene(element, settings, { zoom = 1 / 4, ...props } = {}) {
  const canvas = createStage(Math.floor(element.width * zoom), Math.floor(element.height * zoom), {
    viewportTransform: [zoom, 0, 0, zoom, 0, 0],
  });
  const filter = new GaussianBlur(settings);
  const image = new BlurImage(element, { ...TOP_LEFT, lazy: true, filters: [filter], ...props });
  canvas.add(image);
  return { canvas, image, filter };
}

/** By direct convolution, as pixels. */
export function exactBlur(source, options) {
  const exact = referenceBlur(source, options);
  const straight = exact.map((value, at) => (at % 4 < 3 ? (255 * value) / exact[at | 3] : value));
  return { ...source, data: Uint8ClampedArray.from(straight) };
}

/** The mean of each square of `factor` pixels a side, weighted by alpha. */
export function reducedBy({ data, width, height }, factor) {
  return paint(Math.floor(width / factor), Math.floor(height / factor), (column, row) => {
    const sum = [0, 0, 0, 0];
    for (let y = row * factor; y < (row + 1) * factor; y++) {
      for (let x = column * factor; x < (column + 1) * factor; x++) {
        const at = 4 * (y * width + x);
        for (let channel = 0; channel < 3; channel++)
          sum[channel] += data[at + channel] * data[at + 3];
        sum[3] += data[at + 3];
      }
    }
    return [sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3], sum[3] / factor ** 2];
  });
}

/** Counts the pixels that pass between the page's canvases and its scripts, or go to a worker as a bitmap. */
export function countPixels() {
  const count = { read: 0, written: 0 };
  for (const { prototype } of [CanvasRenderingContext2D, OffscreenCanvasRenderingContext2D]) {
    const { getImageData, putImageData } = prototype;
    prototype.getImageData = function (x, y, width, height, ...rest) {
      count.read += width * height;
      return getImageData.call(this, x, y, width, height, ...rest);
    };
    prototype.putImageData = function (pixels, ...rest) {
      count.written += pixels.width * pixels.height;
      return putImageData.call(this, pixels, ...rest);
    };
  }
  const original = createImageBitmap;
  window.createImageBitmap = async (...parts) => {
    const bitmap = await original(...parts);
    count.read += bitmap.width * bitmap.height;
    return bitmap;
  };
  return count;
}
