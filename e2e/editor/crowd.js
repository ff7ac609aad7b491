// Two whole jobs, for any browser and pointer: what to drag over, and how to judge the download.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { busy, crop, flat, paint } from '../../src/testing/pictures.js';
import { difference } from '../../src/testing/reference.js';
import { decode, toPng } from '../support/png.js';

/** Left, top, right and bottom of the faces in `people/street.jpg`. Model-labelled. */
export const FACES = [
  [54, 131, 92, 177],
  [99, 127, 122, 164],
  [177, 110, 211, 154],
  [221, 104, 261, 153],
  [307, 140, 329, 174],
  [323, 124, 357, 168],
  [368, 128, 392, 160],
  [425, 137, 444, 160],
  [473, 143, 491, 160],
  [477, 156, 506, 194],
  [511, 138, 525, 160],
  [528, 131, 553, 162],
  [581, 104, 607, 139],
  [564, 165, 592, 198],
  [595, 124, 623, 150],
  [601, 146, 641, 204],
  [636, 151, 660, 195],
  [653, 132, 672, 156],
  [671, 144, 688, 164],
  [758, 111, 797, 163],
];

/** The photo, or without `TEST_IMAGES` a pattern of its size. */
export const street = () =>
  process.env.TEST_IMAGES
    ? readFileSync(join(process.env.TEST_IMAGES, 'people/street.jpg'))
    : toPng(busy(800, 564, { cell: 3 }));

/** How far the pixels in a box stand out from their neighbours, which a slope does not. */
export function sharpnessIn({ data, width }, [left, top, right, bottom]) {
  const green = (x, y) => data[4 * (y * width + x) + 1];
  let sum = 0;
  for (let y = top + 2; y < bottom - 2; y++) {
    for (let x = left + 2; x < right - 2; x++) {
      const around = green(x - 2, y) + green(x + 2, y) + green(x, y - 2) + green(x, y + 2);
      sum += (green(x, y) - around / 4) ** 2;
    }
  }
  return Math.sqrt(sum / ((right - left - 4) * (bottom - top - 4)));
}

export async function expectFacesHidden(pixels) {
  const source = await decode(await street());
  const isSharp = (face) => sharpnessIn(pixels, face) > 0.15 * sharpnessIn(source, face);
  expect(FACES.filter(isSharp), 'faces that still show').toEqual([]);
  const ground = [0, 260, 800, 564];
  expect(sharpnessIn(pixels, ground) / sharpnessIn(source, ground)).toBeCloseTo(1, 1);
}

/** They touch, as lines of text do, with two rows between their letters. */
export const LINES = Array.from({ length: 6 }, (_, n) => [
  40,
  60 + 20 * n,
  560 - 30 * n,
  80 + 20 * n,
]);

const isInLine = (x, y) =>
  LINES.some(([left, top, right, bottom]) => x >= left && x < right && y >= top && y < bottom);

export const text = () =>
  toPng(
    paint(600, 300, (x, y) =>
      isInLine(x, y) && y % 20 > 1 && (x * x + y) % 7 < 3
        ? [40, 40, 160, 255]
        : [255, 255, 255, 255],
    ),
  );

export function expectLinesHidden(pixels) {
  for (const [left, top, right, bottom] of LINES) {
    const width = right - left;
    const height = bottom - top;
    const black = flat(width, height, [0, 0, 0, 255]);
    expect(difference(crop(pixels, left, top, width, height), black).max, `line at ${top}`).toBe(0);
  }
  expect(difference(crop(pixels, 0, 190, 600, 110), flat(600, 110, Array(4).fill(255))).max).toBe(
    0,
  );
}

/** `user` has `open`, `add`, `drag`, `checkSolid` and `export`, as `Editor` does. */
export const JOBS = {
  async 'every face of a crowd'(user) {
    await user.open(await street(), 'street');
    await user.add('Hide');
    for (const [left, top, right, bottom] of FACES) await user.drag([left, top], [right, bottom]);
    await expectFacesHidden(await user.export());
  },
  async 'six adjacent lines of text'(user) {
    await user.open(await text(), 'text');
    await user.add('Hide');
    for (const [index, [left, top, right, bottom]] of LINES.entries()) {
      await user.drag([left, top], [right, bottom]);
      if (index === 0) await user.checkSolid();
      if (index === 2) await user.add('Hide');
    }
    expectLinesHidden(await user.export());
  },
};
