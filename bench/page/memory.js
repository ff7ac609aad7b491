import { FabricImage } from 'fabric';
import { applyFiltersAsync, BlurPool, GaussianBlur } from 'fabric-gaussian-blur';
import { canvasOf, sleep } from '../../e2e/support/pixels.js';
import { pictureOf } from '../method.js';

async function resident(wait) {
  await sleep(wait);
  return window.residentMegabytes();
}

/** Megabytes that the page's process holds beyond source and result, with two workers on 12 MP. */
export async function memory({ changes, plugin }) {
  const [source, pool] = [pictureOf(12), new BlurPool({ size: 2 })];
  const target = { ...source, data: source.data.slice() };
  const image = new FabricImage(canvasOf(source));
  const change = (radius) => {
    if (!plugin) return pool.blur(source, { radius, target });
    image.filters = [new GaussianBlur({ radius })];
    return applyFiltersAsync(image, { pool, sourceVersion: 1 });
  };
  // The plugin makes its own canvas for the result.
  const base = (await resident(1000)) + (plugin ? source.data.length / 1e6 : 0);
  for (let n = 0; n < 20; n++) await change(1 + n);
  const early = (await resident(0)) - base;
  for (let n = 0; n < changes; n++) await change(1 + (n % 100));
  const late = (await resident(0)) - base;
  return { early, late, rested: (await resident(4000)) - base, source: target.data.length / 1e6 };
}
