// One job in a worker of its own, which ends with it and so frees all that it has loaded.

type Answer<T> = { done: number } | { result: T } | { error: string };

export interface JobOptions {
  signal?: AbortSignal;
  onProgress?: (done: number) => void;
}

/** On the page. `name` says what the worker is, in an error. */
export function runJob<T>(
  worker: Worker,
  name: string,
  job: unknown,
  { signal, onProgress }: JobOptions = {},
): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => reject(signal.reason));
    worker.onerror = (event): void => {
      event.preventDefault();
      reject(new Error(event.message || `${name} could not be loaded.`));
    };
    worker.onmessage = ({ data }: MessageEvent<Answer<T>>): void => {
      if ('done' in data) onProgress?.(data.done);
      else if ('error' in data) reject(new Error(data.error));
      else resolve(data.result);
    };
    worker.postMessage(job);
  }).finally(() => worker.terminate());
}

/** In the worker. */
export function serveJob<J, T>(
  work: (job: J, onProgress: (done: number) => void) => Promise<T>,
): void {
  const answer = (message: Answer<T>): void => postMessage(message);
  const fail = (error: unknown): void =>
    answer({ error: error instanceof Error ? error.message : String(error) });
  onmessage = ({ data }: MessageEvent<J>): void =>
    void work(data, (done) => answer({ done })).then((result) => answer({ result }), fail);
  // A library may throw from a timer of its own, as when memory runs out.
  onunhandledrejection = ({ reason }): void => fail(reason);
}
