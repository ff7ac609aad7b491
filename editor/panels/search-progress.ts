// The progress bar of a search, and the time that it has left.
import type { Picture } from '../model/work.js';
import { byId } from '../page/dom.js';
import { windowsOf } from '../vision/face-detection.js';

export function showSearchStep(text: string, done: number): void {
  byId('finding-step').textContent = text;
  byId<HTMLProgressElement>('finding-progress').value = done;
}

function timeLeftText(ms: number): string {
  if (ms < 55_000) return `${5 * Math.ceil(ms / 5000)} s`;
  return `${Math.round(ms / 60_000)} min`;
}

/** Weighs each picture by its number of windows, since a large one takes longer to search. */
export class SearchProgress {
  readonly #what: string;
  readonly #pictureCount: number;
  readonly #allWindows: number;
  #startTime = 0;
  #startedPictures = 0;
  #finishedWindows = 0;
  #currentWindows = 0;

  constructor(what: string, pictures: Picture[]) {
    this.#what = what;
    this.#pictureCount = pictures.length;
    this.#allWindows = pictures.reduce((sum, picture) => sum + windowsOf(picture).length, 0);
  }

  /** Counts the picture before as finished. */
  moveOnTo(picture: Picture): void {
    if (this.#startedPictures++ === 0) this.#startTime = performance.now();
    this.#finishedWindows += this.#currentWindows;
    this.#currentWindows = windowsOf(picture).length;
    this.show('searching', 0);
  }

  /** `done` is the share of the loading, or of the current picture, that is done. */
  show(step: 'loading' | 'searching', done: number): void {
    if (step === 'loading') return showSearchStep('Loading the model…', done);
    const share = (this.#finishedWindows + done * this.#currentWindows) / this.#allWindows;
    let text = `Looking for ${this.#what}…`;
    if (this.#pictureCount > 1) text += ` ${this.#startedPictures} of ${this.#pictureCount}`;
    if (this.#startedPictures > 1) {
      const elapsed = performance.now() - this.#startTime;
      text += `, about ${timeLeftText((elapsed * (1 - share)) / share)} left`;
    }
    showSearchStep(text, share);
  }
}
