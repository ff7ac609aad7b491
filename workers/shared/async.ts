/** Safari 16 loses messages between ports at times. */
const LOST_MESSAGE_MS = 50;

/** Lets the page handle input and paint. Unlike a timer, it is not slowed in a background tab. */
export function nextTask(): Promise<void> {
  // A posted task is cheaper than a message channel, and in a worker it is never slowed.
  if ('importScripts' in globalThis && 'scheduler' in globalThis) return scheduler.postTask(ignore);
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    const timer = setTimeout(arrive, LOST_MESSAGE_MS);
    function arrive(): void {
      clearTimeout(timer);
      port1.close();
      resolve();
    }
    port1.onmessage = arrive;
    port2.postMessage(null);
  });
}

/** Returns a function that runs steps one after another, each in a task of its own. */
export function oneAtATime(): <T>(step: () => T | Promise<T>) => Promise<T> {
  let last: Promise<unknown> = Promise.resolve();
  return (step) => {
    const result = last.then(nextTask).then(step);
    last = result.then(ignore, ignore);
    return result;
  };
}

export const ignore = (): void => undefined;

/**
 * Runs `work`, and rejects as soon as any of the signals aborts. The signal that `work` gets
 * also aborts once it has ended, which stops whatever it left running.
 */
export async function abortable<T>(
  signals: (AbortSignal | undefined)[],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  for (const signal of signals) signal?.throwIfAborted();
  const own = new AbortController();
  let abort: (this: AbortSignal) => void = ignore;
  try {
    return await new Promise<T>((resolve, reject) => {
      abort = function (): void {
        own.abort(this.reason);
        reject(this.reason as Error);
      };
      for (const signal of signals) signal?.addEventListener('abort', abort);
      work(own.signal).then(resolve, reject);
    });
  } finally {
    for (const signal of signals) signal?.removeEventListener('abort', abort);
    own.abort();
  }
}

/** A timer that does not keep Node alive. */
export function backgroundTimeout(callback: () => void, ms: number): ReturnType<typeof setTimeout> {
  const timer = setTimeout(callback, ms);
  (timer as { unref?: () => void }).unref?.();
  return timer;
}
