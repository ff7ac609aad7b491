// Pictures in a page, and assertions on them.
import { assert } from 'chai';
import { busy, paint } from '../../src/testing/pictures.js';
import {
  BOUNDS,
  difference,
  largestError,
  referenceBlur,
  sameBytes,
} from '../../src/testing/reference.js';

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const frame = () => new Promise(requestAnimationFrame);

export async function until(condition, what, limitMs = 20_000) {
  for (const start = performance.now(); !condition(); await sleep(10)) {
    assert.isBelow(performance.now() - start, limitMs, `waiting until ${what}`);
  }
}

/** Collects garbage in a task of its own, where no stale pointer on the stack keeps an object alive. */
export async function collectUntil(condition, what) {
  for (const start = performance.now(); !condition(); await frame()) {
    assert.isBelow(performance.now() - start, 20_000, `collecting until ${what}`);
    await window.gc({ type: 'major', execution: 'async' });
  }
}

export const blankCanvas = (width, height) =>
  Object.assign(document.createElement('canvas'), { width, height });

export function canvasOf({ data, width, height }, canvas = blankCanvas(width, height)) {
  canvas.getContext('2d').putImageData(new ImageData(data, width, height), 0, 0);
  return canvas;
}

export const dataUrlOf = (pixels) => canvasOf(pixels).toDataURL();

export function loadImg(src, crossOrigin = null) {
  return new Promise((resolve, reject) => {
    const img = Object.assign(new Image(), { crossOrigin, src });
    img.onload = () => resolve(img);
    img.onerror = () => reject(new Error(`Could not load ${src.slice(0, 80)}`));
  });
}

export async function imgOf(pixels) {
  const blob = await new Promise((resolve) => canvasOf(pixels).toBlob(resolve));
  return loadImg(URL.createObjectURL(blob));
}

export function read(drawable, width = drawable.width, height = drawable.height) {
  const context = blankCanvas(width, height).getContext('2d', { willReadFrequently: true });
  context.drawImage(drawable, 0, 0, width, height);
  return context.getImageData(0, 0, width, height);
}

/**
 * How far two paths may differ on a translucent picture: 1 level, if this engine's canvas keeps
 * such a picture. Firefox and WebKit lose a level or two of it before any filter has run.
 */
export async function translucentLevels() {
  const source = busy(130, 200, { alpha: true });
  return difference(read(await imgOf(source)), source).max === 0 ? 1 : 3;
}

/** Against direct convolution. A canvas rounds translucent colours once more, by up to `slack`. */
export function assertGaussian(actual, source, options, slack = 0) {
  const bound = BOUNDS[options.linearLight ? 'linearLight' : (options.quality ?? 'fast')];
  assert.isBelow(
    largestError(actual, referenceBlur(source, options)),
    bound + slack,
    JSON.stringify(options),
  );
}

export const assertClose = (a, b, levels = 1, what = '') =>
  assert.isAtMost(difference(a, b).max, levels, `largest difference ${what}`);

export const assertSame = (a, b, what = '') => assert.isTrue(sameBytes(a, b), `same bytes ${what}`);

export const isBlank = ({ data }) => data.every((byte) => byte === 0);

export async function rejection(promise) {
  const [{ status, reason }] = await Promise.allSettled([promise]);
  assert.equal(status, 'rejected');
  return reason;
}

/** Upright black and white stripes, which any blur from radius 4 turns grey. */
export const stripes = (width, height) =>
  paint(width, height, (x) => (x & 4 ? [255, 255, 255, 255] : [0, 0, 0, 255]));

/** The largest step between neighbours in a row, over grey, and away from the rim. */
export function contrastOf({ data, width, height }, rim = 2) {
  const grey = (at) => 128 + ((data[at] - 128) * data[at + 3]) / 255;
  let most = 0;
  for (let y = rim; y < height - rim; y++) {
    for (let at = 4 * (y * width + rim); at < 4 * ((y + 1) * width - rim - 1); at += 4)
      most = Math.max(most, Math.abs(grey(at) - grey(at + 4)));
  }
  return most;
}
