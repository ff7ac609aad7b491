// Two workers beside one thread, warm, on 12 MP.
import { FabricImage } from 'fabric';
import { canvasOf } from '../../e2e/support/pixels.js';
import { interleave, pictureOf, timed } from '../method.js';
import { flushImage } from './contenders.js';

const JOBS = {
  'σ 1': { radius: 1 },
  'σ 3': { radius: 3 },
  'σ 20': { radius: 20 },
  '`precise`, σ 20': { radius: 20, quality: 'precise' },
};

/** For each job and build, the times of `blur`, `BlurPool.blur` and `applyFiltersAsync`. */
export async function sharing({ dists = ['dist'], rounds }) {
  const source = pictureOf(12);
  const target = { ...source, data: source.data.slice() };
  const ways = {};
  for (const dist of dists) {
    const { applyFiltersAsync, BlurPool, GaussianBlur } = await import(`../../${dist}/index.js`);
    const { blur } = await import(`../../${dist}/core.js`);
    const image = new FabricImage(canvasOf(source));
    const pool = new BlurPool({ size: 2 });
    ways[`${dist} blur`] = (options) => blur(source, { ...options, target });
    ways[`${dist} pool`] = (options) => pool.blur(source, { ...options, target });
    ways[`${dist} apply`] = async (options) => {
      image.filters = [new GaussianBlur(options)];
      await applyFiltersAsync(image, { pool, sourceVersion: 1 });
      flushImage(image);
    };
  }
  const results = {};
  // The first job runs twice, to warm the code up.
  for (const [name, job] of [Object.entries(JOBS)[0], ...Object.entries(JOBS)]) {
    const trials = Object.entries(ways).map(([way, run]) => [
      way,
      (round) => timed(() => run({ ...job, radius: job.radius + round / 1000 })),
    ]);
    results[name] = await interleave(Object.fromEntries(trials), rounds);
  }
  return results;
}
