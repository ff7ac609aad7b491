import { FabricImage } from 'fabric';
import { applyFiltersAsync, BlurPool, GaussianBlur } from 'fabric-gaussian-blur';
import { canvasOf, sleep } from '../../e2e/support/pixels.js';
import { pictureOf } from '../method.js';

/** All that the process holds, after an ordinary collection. */
const untrimmed = async () => ({ resident: await window.residentMegabytes('regular') });

/**
 * `trimmed` is resident once V8 has also given back its empty heap, as it does under pressure, and
 * `live` what the page and its workers can still reach. Taking them lowers every later figure.
 */
const trimmed = async () => ({
  trimmed: await window.residentMegabytes('last-resort'),
  live: (await performance.measureUserAgentSpecificMemory()).bytes / 1e6,
});

/** Memory beyond source and result, with two workers on 12 MP. */
export async function memory({ changes, plugin, trim }) {
  const megabytes = trim ? trimmed : untrimmed;
  const source = pictureOf(12);
  const pool = new BlurPool({ size: 2 });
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
