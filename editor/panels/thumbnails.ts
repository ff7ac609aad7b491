import type { Edit } from '../model/blur.js';
import type { Picture, Work } from '../model/work.js';
import { thumbnailOf } from '../rendering/thumbnail.js';

/**
 * Fills places on the page with thumbnails, one at a time, so that only one more picture is
 * decoded.
 */
export class Thumbnails {
  /** The edit that each picture's place shows, or is about to. */
  readonly #edits = new WeakMap<Picture, Edit>();
  readonly #waiting = new Map<Picture, { work: Work; place: HTMLElement }>();
  #isRunning = false;

  /**
   * Queues the work's thumbnail for a place. The old one goes at once, since it may show what is
   * hidden by now.
   */
  show(work: Work, place: HTMLElement): void {
    const { picture, edit } = work;
    if (this.#edits.get(picture) === edit && (place.firstChild || this.#waiting.has(picture)))
      return;
    this.#edits.set(picture, edit);
    place.replaceChildren();
    this.#waiting.set(picture, { work, place });
    if (!this.#isRunning) void this.#run();
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    while (this.#waiting.size > 0) {
      const [[picture, request]] = this.#waiting;
      const { work, place } = request;
      // Without its thumbnail, a picture still has its name and its state.
      const thumbnail = place.isConnected && (await thumbnailOf(work).catch(() => undefined));
      if (this.#waiting.get(picture) !== request) continue;
      this.#waiting.delete(picture);
      place.replaceChildren(thumbnail || '');
    }
    this.#isRunning = false;
  }
}
