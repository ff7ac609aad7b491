// The editor's workers, by Comlink. Each ends with its job, which frees all that it has loaded.
import { expose, wrap, type Remote } from 'comlink';
import { notLoaded } from './not-loaded.js';

/** A worker as the page sees it. Comlink alone would wait for ever on one that has failed. */
export class RemoteWorker<Api> {
  readonly #worker: Worker;
  readonly #api: Remote<Api>;
  readonly #failure = new AbortController();

  /** `name` says what the worker is, in an error. */
  constructor(worker: Worker, name: string) {
    this.#worker = worker;
    this.#api = wrap<Api>(worker);
    worker.onerror = (event): void => {
      event.preventDefault();
      this.end(event.message ? new Error(event.message) : notLoaded(name));
    };
  }

  /** Rejects if the worker fails or is ended first. */
  call<T>(use: (api: Remote<Api>) => Promise<T>): Promise<T> {
    const { signal } = this.#failure;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const fail = (): void => reject(signal.reason);
      signal.addEventListener('abort', fail);
      use(this.#api)
        .then(resolve, reject)
        .finally(() => signal.removeEventListener('abort', fail));
    });
  }

  end(reason?: unknown): void {
    this.#worker.terminate();
    this.#failure.abort(reason);
  }
}

/** Exposes a worker's API to the page. Call it in the worker. */
export function serve(api: object): void {
  expose(api);
  // A library may throw from a timer of its own, as when memory runs out.
  onunhandledrejection = ({ reason }): void => reportError(reason);
}
