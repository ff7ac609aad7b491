import { fromSaved, nameOf, toSaved } from '../files/project.js';
import { byOrder, stateOf, type Snapshot, type State } from '../model/state.js';
import type { Picture } from '../model/work.js';
import { claim, hasLocks, ofOtherTabs, ownId, releaseClaim } from './claims.js';
import { earlierEditsOf, type EarlierWork } from './earlier-work.js';
import { askToPersist } from './persistence.js';
import {
  deleteRecords,
  listEntries,
  NAME,
  readRecord,
  writeRecord,
  type Entry,
  type KeptRecord,
} from './records.js';

/** How many entries Recent has: pictures, or whole sets. */
const MAX_KEPT = 10;

export const newId = (): string => crypto.getRandomValues(new Uint32Array(3)).join('-');

/** A picture that is still to be opened. */
export interface Opener {
  name: string;
  open(): Promise<State>;
}

const recordIdsOf = (entries: Entry[]): string[] =>
  entries.flatMap(({ records }) => records.map(({ id }) => id));

/**
 * An entry's records in their set's order, but starting with the picture that was looked at last.
 */
function inOpeningOrder({ records }: Entry): KeptRecord[] {
  const ordered = records.toSorted(byOrder);
  const first = records.find(({ progress }) => progress?.wasSeen) ?? ordered[0];
  return [first, ...ordered.filter((record) => record !== first)];
}

/**
 * Keeps each picture's work in a record of its own. It never writes over what another tab has
 * open or has changed, but makes a copy; and it never writes what was forgotten, in any tab.
 */
export class Storage {
  /**
   * Called when work was written, could not be written, or was forgotten, here or in another tab.
   */
  onChange?: () => void;
  /** The newest work on each picture, until it is in storage. */
  readonly #unwritten = new Map<Picture, Snapshot>();
  /** Work that could not be written. It is tried again when it changes, or when room was made. */
  readonly #failed = new Map<Picture, Snapshot>();
  readonly #ids = new WeakMap<Picture, string>();
  /** The time of each record, as this tab last read or wrote it. */
  readonly #times = new Map<string, number>();
  /** The entries that have their place in Recent already. */
  readonly #listed = new Set<string>();
  readonly #forgotten = new Set<string>();
  readonly #otherTabs = new BroadcastChannel(NAME);
  #queue: Promise<unknown> = Promise.resolve();

  constructor() {
    this.#otherTabs.onmessage = ({ data }: MessageEvent<string[]>): void => {
      // What another tab forgot is deleted again, since a write of this tab may have come between.
      this.#enqueue(() => this.#delete(data)).catch(console.error);
    };
  }

  get hasUnwritten(): boolean {
    return this.#unwritten.size + this.#failed.size > 0;
  }

  /** Whether the last write of the picture's work failed. */
  hasFailed(picture: Picture): boolean {
    return this.#failed.has(picture);
  }

  isForgotten(picture: Picture): boolean {
    return this.#forgotten.has(this.#idOf(picture));
  }

  /**
   * This tab's own work from before a reload, or else the latest that no open tab has. Of a set,
   * only the first picture is open yet.
   */
  async restore(
    onUnreadable: (error: unknown) => void,
  ): Promise<{ first: State; rest: Opener[] } | undefined> {
    const own = ownId();
    const entries = await listEntries();
    for (const entry of entries.sort((a, b) => +(b.id === own) - +(a.id === own))) {
      if (!(hasLocks() || entry.id === own) || !(await claim(entry.id))) continue;
      const rest = await this.openersOf(entry);
      while (rest.length > 0) {
        const first = await rest.shift()?.open().catch(onUnreadable);
        if (first) return { first, rest };
      }
      releaseClaim();
    }
    return undefined;
  }

  /** The openers of an entry's pictures. A set that another tab has open comes as a copy. */
  async openersOf(entry: Entry): Promise<Opener[]> {
    const isSet = !!entry.records[0].membership;
    const copyId = isSet && !(await claim(entry.id)) ? newId() : undefined;
    return inOpeningOrder(entry).map(({ id, saved }) => ({
      name: nameOf(saved),
      open: () => this.#enqueue(() => this.#open(id, copyId)),
    }));
  }

  /**
   * Notes work for the next `flush`. The tab claims the entry of the picture that was noted last.
   */
  keep(snapshot: Snapshot): void {
    this.#unwritten.delete(snapshot.work.picture);
    this.#unwritten.set(snapshot.work.picture, snapshot);
  }

  /** Writes all the work that was noted. */
  flush(): void {
    void this.#enqueue(async () => {
      for (const [picture, snapshot] of [...this.#unwritten]) {
        try {
          await this.#store(snapshot);
          this.#failed.delete(picture);
        } catch {
          this.#failed.set(picture, snapshot);
        }
        if (this.#unwritten.get(picture) === snapshot) this.#unwritten.delete(picture);
      }
      this.onChange?.();
    });
  }

  /**
   * Deletes the record of a picture that has left its set. Unlike a forgotten one, it can be kept
   * again.
   */
  discard(picture: Picture): Promise<void> {
    this.#unwritten.delete(picture);
    return this.#enqueue(async () => {
      this.#failed.delete(picture);
      await deleteRecords([this.#idOf(picture)]);
    });
  }

  /** For each of the pictures that has some, work that is kept for a file with the same content. */
  earlierEditsOf(pictures: Picture[]): Promise<Map<Picture, EarlierWork>> {
    return this.#enqueue(async () => {
      const own = new Set(pictures.map((picture) => this.#idOf(picture)));
      const records = (await listEntries()).flatMap((entry) => entry.records);
      return earlierEditsOf(
        pictures,
        records.filter(({ id }) => !own.has(id)),
      );
    });
  }

  list(): Promise<Entry[]> {
    return this.#enqueue(listEntries);
  }

  forget(id: string): Promise<void> {
    return this.#enqueue(async () => {
      // A tab of an earlier release would not hear of it, and would go on saying "kept".
      if (hasLocks() && (await ofOtherTabs([id])).length > 0)
        throw new Error('It is open in another tab: forget it there, or close that tab.');
      await this.#forget((await listEntries()).filter((entry) => entry.id === id));
    });
  }

  /**
   * Forgets all entries but those that other tabs have open, and returns the count of those.
   * `pictures` will not be kept from now on.
   */
  forgetAll(pictures: Picture[]): Promise<number> {
    return this.#enqueue(async () => {
      const entries = await listEntries();
      const spared = await ofOtherTabs(entries.map(({ id }) => id));
      for (const picture of [...pictures, ...this.#unwritten.keys(), ...this.#failed.keys()])
        this.#forgotten.add(this.#idOf(picture));
      await this.#forget(entries.filter(({ id }) => !spared.includes(id)));
      return spared.length;
    });
  }

  async #open(id: string, copyId: string | undefined): Promise<State> {
    const { saved, file, time, progress, membership } = await readRecord(id);
    const work = await fromSaved(saved, file, 'storage');
    if (copyId && membership) return stateOf(work, progress, { ...membership, set: copyId });
    this.#ids.set(work.picture, id);
    this.#times.set(id, time);
    this.#listed.add(membership?.set ?? id);
    this.#forgotten.delete(id);
    return stateOf(work, progress, membership);
  }

  /**
   * Keeps one picture's work. A new entry takes the oldest one's place, once there are `MAX_KEPT`.
   */
  async #store(snapshot: Snapshot): Promise<void> {
    const { work, membership } = snapshot;
    // A picture that joins a forgotten set, as one that was still being opened does, is forgotten
    // too.
    if (membership && this.#forgotten.has(membership.set))
      this.#forgotten.add(this.#idOf(work.picture));
    if (this.isForgotten(work.picture)) return releaseClaim();
    const isWritten =
      (await this.#write(snapshot, this.#idOf(work.picture))) ||
      (await this.#write(snapshot, newId()));
    if (!isWritten) throw new Error('Another tab has this set open.');
    const entry = membership?.set ?? this.#idOf(work.picture);
    if (this.#listed.has(entry)) return;
    this.#listed.add(entry);
    askToPersist().catch(() => undefined);
    await this.#dropOldest();
  }

  /**
   * Writes work under an id. Returns false if another tab has that record open, or has changed it.
   */
  async #write({ work, progress, membership }: Snapshot, id: string): Promise<boolean> {
    const lastTime = this.#times.get(id);
    const time = Math.max(Date.now(), (lastTime ?? 0) + 1);
    const record = { id, time, saved: toSaved(work), progress, membership };
    const isWritten =
      (await claim(membership?.set ?? id)) &&
      (await writeRecord(record, work.picture.original, lastTime));
    if (!isWritten) return false;
    this.#ids.set(work.picture, id);
    this.#times.set(id, time);
    return true;
  }

  async #dropOldest(): Promise<void> {
    const entries = (await listEntries()).slice(MAX_KEPT);
    const open = hasLocks() ? await ofOtherTabs(entries.map(({ id }) => id)) : [];
    const oldest = entries.findLast(({ id }) => !open.includes(id) && id !== ownId());
    if (!oldest) return;
    await deleteRecords(recordIdsOf([oldest]));
    this.#listed.delete(oldest.id);
  }

  async #forget(entries: Entry[]): Promise<void> {
    const ids = [...new Set([...entries.map(({ id }) => id), ...recordIdsOf(entries)])];
    await this.#delete(ids);
    this.#otherTabs.postMessage(ids);
  }

  async #delete(ids: string[]): Promise<void> {
    await deleteRecords(ids);
    for (const id of ids) this.#forgotten.add(id);
    for (const [picture, snapshot] of this.#failed)
      if (!this.#unwritten.has(picture)) this.keep(snapshot);
    this.flush();
  }

  #idOf(picture: Picture): string {
    const id = this.#ids.get(picture) ?? newId();
    this.#ids.set(picture, id);
    return id;
  }

  /** Runs one task at a time, so that a write cannot undo the forgetting that came after it. */
  #enqueue<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(task);
    this.#queue = result.catch(() => undefined);
    return result;
  }
}
