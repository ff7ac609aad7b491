// Opens pictures one after another, from files or from Recent.
import { openPicture } from '../files/picture.js';
import { isProject, readProject } from '../files/project.js';
import { addWork } from '../model/edits.js';
import {
  addPicture,
  MAX_PICTURES,
  setOf,
  showPicture,
  withProgress,
} from '../model/picture-set.js';
import { stateOf, type State } from '../model/state.js';
import { open as openAsStep } from '../model/steps.js';
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { byId, onClick } from '../page/dom.js';
import type { GivenFile } from '../page/folders.js';
import { onFiles, type Arrival } from '../page/intake.js';
import { countOf, failuresText, showNote, showOffer, showProblem } from '../page/notices.js';
import { newId, type Opener, type Storage } from '../storage/storage.js';

/** Where the pictures come from, and whether the first takes the place of what is open. */
interface Options {
  areFiles?: boolean;
  joins?: boolean;
  note?: string;
}

const openerOf = (given: GivenFile): Opener => ({
  name: given.name,
  async open() {
    const file = await given.read();
    if (await isProject(file)) return stateOf(await readProject(file));
    return stateOf({ picture: await openPicture(file, file.name), edit: { blurs: [] } });
  },
});

export class Opening {
  readonly #store: Store;
  readonly #storage: Storage;
  /** Stops the calls that have not ended. */
  #stopper = new AbortController();
  #last: Promise<void> = Promise.resolve();
  /** The files that have come and are not open yet. */
  readonly #arrivals = new Set<Promise<unknown>>();
  /** What files that come now must wait for. */
  #pause: Promise<unknown> = Promise.resolve();
  /** Why the last files left the picture as it was, if they did. */
  #refusal = '';

  constructor(store: Store, storage: Storage) {
    this.#store = store;
    this.#storage = storage;
    onClick('stop-opening', () => {
      byId('stage').focus();
      this.#stop();
    });
  }

  /** From now on, files that the user gives are opened. */
  listen(): void {
    onFiles((arrival) => {
      const opened = this.#pause.then(() => this.#openFiles(arrival));
      this.#arrivals.add(opened);
      void opened.finally(() => this.#arrivals.delete(opened));
    });
  }

  /**
   * Runs a task once what has come is open, and keeps later files waiting until it ends. Rejects if
   * what was waited for could not be opened: the task was not meant for the picture before it.
   */
  between<T>(signal: AbortSignal, task: () => Promise<T>): Promise<T> {
    this.#refusal = '';
    const cancelled = new Promise((resolve) => signal.addEventListener('abort', resolve));
    const ready = Promise.all([...this.#arrivals, this.#last]);
    const result = Promise.race([ready, cancelled]).then(() => {
      signal.throwIfAborted();
      if (this.#refusal) throw new Error(this.#refusal);
      return task();
    });
    this.#pause = Promise.race([result.catch(() => undefined), cancelled]);
    return result;
  }

  whenIdle(): Promise<void> {
    return this.#last;
  }

  /**
   * Opens pictures. Those that join a set wait for the ones before them. Others stop those, so that
   * the last call wins.
   */
  open(openers: Opener[], options: Options = {}): Promise<void> {
    if (!options.joins) this.#stop();
    const { signal } = this.#stopper;
    const before = options.joins ? this.#last : Promise.resolve();
    return (this.#last = before.then(() => this.#openAll(openers, options, signal)));
  }

  #stop(): void {
    this.#stopper.abort();
    this.#stopper = new AbortController();
    byId('opening').hidden = true;
  }

  async #openFiles(arrival: Arrival): Promise<void> {
    const files = await arrival.list(MAX_PICTURES);
    const { states } = this.#store.set;
    const becomesSet = states.length > 1 || files.length > 1;
    // Undo cannot bring back what a set replaces, so work that is not in Recent must stay open.
    const wouldLoseWork =
      becomesSet && states.some(({ work }) => this.#storage.hasFailed(work.picture));
    const joins = (arrival.joins && states.length > 1) || wouldLoseWork;
    const total = files.length + (joins ? states.length : 0);
    if (files.length === 0) return showProblem('The folder holds no files.');
    if (total > MAX_PICTURES)
      return showProblem(
        `A set takes at most ${MAX_PICTURES} pictures, and these would make ${total} or more. None was opened.`,
      );
    return this.open(files.map(openerOf), { areFiles: true, joins });
  }

  async #openAll(openers: Opener[], options: Options, signal: AbortSignal): Promise<void> {
    const opened: State[] = [];
    const failures: [string, unknown][] = [];
    for (const [index, opener] of openers.entries()) {
      if (signal.aborted) return;
      byId('opening').hidden = false;
      byId('opening-step').textContent =
        openers.length === 1 ? 'Opening…' : `Opening ${index + 1} of ${openers.length}…`;
      byId<HTMLProgressElement>('opening-progress').value = index / openers.length;
      try {
        const state = await opener.open();
        if (signal.aborted) return;
        if (options.joins || opened.length > 0) this.#store.applyToSet(addPicture, state, newId());
        else this.#replaceBy(state);
        opened.push(state);
      } catch (error) {
        failures.push([opener.name, error]);
      }
    }
    if (signal.aborted) return;
    byId('opening').hidden = true;
    const problem = failuresText(failures, 'opened');
    this.#refusal = opened.length === 0 ? problem : '';
    await this.#report(opened, problem, options, signal);
  }

  #replaceBy(state: State): void {
    const store = this.#store;
    const { work, progress, membership } = state;
    if (membership || store.state.membership) store.applyToSet(() => showPicture(setOf(state), 0));
    else store.apply((before) => ({ ...openAsStep(before, work), progress }));
  }

  async #report(
    opened: State[],
    problem: string,
    options: Options,
    signal: AbortSignal,
  ): Promise<void> {
    const store = this.#store;
    const isSingle = store.set.states.length === 1;
    const count = countOf(opened.length, 'picture');
    const summary = isSingle
      ? opened[0]?.work.picture.note
      : `${options.joins ? 'Added' : 'Opened'} ${count}.`;
    const note = options.note ?? summary ?? '';
    if (problem) showProblem(opened.length > 0 && !isSingle ? `${note}\n${problem}` : problem);
    else showNote(note);

    const queued = store.set.states.filter(({ progress }) => progress.isQueued).length;
    if (queued > 0 && !options.areFiles) {
      const text = `The search for faces was cut off, with ${countOf(queued, 'picture')} to go.`;
      showOffer(text, 'Go on', () => byId('find-all').click(), problem);
    }
    const fresh = opened.filter(({ work }) => options.areFiles && work.edit.blurs.length === 0);
    if (fresh.length > 0)
      await this.#offerEarlierWork(
        fresh.map(({ work }) => work.picture),
        note,
        problem,
        signal,
      );
  }

  async #offerEarlierWork(
    pictures: Picture[],
    note: string,
    problem: string,
    signal: AbortSignal,
  ): Promise<void> {
    const edits = await this.#storage.earlierEditsOf(pictures).catch(() => undefined);
    if (!edits?.size || signal.aborted) return;
    const which = this.#store.set.states.length === 1 ? 'this picture' : `${edits.size} of them`;
    const restore = (): void => {
      for (const [picture, earlier] of edits) {
        this.#store.applyTo(picture, (state) => {
          const faceCount = state.progress.faceCount ?? earlier.faceCount;
          return withProgress(addWork(state, earlier), { faceCount });
        });
      }
    };
    showOffer(
      `${note} You have worked on ${which} before.`.trim(),
      'Restore that work',
      restore,
      problem,
    );
  }
}
