import { FabricImage } from 'fabric';
import { applyFiltersAsync, BlurPool, GaussianBlur } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { canvasOf } from '../../e2e/support/pixels.js';
import { interleave, pictureOf, timed } from '../method.js';
import { flushImage } from './contenders.js';
import { EVERYDAY, extremes, face, ISOLATED } from './zones.js';

const source = pictureOf(12);
const target = { ...source, data: source.data.slice() };
const trial = (run, options) => () => timed(() => run(source, { radius: 30, ...options, target }));

/** Times of `blur` at radius 30 by zone, and with `dist` those of that build too. */
export async function everyday({ rounds, dist }) {
  const other = dist && (await import(`../../${dist}/core.js`));
  const rows = {};
  for (const [name, zone] of Object.entries(EVERYDAY)) {
    const trials = { blur: trial(blur, zone), ...(other && { theirs: trial(other.blur, zone) }) };
    rows[name] = await interleave(trials, rounds);
  }
  return rows;
}

/** Times without `isolate` and with it, by radius. */
export async function isolation({ rounds }) {
  const rows = {};
  for (const radius of [3, 8, 30]) {
    const mask = { ...ISOLATED.mask, isolate: false };
    const trials = {
      plain: trial(blur, { radius, mask }),
      isolated: trial(blur, { radius, ...ISOLATED }),
    };
    rows[radius] = await interleave(trials, rounds);
  }
  return rows;
}

/** Each as a multiple of a whole `precise` blur. */
export async function worstMasks() {
  const { precise } = await interleave({ precise: trial(blur, { quality: 'precise' }) }, 5);
  const rows = {};
  for (const [name, zone] of Object.entries(extremes()))
    rows[name] = (await trial(blur, zone)()) / precise;
  return rows;
}

/** `applyFiltersAsync` with one face and with ten, each its own filter and all of them changed. */
export function faces({ rounds }) {
  const image = new FabricImage(canvasOf(source));
  const pool = new BlurPool({ size: 2 });
  const apply = (count) => (round) =>
    timed(async () => {
      const filterOf = (_, n) =>
        new GaussianBlur({ radius: 10 + n + round / 100, mask: { shapes: [face(n)] } });
      image.filters = Array.from({ length: count }, filterOf);
      await applyFiltersAsync(image, { pool, sourceVersion: 1 });
      flushImage(image);
    });
  return interleave({ 1: apply(1), 10: apply(10) }, rounds);
}
