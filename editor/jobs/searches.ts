// Runs the models on one picture or on many, with a progress bar. One search runs at a time.
import type { Part } from '../model/area.js';
import type { Face } from '../model/head.js';
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { SearchProgress } from './search-progress.js';
import { whenAborted } from './signals.js';
import type { User } from './user.js';

export interface Models {
  /** Throws if they cannot be loaded. */
  load(): Promise<void>;
  /** Frees them. A later search loads them again. */
  end(): void;
  findFaces(picture: Picture): Promise<Face[]>;
  /** The people in front, or undefined if there is none. */
  findPerson(picture: Picture): Promise<Part | undefined>;
  /** In proportion to how long the picture takes to search. */
  weightOf(picture: Picture): number;
}

export type OnSearchProgress = (phase: 'loading' | 'searching', done: number) => void;

/** Gives models that are freed when `signal` aborts. */
export type StartModels = (signal: AbortSignal, onProgress: OnSearchProgress) => Models;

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

interface RunningSearch {
  stopper: AbortController;
  /** The pictures that have no result yet. */
  waiting: Set<Picture>;
  /** False until it is known which pictures those are. */
  hasPictures: boolean;
  failures: Map<Picture, unknown>;
}

export class Searches {
  readonly #store: Store;
  readonly #user: User;
  readonly #startModels: StartModels;
  readonly #changes = new EventTarget();
  #running?: RunningSearch;

  constructor(store: Store, user: User, startModels: StartModels) {
    this.#store = store;
    this.#user = user;
    this.#startModels = startModels;
    store.watch(() => {
      const waiting = [...(this.#running?.waiting ?? [])];
      const isForNothing = waiting.length > 0 && !waiting.some((picture) => store.stateOf(picture));
      if (isForNothing) this.stop();
    });
  }

  get isRunning(): boolean {
    return !!this.#running;
  }

  /** Calls back when a search begins, has a result, or ends. */
  watch(listener: () => void): void {
    this.#changes.addEventListener('change', listener);
  }

  stop(): void {
    this.#running?.stopper.abort();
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
    this.#user.tell();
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

  async #searchAll<T>(search: Search<T>, running: RunningSearch): Promise<void> {
    const store = this.#store;
    const { stopper, waiting, failures } = running;
    const { signal } = stopper;
    this.#user.showTask('finding', { text: 'Waiting for the pictures…', done: 0 });
    const cancelled = whenAborted(signal).then((): Picture[] => []);
    const pictures = await Promise.race([search.pictures(), cancelled]);
    signal.throwIfAborted();
    for (const each of pictures) waiting.add(each);
    running.hasPictures = true;
    const show: OnSearchProgress = (phase, done) => {
      if (!signal.aborted) this.#user.showTask('finding', progress.stepOf(phase, done));
    };
    const models = this.#startModels(signal, show);
    const progress = new SearchProgress(search.what, pictures, (each) => models.weightOf(each));
    show('loading', 0);
    await models.load();
    while (waiting.size > 0) {
      const next = waiting.has(store.work.picture) ? store.work.picture : [...waiting][0];
      progress.moveOnTo(next);
      show('searching', 0);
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

  #show(running: RunningSearch | undefined): void {
    this.#running = running;
    if (!running) this.#user.showTask('finding');
    this.#changes.dispatchEvent(new Event('change'));
  }

  #nextChange(): Promise<unknown> {
    return new Promise((resolve) =>
      this.#changes.addEventListener('change', resolve, { once: true }),
    );
  }
}
