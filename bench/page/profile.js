// Cold start, and where the time of applyFiltersAsync goes. Each needs a fresh page.
import { FabricImage } from 'fabric';
import { pictureOf, timed } from '../method.js';
import { photoOf } from './photo.js';

export async function coldStart() {
  const small = pictureOf(1);
  const load = await timed(() => import('../../dist/index.js'));
  const { blur } = await import('../../dist/core.js');
  const firstBlur = await timed(() => blur(small, { radius: 10, target: small }));
  return { load, firstBlur };
}

/** Milliseconds by phase, summed over the page and two workers. */
export async function phases({ rounds }) {
  const { applyFiltersAsync, BlurPool, GaussianBlur } = await import('../../dist/index.js');
  const image = new FabricImage(await photoOf(12));
  await import('./stopwatch.js');
  const workers = [];
  const createWorker = () =>
    workers[workers.push(new Worker(new URL('timed-worker.js', import.meta.url))) - 1];
  const pool = new BlurPool({ size: 2, createWorker });
  const ask = (worker) =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => resolve(data);
      worker.postMessage({}, [port2]);
    });
  async function sums() {
    const threads = [globalThis.spent, ...(await Promise.all(workers.map(ask)))];
    return Object.keys(globalThis.spent).map((phase) => [
      phase,
      threads.reduce((sum, each) => sum + each[phase], 0),
    ]);
  }
  async function measure(calls) {
    const before = Object.fromEntries(await sums());
    const wall = await timed(async () => {
      for (let call = 0; call < calls; call++) {
        image.filters = [new GaussianBlur({ radius: 10 + call / 100 })];
        await applyFiltersAsync(image, { pool });
      }
    });
    return Object.fromEntries([
      ...(await sums()).map(([phase, ms]) => [phase, (ms - before[phase]) / calls]),
      ['wall', wall / calls],
    ]);
  }
  const first = await measure(1);
  await measure(3);
  return { first, next: await measure(rounds) };
}
