import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Scheduler } from './scheduler.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** A scheduler whose attempts take `steps` tiles of 10 ms. */
function scheduleTiles(steps) {
  const log = { shown: [], tiles: 0 };
  const scheduler = new Scheduler(async (request, attempt) => {
    for (let step = 1; step <= steps; step++) {
      await new Promise((resolve) => setTimeout(resolve, 10));
      attempt.signal.throwIfAborted();
      log.tiles++;
      attempt.onProgress(step / steps);
    }
    if (request === 'bad') throw new RangeError('bad');
    log.shown.push(request);
  });
  return [scheduler, log];
}

test('a newer call stops the stale attempt, and both resolve with its result', async () => {
  const [scheduler, log] = scheduleTiles(10);
  const first = scheduler.submit(1).then(() => [...log.shown]);
  await vi.advanceTimersByTimeAsync(25);
  scheduler.submit(2);
  await vi.runAllTimersAsync();
  expect([await first, log.tiles]).toEqual([[2], 12]);
});

test.each([5, 16, 120, 250])(
  'a call every %i ms still shows pictures, in order, and ends on the last',
  async (interval) => {
    const [scheduler, log] = scheduleTiles(30);
    const count = Math.ceil(3000 / interval);
    for (let request = 1; request <= count; request++) {
      scheduler.submit(request);
      await vi.advanceTimersByTimeAsync(interval);
    }
    expect(log.shown.length).toBeGreaterThanOrEqual(4);
    await vi.advanceTimersByTimeAsync(600);
    expect(log.shown).toEqual(log.shown.toSorted((a, b) => a - b));
    expect([log.shown.at(-1), scheduler.pending]).toEqual([count, undefined]);
  },
);

test('a signal rejects its own call alone, and work stops when no call is left', async () => {
  const [scheduler, log] = scheduleTiles(10);
  const first = new AbortController();
  const second = new AbortController();
  const results = Promise.allSettled([scheduler.submit(1, first), scheduler.submit(2, second)]);
  await vi.advanceTimersByTimeAsync(15);
  first.abort('one');
  await vi.advanceTimersByTimeAsync(20);
  second.abort('two');
  await vi.runAllTimersAsync();
  expect((await results).map(({ reason }) => reason)).toEqual(['one', 'two']);
  expect(log).toEqual({ shown: [], tiles: 3 });
});

test('a failure rejects the waiting calls, and the next call works', async () => {
  const [scheduler, log] = scheduleTiles(1);
  const results = Promise.allSettled([scheduler.submit(1), scheduler.submit('bad')]);
  await vi.runAllTimersAsync();
  scheduler.submit(3);
  await vi.runAllTimersAsync();
  expect((await results).map(({ reason }) => reason.name)).toEqual(['RangeError', 'RangeError']);
  expect(log.shown).toEqual([3]);
});

test('calls that never pause resolve with their previews, and the last with its result', async () => {
  const shown = [];
  const overtaking = [];
  const scheduler = new Scheduler(async (request, attempt) => {
    overtaking.push(attempt.isOvertaking);
    for (const [picture, ms] of [
      ['preview', 5],
      ['result', 500],
    ]) {
      await new Promise((resolve) => setTimeout(resolve, ms));
      attempt.signal.throwIfAborted();
      shown.push(`${picture} ${request}`);
      if (picture === 'preview') attempt.previewed();
    }
  });
  const resolvedWith = [];
  for (const request of [1, 2, 3]) {
    void scheduler.submit(request).then(() => resolvedWith.push(shown.at(-1)));
    await vi.advanceTimersByTimeAsync(30);
  }
  await vi.runAllTimersAsync();
  expect(resolvedWith).toEqual(['preview 1', 'preview 2', 'result 3']);
  expect(overtaking).toEqual([false, true, true]);
});
