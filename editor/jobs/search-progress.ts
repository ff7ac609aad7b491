// The progress of a search, and the time that it has left.
import type { Picture } from '../model/work.js';
import type { TaskStep } from './user.js';

function timeLeftText(ms: number): string {
  if (ms < 55_000) return `${5 * Math.ceil(ms / 5000)} s`;
  return `${Math.round(ms / 60_000)} min`;
}

/** Weighs each picture, since a large one takes longer to search. */
export class SearchProgress {
  readonly #what: string;
  readonly #pictureCount: number;
  readonly #allWeight: number;
  readonly #weightOf: (picture: Picture) => number;
  #startTime = 0;
  #startedPictures = 0;
  #finishedWeight = 0;
  #currentWeight = 0;

  constructor(what: string, pictures: Picture[], weightOf: (picture: Picture) => number) {
    this.#weightOf = weightOf;
    this.#what = what;
    this.#pictureCount = pictures.length;
    this.#allWeight = pictures.reduce((sum, picture) => sum + weightOf(picture), 0);
  }

  /** Counts the picture before as finished. */
  moveOnTo(picture: Picture): void {
    if (this.#startedPictures++ === 0) this.#startTime = performance.now();
    this.#finishedWeight += this.#currentWeight;
    this.#currentWeight = this.#weightOf(picture);
  }

  /** `done` is the share of the loading, or of the current picture, that is done. */
  stepOf(phase: 'loading' | 'searching', done: number): TaskStep {
    if (phase === 'loading') return { text: 'Loading the model…', done };
    const share = (this.#finishedWeight + done * this.#currentWeight) / this.#allWeight;
    let text = `Looking for ${this.#what}…`;
    if (this.#pictureCount > 1) text += ` ${this.#startedPictures} of ${this.#pictureCount}`;
    if (this.#startedPictures > 1) {
      const elapsed = performance.now() - this.#startTime;
      text += `, about ${timeLeftText((elapsed * (1 - share)) / share)} left`;
    }
    return { text, done: share };
  }
}
