// sharp (libvips) on two threads, raw pixels in and out: the native yardstick.
import sharp from 'sharp';
import { errorOf, errorPicture, pictureOf, timed } from './method.js';

sharp.concurrency(2);
sharp.cache(false);

/** An opaque picture loses its alpha beforehand, which spares sharp the premultiplying. */
async function inputOf({ data, width, height }, alpha) {
  const raw = { width, height, channels: 4 };
  if (alpha) return [data, { raw }];
  return [
    await sharp(data, { raw }).removeAlpha().raw().toBuffer(),
    { raw: { ...raw, channels: 3 } },
  ];
}

let current = {};

export async function timeSharp(megapixels, alpha, radius) {
  const key = [megapixels, alpha].join();
  if (current.key !== key)
    current = { key, input: await inputOf(pictureOf(megapixels, alpha), alpha) };
  return timed(() =>
    sharp(...current.input)
      .blur(radius)
      .raw()
      .toBuffer(),
  );
}

export async function sharpError(alpha, radius) {
  const input = await inputOf(errorPicture(alpha), alpha);
  const data = await sharp(...input)
    .blur(radius)
    .ensureAlpha()
    .raw()
    .toBuffer();
  return errorOf({ data }, alpha, radius);
}
