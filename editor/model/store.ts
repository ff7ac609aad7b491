import type { Blur, Edit } from './blur.js';
import {
  committedWork,
  currentBlur,
  currentTool,
  stateOf,
  type State,
  type ToolName,
} from './state.js';
import type { Work } from './work.js';

/** Holds the state, and tells the page when it changes. */
export class Store {
  readonly #listeners = new Set<() => void>();
  readonly #onRefusal: (error: unknown) => void;
  #state: State;

  constructor(work: Work, onRefusal: (error: unknown) => void) {
    this.#state = stateOf(work);
    this.#onRefusal = onRefusal;
  }

  get state(): State {
    return this.#state;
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

  /** Runs a function of the model on the state. Returns whether that changed it. */
  apply<A extends unknown[]>(change: (state: State, ...values: A) => State, ...values: A): boolean {
    const before = this.#state;
    try {
      this.#state = change(before, ...values);
    } catch (error) {
      this.#onRefusal(error);
    }
    if (this.#state === before) return false;
    for (const listener of this.#listeners) listener();
    return true;
  }

  /** Calls back now and after every change. */
  watch(listener: () => void): void {
    this.#listeners.add(listener);
    listener();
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
