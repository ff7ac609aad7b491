import { checkEdit, type Edit } from './edit.js';
import type { Picture } from './files/picture.js';

export interface Work {
  picture: Picture;
  edit: Edit;
}

const MAX_STEPS = 200;

/** The work in progress and its history. Opening a picture is a step too, so nothing is lost by it. */
export class Store {
  work: Work;
  readonly #listeners: (() => void)[] = [];
  readonly #onRefusal: (error: unknown) => void;
  #steps: Work[];
  #at = 0;

  constructor(work: Work, onRefusal: (error: unknown) => void) {
    this.work = work;
    this.#steps = [work];
    this.#onRefusal = onRefusal;
  }

  get edit(): Edit {
    return this.work.edit;
  }

  get canUndo(): boolean {
    return this.#at > 0 || this.#isChanged();
  }

  get canRedo(): boolean {
    return this.#at < this.#steps.length - 1 && !this.#isChanged();
  }

  /** Calls back now and after every change. */
  watch(listener: () => void): void {
    this.#listeners.push(listener);
    listener();
  }

  /** Shows a change without making it a step: a drag is many of these and one `commit`. */
  change(patch: Partial<Edit>): void {
    const edit = { ...this.edit, ...patch };
    try {
      checkEdit(edit);
    } catch (error) {
      return this.#onRefusal(error);
    }
    this.#show({ ...this.work, edit });
  }

  commit(patch?: Partial<Edit>): void {
    if (patch) this.change(patch);
    if (!this.#isChanged()) return;
    this.#steps = [...this.#steps.slice(0, this.#at + 1), this.work].slice(-MAX_STEPS);
    this.#go(this.#steps.length - 1);
  }

  /** Takes back what has not been committed. */
  revert(): void {
    this.#go(this.#at);
  }

  open(work: Work): void {
    this.commit();
    this.work = work;
    this.commit();
  }

  undo(): void {
    this.commit();
    this.#go(Math.max(0, this.#at - 1));
  }

  redo(): void {
    if (this.canRedo) this.#go(this.#at + 1);
  }

  #isChanged(): boolean {
    const { picture, edit } = this.#steps[this.#at];
    return (
      picture !== this.work.picture ||
      (edit !== this.edit && JSON.stringify(edit) !== JSON.stringify(this.edit))
    );
  }

  #go(at: number): void {
    this.#at = at;
    this.#show(this.#steps[at]);
  }

  #show(work: Work): void {
    this.work = work;
    for (const listener of this.#listeners) listener();
  }
}
