import { assert } from 'chai';
import { FabricImage } from 'fabric';
import { applyFiltersAsync, BlurPool, getDefaultPool, setDefaultPool } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy } from '../../../src/testing/pictures.js';
import { test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  canvasOf,
  loadImg,
  read,
  sleep,
} from '../../support/pixels.js';
import { photoImg } from '../../support/lazy.js';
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

const MANUAL_POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src blob:";

/** Blurs three large pictures from blobs, and returns the violations of the policy. */
async function violationsOfBlobs() {
  const violations = [];
  document.addEventListener('securitypolicyviolation', (event) => violations.push(event));
  for (let n = 0; n < 3; n++, await sleep(50)) {
    const element = await photoImg({ width: 2000, height: 1100 });
    const { image } = await sceneOf(FabricImage, element, { radius: 40 }, { scale: 0.1 });
    await applyFiltersAsync(image);
    assertClose(read(image.getElement()), blur(read(element), { radius: 40 }));
  }
  return violations;
}

test(
  "the manual's policy is never violated",
  async () => {
    assert.isEmpty(await violationsOfBlobs());
    assert.isEmpty(getDefaultPool().status.reasons);
  },
  {
    csp: `${MANUAL_POLICY}; img-src blob:; connect-src 'self' blob: data:`,
    fabrics: ['fabric7'],
    long: true,
  },
);

test(
  'a policy that refuses to fetch blobs is tried once, and is among the reasons',
  async ({ logged }) => {
    assert.lengthOf(await violationsOfBlobs(), 1);
    assert.match(getDefaultPool().status.reasons.join(), /connect-src blob:/);
    assert.lengthOf(logged.warnings, 1);
  },
  { csp: `${MANUAL_POLICY}; img-src blob:`, fabrics: ['fabric7'], long: true },
);
