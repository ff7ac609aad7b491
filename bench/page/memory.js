import { FabricImage } from 'fabric';
import { applyFiltersAsync, BlurPool, GaussianBlur } from 'fabric-gaussian-blur';
import { canvasOf, sleep } from '../../e2e/support/pixels.js';
import { pictureOf } from '../method.js';

/**
 * `live` is what the page and its workers can still reach, and `resident` all that the process
 * holds. `trimmed` is resident once V8 has also given back its empty heap, as it does under pressure.
 */
async function megabytes() {
  const resident = await window.residentMegabytes('regular');
  const trimmed = await window.residentMegabytes('last-resort');
  return {
    live: (await performance.measureUserAgentSpecificMemory()).bytes / 1e6,
    trimmed,
    resident,
  };
}

/** Memory beyond source and result, with two workers on 12 MP. */
export async function memory({ changes, plugin }) {
  const [source, pool] = [pictureOf(12), new BlurPool({ size: 2 })];
  const target = { ...source, data: source.data.slice() };
  const image = new FabricImage(canvasOf(source));
  const change = (radius) => {
    if (!plugin) return pool.blur(source, { radius, target });
    image.filters = [new GaussianBlur({ radius })];
    return applyFiltersAsync(image, { pool, sourceVersion: 1 });
  };
  const picture = target.data.length / 1e6;
  const base = await megabytes();
  async function beyond() {
    // The plugin makes its own canvas for the result.
    const result = plugin ? picture : 0;
    const now = Object.entries(await megabytes());
    return Object.fromEntries(now.map(([kind, size]) => [kind, size - base[kind] - result]));
  }
  for (let n = 0; n < 20; n++) await change(1 + n);
  const early = await beyond();
  for (let n = 0; n < changes; n++) await change(1 + (n % 100));
  const late = await beyond();
  await change(5);
  // The plugin drops its spare canvas after 10 seconds; a pool alone would end its workers after 5.
  await sleep(plugin ? 11_000 : 3000);
  return { early, late, rested: await beyond(), source: picture, changes };
}
