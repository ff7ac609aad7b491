import { assert } from 'chai';
import { applyFiltersAsync, BlurPool, getDefaultPool, setDefaultPool } from 'fabric-gaussian-blur';
import { busy } from '../../../src/testing/pictures.js';
import { test } from '../../support/cases.js';
import { assertClose, assertGaussian, canvasOf, loadImg, read } from '../../support/pixels.js';
import { KINDS, sceneOf, shown } from '../../support/scene.js';
import { faulty, HOSTED } from '../../support/workers.js';

const useWorkers = (url) => setDefaultPool(new BlurPool({ createWorker: () => new Worker(url) }));

/** Blurs through the default pool in three ways, and checks the pixels and what the pool reports. */
async function check(logged, status, reason) {
  const source = busy(96, 140);
  const fromSimd = read(
    await loadImg(new URL('../../fixtures/fast-in-node.png', import.meta.url).href),
  );
  const pool = getDefaultPool();
  const results = [await pool.blur(source, { radius: 5 })];
  for (const Kind of KINDS) {
    const { canvas, image } = await sceneOf(Kind, canvasOf(source), { radius: 5 });
    await applyFiltersAsync(image);
    results.push(shown(canvas));
  }
  for (const result of results) {
    assertGaussian(result, source, { radius: 5 });
    assertClose(result, fromSimd);
  }
  assert.include(pool.status, status);
  assert.match(pool.status.reasons.join(), reason ?? /^$/);
  assert.lengthOf(
    logged.warnings.filter((text) => text.includes('fabric-gaussian-blur')),
    reason ? 1 : 0,
  );
}

test(
  "under default-src 'self' it works with no configuration",
  ({ logged }) => check(logged, { thread: 'main', kernel: 'plain' }, /Workers failed.*WebAssembly/),
  { csp: "default-src 'self'" },
);

test(
  'without blob: workers, the hosted worker file keeps the fast path',
  ({ logged }) => {
    useWorkers(HOSTED);
    return check(logged, { thread: 'workers', kernel: 'simd' });
  },
  { csp: "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" },
);

test(
  'without wasm-unsafe-eval, workers run the plain kernel',
  ({ logged }) => check(logged, { thread: 'workers', kernel: 'plain' }, /WebAssembly/),
  { csp: "default-src 'self'; worker-src blob:" },
);

test('without WebAssembly', ({ logged }) => {
  window.WebAssembly = undefined;
  useWorkers(faulty('lacks WebAssembly', 'start'));
  return check(logged, { thread: 'workers', kernel: 'plain' }, /WebAssembly/);
});

test('without SIMD', ({ logged }) => {
  useWorkers(faulty('lacks SIMD', 'start'));
  return check(logged, { thread: 'workers', kernel: 'plain' }, /CompileError/);
});

test('without OffscreenCanvas', ({ logged }) => {
  window.OffscreenCanvas = undefined;
  useWorkers(faulty('lacks OffscreenCanvas', 'start'));
  return check(
    logged,
    { thread: 'workers', kernel: 'simd', offscreenCanvas: false },
    /OffscreenCanvas/,
  );
});

test('without Worker', ({ logged }) => {
  window.Worker = undefined;
  return check(logged, { thread: 'main', kernel: 'simd' }, /Workers are unavailable/);
});

test(
  'the main-thread fallback yields between tiles',
  async () => {
    window.Worker = undefined;
    let tasks = 0;
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => port2.postMessage(tasks++);
    port2.postMessage(0);
    const seen = [];
    await getDefaultPool().blur(busy(32, 2048), { radius: 3, onProgress: () => seen.push(tasks) });
    port1.close();
    assert.isAtLeast(
      new Set(seen.slice(-8)).size,
      8,
      'another task ran before each of the 8 tiles',
    );
  },
  // The count needs an engine that serves message ports in turn.
  { chromiumOnly: true },
);
