// Runs the models on one picture or on many, with a progress bar. One search runs at a time.
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { byId, enable, onClick } from '../page/dom.js';
import { dismiss } from '../page/notices.js';
import { windowsOf } from '../vision/face-detection.js';
import { Models, type OnProgress } from '../vision/models.js';

export interface Search<T> {
  /** What is looked for, as in "Looking for faces…". */
  what: string;
  /** Gives the pictures to search. It may wait for some that are still being opened. */
  pictures(): Promise<Picture[]>;
  find(models: Models, picture: Picture): Promise<T>;
  /** Called when no drag is in progress. */
  use(result: T, picture: Picture): void;
  /** Called once, with the pictures that could not be searched. If the models did not load, those are all. */
  end(failures: Map<Picture, unknown>, wasCancelled: boolean): void;
}

const BUTTONS = ['find-faces', 'select-person', 'find-all'];

function timeLeftText(ms: number): string {
  if (ms < 55_000) return `${5 * Math.ceil(ms / 5000)} s`;
  return `${Math.round(ms / 60_000)} min`;
}

interface Running {
  stopper: AbortController;
  /** The pictures that have no result yet. */
  waiting: Set<Picture>;
  /** False until it is known which pictures those are. */
  hasPictures: boolean;
  failures: Map<Picture, unknown>;
}

export class Searches {
  readonly #store: Store;
  readonly #changes = new EventTarget();
  #running?: Running;

  constructor(store: Store) {
    this.#store = store;
    onClick('stop-finding', () => {
      byId('stage').focus();
      this.#running?.stopper.abort();
    });
    store.watch(() => {
      const waiting = [...(this.#running?.waiting ?? [])];
      const isForNothing = waiting.length > 0 && !waiting.some((picture) => store.stateOf(picture));
      if (isForNothing) this.#running?.stopper.abort();
    });
  }

  async whenIdle(): Promise<void> {
    while (this.#running) await this.#nextChange();
  }

  /** Resolves when any search of the picture has given its result. Rejects if it ends without one. */
  async resultFor(picture: Picture): Promise<void> {
    const running = this.#running;
    if (!running) return;
    const isDue = (): boolean => !running.hasPictures || running.waiting.has(picture);
    if (!isDue()) return;
    while (running === this.#running && isDue()) await this.#nextChange();
    if (isDue() || running.failures.has(picture))
      throw (
        (running.failures.get(picture) as Error | undefined) ??
        new Error('The search was cancelled.')
      );
  }

  /** The editor stays usable meanwhile, and the picture on show goes first. */
  async run<T>(search: Search<T>): Promise<void> {
    if (this.#running) return;
    const running = {
      stopper: new AbortController(),
      waiting: new Set<Picture>(),
      hasPictures: false,
      failures: new Map<Picture, unknown>(),
    };
    const { stopper, waiting, failures } = running;
    this.#show(running);
    dismiss();
    try {
      await this.#searchAll(search, running);
    } catch (error) {
      if (!stopper.signal.aborted) for (const picture of waiting) failures.set(picture, error);
    }
    const wasCancelled = stopper.signal.aborted;
    stopper.abort();
    this.#show(undefined);
    search.end(failures, wasCancelled);
  }

  async #searchAll<T>(search: Search<T>, running: Running): Promise<void> {
    const store = this.#store;
    const { stopper, waiting, failures } = running;
    const { signal } = stopper;
    byId('finding-step').textContent = 'Waiting for the pictures…';
    byId<HTMLProgressElement>('finding-progress').value = 0;
    const cancelled = new Promise<Picture[]>((resolve) =>
      signal.addEventListener('abort', () => resolve([])),
    );
    const pictures = await Promise.race([search.pictures(), cancelled]);
    signal.throwIfAborted();
    for (const each of pictures) waiting.add(each);
    running.hasPictures = true;
    const costs = new Map(pictures.map((each) => [each, windowsOf(each).length]));
    const workFor = (some: Iterable<Picture>): number =>
      [...some].reduce((sum, each) => sum + (costs.get(each) ?? 0), 0);
    const all = workFor(waiting);
    let picture: Picture | undefined;
    let start = 0;
    const onProgress: OnProgress = (step, done) => {
      if (signal.aborted) return;
      const share = picture ? 1 - (workFor(waiting) - done * workFor([picture])) / all : 0;
      const finished = pictures.length - waiting.size;
      const left =
        finished > 0
          ? `, about ${timeLeftText(((performance.now() - start) * (1 - share)) / share)} left`
          : '';
      const count = pictures.length > 1 ? ` ${finished + 1} of ${pictures.length}${left}` : '';
      byId('finding-step').textContent =
        step === 'loading' ? 'Loading the model…' : `Looking for ${search.what}…${count}`;
      byId<HTMLProgressElement>('finding-progress').value = step === 'loading' ? done : share;
    };
    onProgress('loading', 0);
    const models = new Models(signal, onProgress);
    await models.load();
    start = performance.now();
    while (waiting.size > 0) {
      const next = (picture = waiting.has(store.work.picture)
        ? store.work.picture
        : [...waiting][0]);
      try {
        if (store.stateOf(next)) {
          onProgress('searching', 0);
          const result = await search.find(models, next);
          if (waiting.size === 1) models.end();
          await store.whenCommitted();
          signal.throwIfAborted();
          if (store.stateOf(next)) search.use(result, next);
        }
      } catch (error) {
        signal.throwIfAborted();
        failures.set(next, error);
        // The next picture gets new workers, in case the failure was theirs.
        models.end();
      }
      waiting.delete(next);
      this.#changes.dispatchEvent(new Event('change'));
    }
  }

  #show(running: Running | undefined): void {
    this.#running = running;
    byId('finding').hidden = !running;
    for (const id of BUTTONS) enable(id, !running);
    this.#changes.dispatchEvent(new Event('change'));
  }

  #nextChange(): Promise<unknown> {
    return new Promise((resolve) =>
      this.#changes.addEventListener('change', resolve, { once: true }),
    );
  }
}
