import { assert } from 'chai';
import { blur } from 'fabric-gaussian-blur/core';
import { BlurPool } from 'fabric-gaussian-blur/workers';
import { busy, flat } from '../../../src/testing/pictures.js';
import { EDGES } from '../../../src/testing/reference.js';
import { speedUpTimers, testWith, WITHOUT_FABRIC } from '../../support/cases.js';
import { assertGaussian, assertSame, canvasOf, rejection, until } from '../../support/pixels.js';
import { HOSTED, watchWorkers } from '../../support/workers.js';

const test = testWith(WITHOUT_FABRIC);

test('workers and SIMD really run, and the main thread does not blur', async ({ logged }) => {
  const source = busy(90, 300, { alpha: true });
  WebAssembly.Instance = () => assert.fail('The main thread started a kernel');
  const pool = new BlurPool({ size: 2 });
  assert.equal(pool.status.workers, 0);
  const result = await pool.blur(source, { radius: 6 });
  assert.deepEqual(pool.status, {
    thread: 'workers',
    kernel: 'simd',
    offscreenCanvas: true,
    workers: 2,
    reasons: [],
  });
  assert.instanceOf(result, ImageData);
  assertGaussian(result, source, { radius: 6 });
  assert.isFalse(crossOriginIsolated);
  assert.isEmpty(logged.warnings);
});

test(
  'the bytes equal those of blur for any pool size',
  async () => {
    const mask = {
      shapes: [{ type: 'rect', x: 9, y: 100, width: 50, height: 300, angle: 8, feather: 5 }],
    };
    const focus = { type: 'ellipse', x: 30, y: 200, width: 40, height: 90, falloff: 120 };
    const variants = [
      ...EDGES.map((edge) => ({ edge })),
      { linearLight: true },
      { mask },
      { focus },
      { radius: 0 },
    ];
    for (const size of [1, 2, 3, 7]) {
      const pool = new BlurPool({ size });
      for (const [index, variant] of variants.entries()) {
        const source = busy(101, 531, { alpha: index % 2 === 0 });
        const options = { radius: [5, 31], ...variant };
        assertSame(
          await pool.blur(source, options),
          blur(source, options),
          JSON.stringify(options),
        );
      }
      pool.dispose();
    }
  },
  { long: true },
);

test("the caller's buffer stays attached and unchanged, and can be the target", async () => {
  const source = busy(64, 200);
  const pool = new BlurPool();
  const expected = blur(source, { radius: 3 });
  const target = new ImageData(64, 200);
  assert.strictEqual(await pool.blur(source, { radius: 3, target }), target);
  assertSame(source, busy(64, 200));
  assertSame(target, expected);
  await pool.blur(source, { radius: 3, target: source });
  assertSame(source, expected);
});

test('tiles go to the workers and come back as ImageData, moved and not copied', async () => {
  const sent = [];
  const received = [];
  function createWorker() {
    const worker = new Worker(HOSTED);
    worker.postMessage = (message, transfer) => {
      Worker.prototype.postMessage.call(worker, message, transfer);
      if (message.path.at(-1) === 'put') sent.push(message.argumentList.at(-1));
    };
    worker.addEventListener('message', ({ data }) => data.name && received.push(data));
    return worker;
  }
  const source = busy(64, 256);
  const result = await new BlurPool({ size: 2, createWorker }).blur(source, { radius: 3 });
  assertSame(result, blur(source, { radius: 3 }));
  // Comlink names the handler that took a value, and a buffer that has moved is empty.
  const summary = ({ name, value }) => [name, value.width, value.height];
  assert.deepEqual([...sent, ...received].map(summary), Array(8).fill(['ImageData', 64, 64]));
  for (const { value } of sent) assert.lengthOf(value.data, 0);
});

test('workers read an ImageBitmap, which stays open', async () => {
  const source = busy(120, 300);
  const bitmap = await createImageBitmap(canvasOf(source));
  const pool = new BlurPool();
  assertSame(await pool.blur(bitmap, { radius: 4 }), blur(source, { radius: 4 }));
  assert.equal(bitmap.width, 120);
  bitmap.close();
  assert.match((await rejection(pool.blur(bitmap, { radius: 4 }))).message, /closed/);
});

test('progress rises to 1', async () => {
  const reports = [];
  await new BlurPool().blur(busy(64, 600), { radius: 3, onProgress: (done) => reports.push(done) });
  assert.isAbove(reports.length, 4);
  assert.deepEqual(
    reports,
    [...new Set(reports)].sort((a, b) => a - b),
  );
  assert.equal(reports.at(-1), 1);
});

test('an abort stops its own job between tiles, and no other', async () => {
  const watch = watchWorkers();
  const pool = new BlurPool({ size: 2, createWorker: watch.createWorker });
  const tall = flat(64, 8000, [1, 2, 3, 255]);
  const small = busy(64, 60);
  const stopper = new AbortController();
  const aborted = pool.blur(tall, {
    radius: 3,
    signal: stopper.signal,
    onProgress: (done) => done > 0.45 && stopper.abort(),
  });
  const others = [1, 2, 3].map((radius) => pool.blur(small, { radius }));
  assert.equal((await rejection(aborted)).name, 'AbortError');
  for (const [index, job] of others.entries())
    assertSame(await job, blur(small, { radius: index + 1 }));
  await pool.blur(small, { radius: 1 });
  assert.isBelow(watch.count('blurToBytes'), 16, 'of 32 tiles');
});

test(
  'workers end when idle, and start again',
  async () => {
    speedUpTimers(3);
    const watch = watchWorkers();
    const source = busy(64, 300);
    const pool = new BlurPool({ size: 2, createWorker: watch.createWorker });
    assert.equal(watch.started, 0);
    await pool.blur(source, { radius: 2 });
    assert.equal(watch.alive.size, 2);
    await until(() => watch.alive.size === 0, 'the workers have ended');
    assertSame(await pool.blur(source, { radius: 2 }), blur(source, { radius: 2 }));
  },
  { long: true },
);

test('dispose settles every job and ends every worker', async () => {
  const watch = watchWorkers();
  const pool = new BlurPool({ size: 2, createWorker: watch.createWorker });
  const source = busy(64, 2000);
  const jobs = [
    pool.blur(source, { radius: 2, onProgress: () => pool.dispose() }),
    pool.blur(source, { radius: 9 }),
  ];
  for (const error of await Promise.all(jobs.map(rejection)))
    assert.match(error.message, /disposed/);
  assert.match((await rejection(pool.blur(source, { radius: 2 }))).message, /disposed/);
  assert.equal(watch.alive.size, 0);
});

test('bad input rejects with its type, before any worker starts', async () => {
  const pool = new BlurPool();
  const error = await rejection(pool.blur(busy(4, 4), { radius: 2001 }));
  assert.instanceOf(error, RangeError);
  assert.match(error.message, /2000.*2001/);
  assert.equal(pool.status.workers, 0);
});
