import { sleep } from '../../e2e/support/pixels.js';
import { errorOf, errorPicture, interleave, pictureOf, timed } from '../method.js';
import { CONTENDERS } from './contenders.js';

export { engine } from './contenders.js';

/** No contender pays for collecting the garbage of the one before it. */
async function trial(reset, run) {
  window.gc();
  await sleep(100);
  reset?.();
  return timed(run);
}

/** Rows of `{ name, radius, ms }`. Fabric's Blur takes seconds, so it runs once, at `slowAt` only. */
export async function race({ megapixels, alpha, radii, rounds, slowAt }) {
  const source = pictureOf(megapixels, alpha);
  const entrants = Object.entries(CONTENDERS)
    .filter(
      ([, { maxSide = Infinity, slow }]) => source.width <= maxSide && (!slow || slowAt.length > 0),
    )
    .map(([name, contender]) => ({ name, ...contender, ...contender.prepare(source, alpha) }));
  // Twice, so that code is compiled and every buffer has been touched.
  for (const { slow, run } of entrants) for (const sigma of slow ? [] : [2, 4]) await run(sigma);
  const rows = [];
  for (const radius of radii) {
    const trials = { sharp: () => window.timeSharp(megapixels, alpha, radius) };
    for (const { name, slow, maxSigma = Infinity, reset, run } of entrants) {
      if (radius > maxSigma || (slow && !slowAt.includes(radius))) continue;
      // Each round has a new radius, which no contender can have cached.
      trials[name] = (round) =>
        slow && round > 0 ? undefined : trial(reset, () => run(radius + round / 1000));
    }
    for (const [name, ms] of Object.entries(await interleave(trials, rounds)))
      rows.push({ name, radius, ms });
  }
  return rows;
}

/** Rows of `{ name, radius, error }`. */
export async function errors({ alpha, radii }) {
  const rows = [];
  for (const [name, { prepare, edge, maxSigma = Infinity }] of Object.entries(CONTENDERS)) {
    const { reset, run, result } = prepare(errorPicture(alpha), alpha);
    for (const radius of radii.filter((each) => each <= maxSigma)) {
      reset?.();
      await run(radius);
      rows.push({ name, radius, error: errorOf(result(), alpha, radius, edge) });
    }
  }
  return rows;
}
