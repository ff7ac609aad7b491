// Runs the models on one picture or on many, with a progress bar. One search runs at a time.
import { checkCanvas } from '../files/canvas-check.js';
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { byId, enable, onClick } from '../page/dom.js';
import { dismiss } from '../page/notices.js';
import { Models } from '../vision/models.js';
import { SearchProgress, showSearchStep } from './search-progress.js';

export interface Search<T> {
  /** What is looked for, as in "Looking for faces…". */
  what: string;
  /** Gives the pictures to search. It may wait for some that are still being opened. */
  pictures(): Promise<Picture[]>;
  find(models: Models, picture: Picture): Promise<T>;
  /** Called when no drag is in progress. */
  use(result: T, picture: Picture): void;
  /**
   * Called once, with the pictures that could not be searched. If the models did not load, those
   * are all.
   */
  end(failures: Map<Picture, unknown>, wasCancelled: boolean): void;
}

const BUTTONS = ['find-faces', 'select-person', 'find-all'];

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

  /**
   * Resolves when any search of the picture has given its result. Rejects if it ends without one.
   */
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

  /**
   * Runs a search, unless one is running. The editor stays usable meanwhile, and the picture on
   * show goes first.
   */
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
    showSearchStep('Waiting for the pictures…', 0);
    const cancelled = new Promise<Picture[]>((resolve) =>
      signal.addEventListener('abort', () => resolve([])),
    );
    const pictures = await Promise.race([search.pictures(), cancelled]);
    signal.throwIfAborted();
    for (const each of pictures) waiting.add(each);
    running.hasPictures = true;
    const progress = new SearchProgress(search.what, pictures);
    progress.show('loading', 0);
    const models = new Models(signal, (step, done) => {
      if (!signal.aborted) progress.show(step, done);
    });
    await checkCanvas();
    await models.load();
    while (waiting.size > 0) {
      const next = waiting.has(store.work.picture) ? store.work.picture : [...waiting][0];
      progress.moveOnTo(next);
      try {
        if (store.stateOf(next)) {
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
