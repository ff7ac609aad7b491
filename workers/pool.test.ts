import { expect, test, vi } from 'vitest';
import { busy } from '../src/testing/pictures.js';
import { BOUNDS, largestError, referenceBlur } from '../src/testing/reference.js';
import { BlurPool } from './index.js';
import { TaskQueue } from './page/task-queue.js';

test('in Node the pool works on the main thread, and says so once', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const pool = new BlurPool();
  const picture = busy(40, 200, { alpha: true });
  for (const radius of [2, 30]) {
    expect(
      largestError(await pool.blur(picture, { radius }), referenceBlur(picture, { radius })),
    ).toBeLessThan(BOUNDS.fast);
  }
  expect(pool.status).toMatchObject({
    thread: 'main',
    kernel: 'simd',
    workers: 0,
    reasons: ['Web Workers are unavailable'],
  });
  expect(warn).toHaveBeenCalledOnce();
  pool.dispose();
});

test.each([
  [{ size: 0 }, /size.*1 to 64.*0/],
  [{ size: 1.5 }, /size.*whole.*1\.5/],
  [{ createWorker: 'worker.js' }, /createWorker.*function/],
])('refuses %j', (options, message) => {
  expect(() => new BlurPool(options)).toThrow(message);
});

test('a task queue runs two tasks at a time, in order, whatever fails', async () => {
  const queue = new TaskQueue(2);
  const started = [];
  let running = 0;
  let most = 0;
  const task = async (number) => {
    started.push(number);
    most = Math.max(most, ++running);
    await new Promise((resolve) => setTimeout(resolve));
    running--;
    if (number % 2) throw new Error('odd');
  };
  await Promise.allSettled([0, 1, 2, 3, 4, 5].map((number) => queue.run(() => task(number))));
  expect([started, most]).toEqual([[0, 1, 2, 3, 4, 5], 2]);
});
