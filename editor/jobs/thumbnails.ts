import type { Edit } from '../model/blur.js';
import type { Picture, Work } from '../model/work.js';

/** Makes thumbnails one at a time, so that only one more picture is decoded. */
export class Thumbnails<Image> {
  readonly #make: (work: Work) => Promise<Image>;
  readonly #onChange: () => void;
  readonly #made = new WeakMap<Picture, { edit: Edit; image?: Image }>();
  #wanted: readonly Work[] = [];
  #isRunning = false;

  constructor(make: (work: Work) => Promise<Image>, onChange: () => void) {
    this.#make = make;
    this.#onChange = onChange;
  }

  /** Never one of earlier work, since that may show what is hidden by now. */
  of(work: Work): Image | undefined {
    return this.#isMade(work) ? this.#made.get(work.picture)?.image : undefined;
  }

  /** Says which are needed, in the place of the last list. */
  want(works: readonly Work[]): void {
    this.#wanted = works;
    if (!this.#isRunning) void this.#run();
  }

  #isMade({ picture, edit }: Work): boolean {
    return this.#made.get(picture)?.edit === edit;
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    for (;;) {
      const work = this.#wanted.find((each) => !this.#isMade(each));
      if (!work) break;
      // Without its thumbnail, a picture still has its name and its state.
      const image = await this.#make(work).catch(() => undefined);
      this.#made.set(work.picture, { edit: work.edit, image });
      this.#onChange();
    }
    this.#isRunning = false;
  }
}
