// What the page and Node share: the pictures, and how contenders are timed and judged.
import { busy } from '../src/testing/pictures.js';
import { largestError, referenceBlur } from '../src/testing/reference.js';

const SIZES = { 1: [1160, 864], 12: [4000, 3000], 48: [8000, 6000], 120: [12_640, 9496] };

/** A busy patch, repeated, because painting every pixel anew would take longer than the benchmark. */
export function pictureOf(megapixels, alpha = false) {
  const [width, height] = SIZES[megapixels];
  const { data: patch } = busy(width, 400, { alpha, cell: 41 });
  const data = new Uint8ClampedArray(width * height * 4);
  for (let at = 0; at < data.length; at += patch.length)
    data.set(patch.subarray(0, data.length - at), at);
  return { data, width, height };
}

/** Small enough for direct convolution at any radius. */
export const errorPicture = (alpha) => busy(320, 240, { alpha, cell: 41 });

const exact = new Map();

/** Each contender is judged by its own rule for edges. */
export function errorOf(result, alpha, radius, edge = 'clamp') {
  const key = [alpha, radius, edge].join();
  if (!exact.has(key)) exact.set(key, referenceBlur(errorPicture(alpha), { radius, edge }));
  return largestError(result, exact.get(key));
}

export const quantile = (values, share) =>
  [...values].sort((a, b) => a - b)[Math.ceil(share * values.length) - 1];

export async function timed(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

/** Runs the trials in turn, round after round, so that noise hits all alike. Returns their medians. */
export async function interleave(trials, rounds) {
  const times = Object.fromEntries(Object.keys(trials).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, trial] of Object.entries(trials)) times[name].push(await trial(round));
  }
  return Object.fromEntries(
    Object.entries(times).map(([name, each]) => [name, quantile(each.filter(Boolean), 0.5)]),
  );
}
