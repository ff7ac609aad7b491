import type { Blur, Edit } from './blur.js';
import { indexOf, update, type PictureSet } from './picture-set.js';
import { committedWork, currentBlur, currentTool, type State, type ToolName } from './state.js';
import type { Picture, Work } from './work.js';

/**
 * Holds the open pictures, and tells the page when they change. Its getters are of the picture on
 * show.
 */
export class Store {
  readonly #listeners = new Set<() => void>();
  readonly #onRefusal: (error: unknown) => void;
  #set: PictureSet;

  constructor(set: PictureSet, onRefusal: (error: unknown) => void) {
    this.#set = set;
    this.#onRefusal = onRefusal;
  }

  get set(): PictureSet {
    return this.#set;
  }

  get state(): State {
    return this.#set.states[this.#set.index];
  }

  get work(): Work {
    return this.state.work;
  }

  get edit(): Edit {
    return this.work.edit;
  }

  get current(): Blur {
    return currentBlur(this.state);
  }

  get tool(): ToolName {
    return currentTool(this.state);
  }

  /** Whether no gesture is in progress. */
  get isCommitted(): boolean {
    return this.work === committedWork(this.state);
  }

  /** A picture's state, or undefined if it is not open any more. */
  stateOf(picture: Picture): State | undefined {
    return this.#set.states[indexOf(this.#set, picture)];
  }

  /** Runs a function of the model on the picture on show. Returns whether that changed anything. */
  apply<A extends unknown[]>(change: (state: State, ...values: A) => State, ...values: A): boolean {
    return this.applyTo(this.work.picture, change, ...values);
  }

  applyTo<A extends unknown[]>(
    picture: Picture,
    change: (state: State, ...values: A) => State,
    ...values: A
  ): boolean {
    return this.applyToSet(update, picture, (state) => change(state, ...values));
  }

  applyToSet<A extends unknown[]>(
    change: (set: PictureSet, ...values: A) => PictureSet,
    ...values: A
  ): boolean {
    const before = this.#set;
    try {
      this.#set = change(before, ...values);
    } catch (error) {
      this.#onRefusal(error);
    }
    if (this.#set === before) return false;
    for (const listener of this.#listeners) listener();
    return true;
  }

  /** Calls back now and after every change. */
  watch(listener: () => void): void {
    this.#listeners.add(listener);
    listener();
  }

  /** Calls back now, and whenever a value that follows from the set has changed. */
  watchPart<T>(partOf: (set: PictureSet) => T, listener: (part: T) => void): void {
    let last: { part: T } | undefined;
    this.watch(() => {
      const part = partOf(this.#set);
      if (last && last.part === part) return;
      last = { part };
      listener(part);
    });
  }

  whenCommitted(): Promise<void> {
    return new Promise((resolve) => {
      const check = (): void => {
        if (!this.isCommitted) return;
        this.#listeners.delete(check);
        resolve();
      };
      this.watch(check);
    });
  }
}
