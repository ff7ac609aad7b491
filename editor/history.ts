import type { Blur } from './edit.js';
import type { Work } from './files/project.js';

const MAX_STEPS = 200;

/** The steps of undo. Opening a picture is one too, so nothing is lost by it. */
export class History {
  #steps: Work[];
  #at = 0;

  constructor(first: Work) {
    this.#steps = [first];
  }

  get steps(): readonly Work[] {
    return this.#steps;
  }

  get current(): Work {
    return this.#steps[this.#at];
  }

  differsFrom({ picture, edit }: Work): boolean {
    const { blurs } = this.current.edit;
    const differs = (blur: Blur, index: number): boolean =>
      blur !== blurs[index] && JSON.stringify(blur) !== JSON.stringify(blurs[index]);
    return (
      picture !== this.current.picture ||
      edit.blurs.length !== blurs.length ||
      edit.blurs.some(differs)
    );
  }

  /** Drops the steps that were undone. */
  push(work: Work): void {
    this.#steps = [...this.#steps.slice(0, this.#at + 1), work].slice(-MAX_STEPS);
    this.#at = this.#steps.length - 1;
  }

  canMove(by: 1 | -1): boolean {
    return this.#at + by in this.#steps;
  }

  move(by: 1 | -1): void {
    if (this.canMove(by)) this.#at += by;
  }
}
