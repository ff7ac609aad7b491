// Jobs on colour for any browser. `user` has `open` and `export`, as `Editor` does.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateSync } from 'node:zlib';
import { expect } from '@playwright/test';
import sharp from 'sharp';
import { busy, crop } from '../../src/testing/pictures.js';
import { toPng } from '../support/png.js';

/** Numbers in P3, many of them beyond sRGB. */
export const WIDE = busy(300, 200, { cell: 5 });

/** A file's numbers, whatever its profile says they mean. */
export async function numbersOf(bytes) {
  const { data, info } = await sharp(bytes, { ignoreIcc: true })
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data: new Uint8ClampedArray(data), width: info.width, height: info.height };
}

/** libvips would convert the numbers when it adds a profile, so the chunk is put in here. */
export async function wideGamutPng() {
  const png = await toPng(WIDE);
  const { icc } = await sharp(await sharp(png).withIccProfile('p3').toBuffer()).metadata();
  const body = Buffer.concat([Buffer.from('iCCPp3\0\0'), deflateSync(icc)]);
  const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  return Buffer.concat([
    png.subarray(0, 33),
    word(body.length - 4),
    body,
    word(crc32(body)),
    png.subarray(33),
  ]);
}

function meanOf({ data }) {
  return [0, 1, 2].map(
    (channel) =>
      data.reduce((sum, byte, at) => (at % 4 === channel ? sum + byte : sum), 0) /
      (data.length / 4),
  );
}

/** The size, and the mean in sRGB of a square of 100 pixels, by libheif's own command and libvips. */
const SAMPLES = {
  'example.heic': { size: [1280, 854], at: [1100, 300], mean: [170.1, 135, 64.1] },
  'iphone-p3.heic': { size: [2566, 3313], at: [2300, 500], mean: [121.8, 169.5, 34.7] },
};

export const HEIC_JOBS = Object.fromEntries(
  Object.entries(SAMPLES).map(([name, { size, at, mean }]) => [
    `${name} opens upright and in its colours`,
    async (user) => {
      await user.open(readFileSync(join(process.env.TEST_IMAGES, 'formats', name)), name);
      const pixels = await user.export();
      expect([pixels.width, pixels.height]).toEqual(size);
      meanOf(crop(pixels, ...at, 100, 100)).forEach((value, n) =>
        expect(Math.abs(value - mean[n])).toBeLessThan(2),
      );
    },
  ]),
);
