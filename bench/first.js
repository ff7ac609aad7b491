// The first blur of a 12 MP JPEG, in a new page each time.
import { writeFileSync } from 'node:fs';
import { asSharp } from '../e2e/support/png.js';
import { inNewPages } from './browser.js';
import { pictureOf, quantile } from './method.js';

const JPEG = 'generated/photo.jpg';

/** Takes options of `firstBlur` by name, and gives the medians of its results. */
export async function firstBlurs(trials, rounds) {
  writeFileSync(JPEG, await asSharp(pictureOf(12)).jpeg({ quality: 85 }).toBuffer());
  const results = Object.keys(trials).map((name) => [name, []]);
  await inNewPages(async (call) => {
    for (let round = 0; round < rounds; round++) {
      for (const [name, each] of results)
        each.push(await call('first', 'firstBlur', { dist: 'dist', jpeg: JPEG, ...trials[name] }));
    }
  });
  const median = (each, key) =>
    quantile(
      each.map((result) => result[key]),
      0.5,
    );
  return Object.fromEntries(
    results.map(([name, each]) => [
      name,
      { ms: median(each, 'ms'), firstPixels: median(each, 'firstPixels') },
    ]),
  );
}
