// Brings kept entries back, and forgets them.
import type { PictureSet } from '../model/picture-set.js';
import { byOrder } from '../model/state.js';
import type { Picture } from '../model/work.js';
import { openFirst, shownFirst, type Batch } from './batch.js';
import type { Keeper } from './keeper.js';
import { problemsText } from './opening-report.js';
import { newId, type Entry, type Tabs } from './shelf.js';
import type { User } from './user.js';
import { countOf, messageOf } from './words.js';

export const UNREADABLE = 'Work that is kept in this browser could not be read.';

export function titleOf({ records }: Entry): string {
  const [first] = records.filter(({ absent }) => !absent).sort(byOrder);
  const { name, isCopy } = first ?? records[0];
  const more = records.length > 1 ? ` and ${records.length - 1} more` : '';
  return `${name}${more}${isCopy ? ' (copy)' : ''}`;
}

export function workTextOf({ records }: Entry): string {
  const { length } = records.filter(({ hasWork }) => hasWork);
  if (length === 0) return 'no work';
  return records.length === 1 ? 'with your work' : `work on ${countOf(length, 'picture')}`;
}

export class Recent {
  readonly #keeper: Keeper;
  readonly #tabs: Tabs;
  readonly #user: User;

  constructor(keeper: Keeper, tabs: Tabs, user: User) {
    this.#keeper = keeper;
    this.#tabs = tabs;
    this.#user = user;
  }

  list(): Promise<Entry[]> {
    return this.#keeper.list();
  }

  /**
   * This tab's own work from before a reload, or else the latest that no open tab has. Of a set,
   * only the picture that was on show is open yet.
   */
  async restore(): Promise<PictureSet | undefined> {
    const tabs = this.#tabs;
    const report = (cause: string): void =>
      this.#user.pin('unrestored', { text: `${UNREADABLE} ${cause}`, tone: 'problem' });
    try {
      const own = tabs.ownId();
      const entries = await this.list();
      for (const entry of entries.sort((a, b) => +(b.id === own) - +(a.id === own))) {
        if (!(tabs.hasLocks() || entry.id === own) || !(await tabs.claim(entry.id))) continue;
        const set = await openFirst(this.#batchOf(entry, false), this.#keeper);
        if (!Array.isArray(set)) return set;
        report(problemsText(set));
        tabs.release();
      }
    } catch (error) {
      report(messageOf(error));
    }
    return undefined;
  }

  /** An entry's pictures as they are kept now. What another tab has open comes as a copy. */
  async batchFor(listed: Entry): Promise<Batch> {
    await this.#keeper.flush();
    const entry = (await this.list()).find(({ id }) => id === listed.id) ?? listed;
    const isCopy = this.#tabs.hasLocks() && (await this.#tabs.ofOthers([entry.id])).length > 0;
    return this.#batchOf(entry, isCopy);
  }

  /** Asks, and forgets an entry. */
  async forget(entry: Entry): Promise<void> {
    if (await this.#mayForget([entry])) await this.#keeper.forget([entry]);
  }

  /**
   * Asks, and forgets all entries but those that other tabs have open. `pictures` will not be kept
   * from now on.
   */
  async forgetAll(pictures: Picture[]): Promise<void> {
    const all = await this.list();
    const spared = await this.#tabs.ofOthers(all.map(({ id }) => id));
    const entries = all.filter(({ id }) => !spared.includes(id));
    if (entries.length > 0 && !(await this.#mayForget(entries))) return;
    await this.#keeper.forget(entries, pictures);
    const others = ` The work of other tabs (${spared.length}) is still in Recent.`;
    const text = `Forgotten. What is open stays here until you leave.${spared.length ? others : ''}`;
    this.#user.tell({ text, tone: 'note' });
  }

  async #mayForget(entries: Entry[]): Promise<boolean> {
    const ids = entries.map(({ id }) => id);
    const open = this.#tabs.hasLocks() ? await this.#tabs.ofOthers(ids) : [];
    const count = entries.flatMap(({ records }) => records).length;
    const rows = entries.map((entry) => ({
      name: titleOf(entry),
      detail: workTextOf(entry) + (open.includes(entry.id) ? ', open in another tab' : ''),
    }));
    const title = `Forget ${countOf(count, 'picture')} for good?`;
    return this.#user.confirm({ title, rows, act: 'Forget' });
  }

  #batchOf({ records }: Entry, isCopy: boolean): Batch {
    const copyId = isCopy ? this.#keeper.newCopyId() : '';
    // Work from before turns were counted shows the picture that was looked at and changed last.
    const lastSeen = records.find(({ progress }) => progress.wasSeen);
    const ordered = shownFirst(
      records.toSorted(byOrder),
      (record) => record.progress.turn ?? (record === lastSeen ? 0 : -1),
    );
    const absent = ordered.map(({ id, name, membership, absent: place }) => {
      const open = place ? undefined : () => this.#keeper.read(id, isCopy);
      const own = { id, name, membership, open, problem: place?.problem, isKept: !place };
      if (!isCopy) return own;
      const inCopy = membership && { ...membership, set: copyId };
      return { ...own, id: inCopy ? newId() : copyId, membership: inCopy, isKept: false };
    });
    return { absent, origin: 'recent', isCopy };
  }
}
