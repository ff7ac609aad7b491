// Public test pictures, from the folder in TEST_IMAGES. libvips says what they should look like.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import vips from 'sharp';
import { crop } from '../../src/testing/pictures.js';
import { BOUNDS, difference, largestError, referenceBlur } from '../../src/testing/reference.js';
import { decode } from '../support/png.js';
import { numbersOf } from './colours.js';
import { test } from './editor.js';

const FOLDER = process.env.TEST_IMAGES;
const RADIUS = 2;
const MARGIN = 8 * RADIUS;

test.skip(!FOLDER, 'Set TEST_IMAGES to the folder of test pictures');
test.describe.configure({ timeout: 600_000 });

/** libvips ignores a PNG's gamma, which browsers honour. */
function withGamma(pixels, bytes) {
  const at = bytes.indexOf('gAMA');
  if (at < 0 || bytes.includes('iCCP')) return pixels;
  const exponent = 1e5 / bytes.readUInt32BE(at + 4);
  const toCode = (light) =>
    255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
  return {
    ...pixels,
    data: pixels.data.map((byte, index) =>
      index % 4 === 3 ? byte : toCode((byte / 255) ** exponent),
    ),
  };
}

/** CMYK without a profile. libvips would assume a printing press; browsers take the inks as ideal. */
async function fromInks(bytes) {
  const { data, info } = await vips(bytes)
    .pipelineColourspace('cmyk')
    .toColourspace('cmyk')
    .raw()
    .toBuffer({ resolveWithObject: true });
  const shade = (ink, at) => (at % 4 === 3 ? 255 : ((255 - ink) * (255 - data[at | 3])) / 255);
  return { ...info, data: Uint8ClampedArray.from(data, shade) };
}

/** Direct convolution of a whole photo would take minutes, so a large one is judged by its last corner. */
function blurError(blurred, sharp) {
  const width = Math.min(200, sharp.width);
  const height = Math.min(300, sharp.height);
  const [ours, source] = [blurred, sharp].map((pixels) =>
    crop(pixels, sharp.width - width, sharp.height - height, width, height),
  );
  const exact = referenceBlur(source, { radius: RADIUS });
  const cut = (at) =>
    (width < sharp.width && (at >> 2) % width < MARGIN) ||
    (height < sharp.height && at < 4 * MARGIN * width);
  return largestError(
    { data: ours.data.filter((_, at) => !cut(at)) },
    exact.filter((_, at) => !cut(at)),
  );
}

const NOTES = {
  'animated.gif': /first frame/,
  'display-p3.jpg': /^An export drops its HDR gain map\.$/,
};

async function check(editor, folder, name) {
  const bytes = readFileSync(join(FOLDER, folder, name));
  await editor.open(bytes, name);
  const deep = name.endsWith('.png') && bytes[24] === 16 && /16 bits/;
  await expect
    .soft(editor.note, name)
    .toHaveText(NOTES[name] ?? (deep || ''), { timeout: 1000, useInnerText: true });
  await editor.type('Radius', 0);
  const sharp = await editor.export();
  const expected =
    name === 'cmyk.jpg' ? await fromInks(bytes) : withGamma(await decode(bytes), bytes);
  const { mean } = difference(sharp, expected);
  expect.soft(mean, `${name}: mean difference from libvips`).toBeLessThan(2);
  await editor.type('Radius', RADIUS);
  // The blur works on the picture's own numbers, which may be P3.
  const [blurred, source] = await Promise.all(
    [await editor.export(), sharp].map((file) => numbersOf(file.bytes)),
  );
  // A canvas rounds translucent colours once more.
  expect.soft(blurError(blurred, source), name).toBeLessThan(BOUNDS.fast + 1);
}

const namesIn = (folder) => (FOLDER ? readdirSync(join(FOLDER, folder)) : []);

for (const folder of ['exif', 'formats', 'photos']) {
  for (const name of namesIn(folder).filter((each) => !each.endsWith('.heic'))) {
    test(`${name} opens upright, in the right colours, and blurs`, { tag: '@long' }, ({ editor }) =>
      check(editor, folder, name),
    );
  }
}

for (const [part, names] of Object.entries({ basic: /^b/, others: /^[c-p]/, rest: /^[q-z]/ })) {
  test(`PngSuite opens and blurs: ${part}`, { tag: '@long' }, async ({ editor }) => {
    const files = namesIn('pngsuite').filter((name) => names.test(name));
    expect(files.length).toBeGreaterThan(30);
    for (const name of files) await check(editor, 'pngsuite', name);
  });
}
