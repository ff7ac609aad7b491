/** A second task waits in the worker, so that it never idles while the main thread is busy. */
const IN_FLIGHT = 2;

/** The queue for one worker. It stays on this side, where a task can still be called off. */
export class TaskQueue {
  readonly #waiting: (() => void)[] = [];
  #running = 0;

  async run<T>(task: () => Promise<T>): Promise<T> {
    if (this.#running < IN_FLIGHT) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await task();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }
}
