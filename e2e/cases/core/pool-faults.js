import { assert } from 'chai';
import { blur } from 'fabric-gaussian-blur/core';
import { busy } from '../../../src/testing/pictures.js';
import { speedUpTimers, testWith, WITHOUT_FABRIC } from '../../support/cases.js';
import { assertSame, sleep } from '../../support/pixels.js';
import { faulty, HOSTED, watchWorkers } from '../../support/workers.js';
import { BlurPool } from 'fabric-gaussian-blur/workers';

const test = testWith(WITHOUT_FABRIC);

const PHASES = ['start', 'put', 'measure', 'blurToBytes'];

/** Runs one job, checks its bytes, and tells what the pool went through. */
async function survive(urlFor, size = 2) {
  const watch = watchWorkers(urlFor);
  const pool = new BlurPool({ size, createWorker: watch.createWorker });
  const source = busy(48, 520, { alpha: true });
  assertSame(await pool.blur(source, { radius: 9 }), blur(source, { radius: 9 }));
  const { status } = pool;
  pool.dispose();
  assert.equal(watch.alive.size, 0);
  return { ...status, started: watch.started };
}

const once = (url) => (n) => (n === 0 ? url : HOSTED);

test('a worker that throws in any phase is replaced', async () => {
  for (const phase of PHASES) {
    const outcome = await survive(once(faulty('throws', phase)));
    assert.include(outcome, { thread: 'workers', started: 3 }, phase);
    assert.match(outcome.lastFault.message, /injected crash/);
  }
});

test('a worker that runs out of memory is replaced, and its error keeps its type', async () => {
  for (const phase of PHASES.slice(1)) {
    const outcome = await survive(once(faulty('runs out of memory', phase)));
    assert.include(outcome, { thread: 'workers', started: 3 }, phase);
    assert.instanceOf(outcome.lastFault, RangeError);
  }
});

test(
  'a worker that dies silently in any phase is noticed by the watchdog',
  async () => {
    speedUpTimers(3);
    // Counted in the page's own seconds, which slow down with the machine as the watchdog's do.
    let seconds = 0;
    setInterval(() => seconds++, 1000);
    for (const outcome of await Promise.all(
      PHASES.map((phase) => survive(once(faulty('dies', phase)))),
    )) {
      assert.include(outcome, { thread: 'workers', started: 3 });
      assert.match(outcome.lastFault.message, /no sign of life/);
    }
    assert.isAtMost(seconds, 12);
  },
  { long: true },
);

test('a worker that fails to load is replaced', async () => {
  assert.include(await survive(once('/missing.js')), { thread: 'workers', started: 3 });
});

test(
  'a worker that starts late, or takes 11 seconds over a tile, is not taken for dead',
  async () => {
    const outcomes = await Promise.all([
      survive(() => `${HOSTED}?delay=4000`, 1),
      survive(() => faulty('crawls', 'blurToBytes'), 1),
    ]);
    for (const outcome of outcomes)
      assert.deepEqual([outcome.started, outcome.lastFault], [1, undefined]);
  },
  { long: true },
);

test(
  'a page that was frozen for 10 seconds does not blame its workers',
  async () => {
    speedUpTimers(3);
    const outcome = survive(() => `${HOSTED}?delay=500`);
    await sleep(50);
    for (const end = performance.now() + 10_000 / 3; performance.now() < end;);
    assert.equal((await outcome).started, 2);
  },
  { long: true },
);

test('when every worker fails, the job falls back after a bounded number of tries, with one warning', async ({
  logged,
}) => {
  for (const url of [
    '/missing.js',
    faulty('throws', 'measure'),
    faulty('runs out of memory', 'blurToBytes'),
  ]) {
    const outcome = await survive(() => url);
    assert.include(outcome, { thread: 'main', kernel: 'simd', workers: 0 });
    assert.isAtMost(outcome.started, 6);
    assert.include(outcome.reasons[0], outcome.lastFault.message);
    assert.lengthOf(logged.warnings.splice(0), 1);
  }
});

test('a createWorker that throws leads to the fallback', async () => {
  const outcome = await survive(() => assert.fail('no workers today'));
  assert.equal(outcome.thread, 'main');
  assert.match(outcome.reasons[0], /no workers today/);
});

test('a hosted worker from another release is refused, with advice', async () => {
  const outcome = await survive(() => faulty('is from another release', 'start'));
  assert.include(outcome, { thread: 'main', workers: 0 });
  assert.match(outcome.reasons[0], /speaks protocol \d+, the package \d+: copy the file again/);
});

test('a job goes on when messages between tasks are lost', async () => {
  const { postMessage } = MessagePort.prototype;
  let sent = 0;
  MessagePort.prototype.postMessage = function (...parts) {
    if (sent++ % 3 > 0) postMessage.apply(this, parts);
  };
  const source = busy(200, 300);
  assertSame(await new BlurPool().blur(source, { radius: 4 }), blur(source, { radius: 4 }));
  assert.isAbove(sent, 3);
});
