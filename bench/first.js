// The first blur of 12 MP JPEGs, in a new page each time.
import { writeFileSync } from 'node:fs';
import { asSharp } from '../e2e/support/png.js';
import { inNewPages } from './browser.js';
import { pictureOf, quantile } from './method.js';

/** Only the first has sides that are whole blocks of a JPEG, which Chromium draws small more quickly. */
const SIZES = [
  [4032, 3024],
  [4000, 3000],
];

async function jpegOf([width, height]) {
  const path = `generated/photo-${width}.jpg`;
  const picture = asSharp(pictureOf(12)).resize(width, height, { kernel: 'nearest' });
  writeFileSync(path, await picture.jpeg({ quality: 85 }).toBuffer());
  return path;
}

/** Takes options of `firstBlur` by name, and gives the medians of its results. */
async function mediansOf(trials, rounds, common) {
  const results = Object.keys(trials).map((name) => [name, []]);
  await inNewPages(async (call) => {
    for (let round = 0; round < rounds; round++) {
      for (const [name, each] of results)
        each.push(await call('first', 'firstBlur', { dist: 'dist', ...common, ...trials[name] }));
    }
  });
  const median = (each, key) =>
    quantile(
      each.map((result) => result[key]),
      0.5,
    );
  const medians = (each) => Object.keys(each[0]).map((key) => [key, median(each, key)]);
  return Object.fromEntries(
    results.map(([name, each]) => [name, Object.fromEntries(medians(each))]),
  );
}

/** One photo, shown at a quarter. Gives the results by its size. */
export async function firstBlurs(trials, rounds) {
  const bySize = {};
  for (const size of SIZES)
    bySize[size.join(' × ')] = await mediansOf(trials, rounds, { jpeg: await jpegOf(size) });
  return bySize;
}

/** Many photos, shown small. */
export async function collages(trials, rounds) {
  const jpeg = await jpegOf(SIZES[1]);
  return mediansOf(trials, rounds, { jpeg, count: 12, scale: 0.06, memory: true });
}
