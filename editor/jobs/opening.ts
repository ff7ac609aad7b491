// Opens pictures one after another. The queue is the set's own list of absentees.
import {
  addPicture,
  MAX_PICTURES,
  memberCountOf,
  withAbsent,
  withoutAbsent,
  type Absentee,
  type PictureSet,
} from '../model/picture-set.js';
import { hasWork } from '../model/state.js';
import { open as openAsStep } from '../model/steps.js';
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { batchOf, inPlaceOf, isDue, openFirst, type Batch, type Source } from './batch.js';
import { earlierPlaceOf, joinersOf, keptNamesakesOf, sizeWith } from './joining.js';
import type { Keeper } from './keeper.js';
import { problemsText, summaryOf, type Tally } from './opening-report.js';
import type { Recent } from './recent.js';
import type { Entry } from './shelf.js';
import { whenAborted } from './signals.js';
import type { User } from './user.js';
import { messageOf } from './words.js';

export interface Arrival {
  /** Gives the pictures. It may stop once there are more than `limit`. */
  list(limit: number): Promise<Source[]>;
  /** Whether they join a set that is open. Otherwise they take its place. */
  joins: boolean;
}

export class Opening {
  readonly #store: Store;
  readonly #keeper: Keeper;
  readonly #user: User;
  readonly #onFilesOpened: (pictures: Picture[]) => void;
  #stopper = new AbortController();
  /** Ends when the last batch has taken the place of what was open, or has not. */
  #replacing: { done: Promise<unknown>; isSet: boolean } = {
    done: Promise.resolve(),
    isSet: false,
  };
  /** Ends when no absentee is due. */
  #draining?: Promise<unknown>;
  /** The files that have come and have no place yet. */
  readonly #arrivals = new Set<Promise<unknown>>();
  /** What files that come now must wait for. */
  #pause: Promise<unknown> = Promise.resolve();
  /** Why the last files left the picture as it was, if they did. */
  #refusal = '';

  constructor(
    store: Store,
    keeper: Keeper,
    user: User,
    onFilesOpened: (pictures: Picture[]) => void,
  ) {
    this.#store = store;
    this.#keeper = keeper;
    this.#user = user;
    this.#onFilesOpened = onFilesOpened;
  }

  /** Opens files that the user has given. */
  receive(arrival: Arrival): void {
    const placed = this.#pause
      .then(() => this.#place(arrival))
      .catch((error: unknown) => this.#refuse(messageOf(error)));
    this.#arrivals.add(placed);
    void placed.finally(() => this.#arrivals.delete(placed));
  }

  /** Opens a batch in the place of what is open. It stops what is being opened, so the last call wins. */
  replaceBy(batch: Batch): Promise<unknown> {
    this.stop();
    const { signal } = this.#stopper;
    const done = Promise.race([this.#replace(batch, signal), whenAborted(signal)]);
    this.#replacing = { done, isSet: batch.absent.length > 1 };
    return done;
  }

  /** Opens an entry of Recent. One that is open already stays as it is, and is made whole. */
  async openEntry(entry: Entry, recent: Recent): Promise<unknown> {
    const { state, set } = this.#store;
    if (entry.id !== this.#keeper.entryIdOf(state))
      return this.replaceBy(await recent.batchFor(entry));
    return this.retry(set.absent.filter(({ isKept }) => isKept));
  }

  /** Opens the rest of the set that came back with the page. */
  finishReload(): void {
    this.#drain({ origin: 'reload', opened: [this.#store.work.picture], skipped: 0 });
  }

  /** Opens absentees: new ones, or those that were stopped or could not be opened. */
  retry(absent: readonly Absentee[]): void {
    const due = absent.map((each) => ({
      ...each,
      isStopped: false,
      problem: each.open ? undefined : each.problem,
    }));
    this.#store.applyToSet(withAbsent, due);
    this.#drain({ origin: 'joining', opened: [], skipped: 0 });
  }

  /** Takes absentees out of the set, with what is kept of them. */
  leaveOut(absent: readonly Absentee[]): void {
    const gone = this.#store.set.absent.filter((each) => absent.includes(each));
    this.#store.applyToSet(withoutAbsent, gone);
    // A record that stays is only named again after a reload.
    this.#keeper.discardAbsent(gone).catch(() => undefined);
  }

  stop(): void {
    this.#stopper.abort();
    this.#stopper = new AbortController();
    this.#draining = undefined;
    this.#user.showTask('opening');
    const stopped = this.#store.set.absent
      .filter(isDue)
      .map((each) => ({ ...each, isStopped: true }));
    this.#store.applyToSet(withAbsent, stopped);
  }

  /**
   * Runs a task once the files that have come have their places, and the first is on show. Later
   * files wait until it ends. Rejects if what was waited for could not be opened: the task was
   * not meant for the picture before it.
   */
  between<T>(signal: AbortSignal, task: () => Promise<T>): Promise<T> {
    this.#refusal = '';
    const cancelled = whenAborted(signal);
    const ready = Promise.all([...this.#arrivals, this.#replacing.done]);
    const result = Promise.race([ready, cancelled]).then(() => {
      signal.throwIfAborted();
      if (this.#refusal) throw new Error(this.#refusal);
      return task();
    });
    this.#pause = Promise.race([result.catch(() => undefined), cancelled]);
    return result;
  }

  /** Resolves when all that has a place is open. */
  async whenIdle(): Promise<void> {
    await this.#replacing.done;
    await this.#draining;
  }

  #refuse(text: string): void {
    this.#refusal = text;
    this.#user.tell({ text, tone: 'problem' });
  }

  async #place(arrival: Arrival): Promise<unknown> {
    const store = this.#store;
    const sources = await arrival.list(MAX_PICTURES);
    if (sources.length === 0) throw new Error('The folder holds no files.');
    if (arrival.joins && this.#replacing.isSet) await this.#replacing.done;
    const joins = arrival.joins && memberCountOf(store.set) > 1;
    const total = Math.max(sources.length, joins ? sizeWith(store.set, sources) : 0);
    if (total > MAX_PICTURES)
      throw new RangeError(
        `A set takes at most ${MAX_PICTURES} pictures, and these would make ${total} or more. None was opened.`,
      );
    if (!joins) return this.replaceBy(batchOf(sources));
    return this.retry([...keptNamesakesOf(store.set, sources), ...joinersOf(store, sources)]);
  }

  async #replace(batch: Batch, signal: AbortSignal): Promise<void> {
    const store = this.#store;
    this.#user.showTask('opening', { text: 'Opening…', done: 0 });
    const set = await openFirst(batch, this.#keeper, signal);
    const mayGoOn = !Array.isArray(set) && (await this.#mayLeave(signal));
    if (signal.aborted) return;
    if (!this.#draining) this.#user.showTask('opening');
    if (Array.isArray(set)) return this.#refuse(problemsText(set));
    if (!mayGoOn) return void (this.#refusal = 'Another picture was about to be opened.');
    this.#refusal = '';
    // Files may have joined the old set meanwhile.
    this.stop();
    const [{ work, progress, membership }] = set.states;
    if (membership || store.state.membership) store.applyToSet((): PictureSet => set);
    else store.apply((before) => ({ ...openAsStep(before, work), progress }));
    this.#drain({ origin: batch.origin, isCopy: batch.isCopy, opened: [work.picture], skipped: 0 });
  }

  /** Whether the open work is in storage, or the user gives it up. */
  async #mayLeave(signal: AbortSignal): Promise<boolean> {
    const keeper = this.#keeper;
    do await keeper.flush();
    while (keeper.isWriting);
    const rows = keeper.unkept.filter(hasWork).map(({ work }) => ({
      name: work.picture.name,
      detail: 'Only “Save project” would keep it',
    }));
    const question = { title: 'Your work is not kept in this browser', rows, act: 'Open anyway' };
    if (signal.aborted || (rows.length > 0 && !(await this.#user.confirm(question)))) return false;
    if (!signal.aborted) keeper.abandonUnkept();
    return true;
  }

  #drain(tally: Tally): void {
    const { signal } = this.#stopper;
    this.#draining ??= Promise.race([this.#openAll(tally, signal), whenAborted(signal)]);
  }

  async #openAll(tally: Tally, signal: AbortSignal): Promise<void> {
    const store = this.#store;
    // `#draining` must be set before this ends and clears it.
    await Promise.resolve();
    for (let tried = tally.opened.length; !signal.aborted; tried++) {
      const due = store.set.absent.filter(isDue);
      if (due.length === 0) break;
      const total = tried + due.length;
      this.#user.showTask('opening', {
        text: `Opening ${tried + 1} of ${total}…`,
        done: tried / total,
      });
      await this.#openOne(due[0], tally, signal);
    }
    if (tally.origin === 'files' || tally.origin === 'joining') this.#onFilesOpened(tally.opened);
    if (signal.aborted) return;
    this.#draining = undefined;
    this.#user.showTask('opening');
    this.#user.tell(summaryOf(tally, store.set));
  }

  async #openOne(absentee: Absentee, tally: Tally, signal: AbortSignal): Promise<void> {
    const store = this.#store;
    try {
      const opened = await absentee.open?.();
      if (signal.aborted) return;
      if (!opened) {
        tally.skipped++;
        return this.leaveOut([absentee]);
      }
      const place = (tally.origin === 'joining' && earlierPlaceOf(store.set, absentee)) || absentee;
      const whole = addPicture(store.set, inPlaceOf(place, opened, this.#keeper));
      store.applyToSet(() => withoutAbsent(whole, [place]));
      if (place !== absentee) this.leaveOut([absentee]);
      tally.opened.push(opened.work.picture);
    } catch (error) {
      if (signal.aborted) return;
      const problem = messageOf(error);
      const isKnown = store.set.absent.some(
        (each) => each.name === absentee.name && each.problem === problem,
      );
      if (isKnown && tally.origin === 'joining' && !absentee.isKept) this.leaveOut([absentee]);
      else store.applyToSet(withAbsent, [{ ...absentee, problem }]);
    }
  }
}
