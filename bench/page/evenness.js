// The cost by radius, content and size.
import { blur } from 'fabric-gaussian-blur/core';
import { EDGES } from '../../src/testing/reference.js';
import { interleave, pictureOf, timed } from '../method.js';

const copyOf = (source) => ({ ...source, data: source.data.slice() });
const trial = (source, target, options) => () => timed(() => blur(source, { ...options, target }));

/** Times by edge, then by radius. */
export async function byRadius({ radii, rounds, quality = 'fast', alpha = false }) {
  const source = pictureOf(12, alpha);
  const target = copyOf(source);
  const times = {};
  for (const edge of EDGES) {
    const trials = radii.map((radius) => [
      radius,
      trial(source, target, { radius, edge, quality }),
    ]);
    times[edge] = await interleave(Object.fromEntries(trials), rounds);
  }
  return times;
}

export function byContent({ rounds }) {
  const mostly = (alpha, word) => {
    const picture = pictureOf(12, alpha);
    const words = new Uint32Array(picture.data.buffer);
    for (let at = 0; at < words.length; at++)
      if (at % 4000 > 20 && at % 1_200_000 > 80_000) words[at] = word;
    return picture;
  };
  const pictures = {
    busy: pictureOf(12),
    black: mostly(false, 0xff000000),
    busyAlpha: pictureOf(12, true),
    transparent: mostly(true, 0),
  };
  const target = copyOf(pictures.busy);
  const trials = Object.entries(pictures).map(([name, source]) => [
    name,
    trial(source, target, { radius: 3 }),
  ]);
  const mask = {
    shapes: [{ type: 'ellipse', x: 1800, y: 1300, width: 300, height: 400, feather: 20 }],
  };
  trials.push(['region', trial(target, target, { radius: 10, mask })]);
  return interleave(Object.fromEntries(trials), rounds);
}

/** Nanoseconds a pixel, by megapixels. */
export async function bySize({ rounds }) {
  const trials = [12, 120].map((megapixels) => {
    const source = pictureOf(megapixels);
    const run = trial(source, source, { radius: 10 });
    return [megapixels, async () => (1e6 * (await run())) / (source.width * source.height)];
  });
  return interleave(Object.fromEntries(trials), rounds);
}
