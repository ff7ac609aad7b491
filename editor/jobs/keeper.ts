// Writes work to the browser's storage. Only `discard`, `discardAbsent` and `forget` delete any.
import type { Absentee } from '../model/picture-set.js';
import { isSameSnapshot, type Snapshot } from '../model/state.js';
import type { Picture } from '../model/work.js';
import {
  entriesOn,
  newId,
  recordIdsOf,
  type EarlierWork,
  type Entry,
  type Shelf,
  type Tabs,
} from './shelf.js';

/** How many entries without work Recent has. Those with work are not counted. */
const MAX_WITHOUT_WORK = 10;

/**
 * Keeps each picture's work in a record of its own. It never writes over what another tab has
 * open or has changed, but makes a copy; and it never writes what was forgotten, in any tab.
 */
export class Keeper {
  /** Called when work waits, was written, could not be written, or was forgotten. */
  onChange?: () => void;
  /** Called when another tab has forgotten records. */
  onForgottenElsewhere?: (isAmong: (picture: Picture) => boolean) => void;
  readonly #shelf: Shelf;
  readonly #tabs: Tabs;
  /** The newest work on each picture, until it has had its turn. */
  readonly #waiting = new Map<Picture, Snapshot>();
  /** The absentees whose places are still to be written, by id. */
  readonly #places = new Map<string, Absentee>();
  /** Work that storage lacks. It is tried again when it changes, or when room was made. */
  readonly #unkept = new Map<Picture, Snapshot>();
  /** What this tab last read or wrote of each picture. */
  readonly #stored = new WeakMap<Picture, Snapshot & { time: number }>();
  readonly #ids = new WeakMap<Picture, string>();
  /** The entries that this tab has written, so that only a new one makes others give way. */
  readonly #listed = new Set<string>();
  readonly #copies = new Set<string>();
  readonly #forgotten = new Set<string>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(shelf: Shelf, tabs: Tabs) {
    this.#shelf = shelf;
    this.#tabs = tabs;
    // What another tab forgot is deleted again, since a write of this tab may have come between.
    tabs.onForgotten((ids) => {
      this.#enqueue(() => this.#forget(ids)).catch(console.error);
      this.onForgottenElsewhere?.((picture) => ids.includes(this.#idOf(picture)));
    });
  }

  get isWriting(): boolean {
    return this.#waiting.size > 0;
  }

  /** Whether a reload would lose anything. */
  get isBehind(): boolean {
    return this.#waiting.size + this.#places.size + this.#unkept.size > 0;
  }

  /** The work that could not be written, or that was done on a picture after it was forgotten. */
  get unkept(): Snapshot[] {
    return [...this.#unkept.values()];
  }

  isForgotten(picture: Picture): boolean {
    return this.#forgotten.has(this.#idOf(picture));
  }

  /** The id of the entry in Recent that a picture has, or will have. */
  entryIdOf({ work, membership }: Snapshot): string {
    return membership?.set ?? this.#idOf(work.picture);
  }

  isKept(picture: Picture): boolean {
    return this.#stored.has(picture) || this.#waiting.has(picture);
  }

  /** Whether storage has just this. */
  has(snapshot: Snapshot): boolean {
    return isSameSnapshot(snapshot, this.#stored.get(snapshot.work.picture));
  }

  /** Says which record a picture is to have: the one that has held its place. */
  assign(picture: Picture, id: string): void {
    this.#ids.set(picture, id);
  }

  /** The id for a new entry that is a copy of another tab's. */
  newCopyId(): string {
    const id = newId();
    this.#copies.add(id);
    return id;
  }

  list(): Promise<Entry[]> {
    return this.#enqueue(() => entriesOn(this.#shelf));
  }

  /** Opens a record. Unless that is for a copy, the picture's later work goes to the same record. */
  read(id: string, isForCopy: boolean): Promise<Snapshot> {
    return this.#enqueue(async () => {
      const stored = await this.#shelf.read(id);
      if (isForCopy) return stored;
      this.#stored.set(stored.work.picture, stored);
      if (stored.isCopy) this.#copies.add(stored.membership?.set ?? id);
      return stored;
    });
  }

  /** For each of the pictures that has some, work that is kept for a file with the same content. */
  earlierWorkOn(pictures: Picture[]): Promise<Map<Picture, EarlierWork>> {
    return this.#enqueue(async () => {
      const own = new Set(pictures.map((picture) => this.#idOf(picture)));
      const others = (await this.#shelf.list()).filter(
        ({ id, hasWork }) => hasWork && !own.has(id),
      );
      const ids = others.sort((a, b) => b.time - a.time).map(({ id }) => id);
      return this.#shelf.findWork(pictures, ids);
    });
  }

  /** Notes work for the next `flush`. The tab claims the entry of the picture that was noted last. */
  keep(snapshot: Snapshot): void {
    const wasWriting = this.isWriting;
    this.#waiting.delete(snapshot.work.picture);
    this.#waiting.set(snapshot.work.picture, snapshot);
    if (!wasWriting) this.onChange?.();
  }

  /** Notes a set's absentee for the next `flush`. */
  holdPlace(absentee: Absentee): void {
    this.#places.set(absentee.id, absentee);
  }

  /** Writes all that was noted. Never rejects: see `unkept`. */
  flush(): Promise<void> {
    return this.#enqueue(async () => {
      for (const snapshot of this.#waiting.values()) this.#holdPlaceOf(snapshot);
      for (const [picture, snapshot] of [...this.#waiting]) {
        // A picture that was taken out meanwhile must not come back.
        if (!this.#waiting.has(picture)) continue;
        await this.#store(snapshot).catch(() => undefined);
        const stored = this.#stored.get(picture);
        if (snapshot.work === stored?.work) this.#unkept.delete(picture);
        else this.#unkept.set(picture, snapshot);
        if (this.#waiting.get(picture) === snapshot) this.#waiting.delete(picture);
      }
      await this.#writePlaces().catch(() => undefined);
      this.onChange?.();
    });
  }

  /** Gives up the work that is not kept. */
  abandonUnkept(): void {
    this.#unkept.clear();
    this.#places.clear();
    this.onChange?.();
  }

  /** Deletes the record of a picture that has left its set. It can be kept again. */
  discard(picture: Picture): Promise<void> {
    const id = this.#idOf(picture);
    this.#waiting.delete(picture);
    return this.#enqueue(async () => {
      this.#unkept.delete(picture);
      this.#stored.delete(picture);
      await this.#delete([id]);
    });
  }

  discardAbsent(absent: readonly Absentee[]): Promise<void> {
    return this.#enqueue(() => this.#delete(absent.map(({ id }) => id)));
  }

  /** Deletes entries for good. `pictures` will not be kept from now on either. */
  forget(entries: Entry[], pictures: Picture[] = []): Promise<void> {
    return this.#enqueue(async () => {
      // A set may have grown since it was listed.
      const now = await entriesOn(this.#shelf);
      const ids = recordIdsOf(now.filter(({ id }) => entries.some((entry) => entry.id === id)));
      await this.#forget([...ids, ...pictures.map((picture) => this.#idOf(picture))]);
      this.#tabs.tellForgotten(ids);
    });
  }

  async #store(snapshot: Snapshot): Promise<void> {
    const { work, membership } = snapshot;
    if (this.isForgotten(work.picture)) return membership ? undefined : this.#tabs.release();
    const entryId = (): string => this.entryIdOf(snapshot);
    for (;;) {
      try {
        await this.#write(snapshot);
        break;
      } catch (error) {
        const isFull = (error as Error).name === 'QuotaExceededError';
        if (!isFull || !(await this.#dropOneWithoutWork(entryId(), 0))) throw error;
      }
    }
    if (this.#listed.has(entryId())) return;
    this.#listed.add(entryId());
    await this.#dropOneWithoutWork(entryId(), MAX_WITHOUT_WORK);
  }

  async #write(snapshot: Snapshot): Promise<void> {
    const { work, membership } = snapshot;
    const lastTime = this.#stored.get(work.picture)?.time;
    const time = Math.max(Date.now(), (lastTime ?? 0) + 1);
    const writeAs = async (id: string): Promise<boolean> => {
      const entryId = membership?.set ?? id;
      const stamp = { id, time, lastTime, isCopy: this.#copies.has(entryId) };
      if (!(await this.#tabs.claim(entryId)) || !(await this.#shelf.write(snapshot, stamp)))
        return false;
      this.#ids.set(work.picture, id);
      this.#stored.set(work.picture, { ...snapshot, time });
      return true;
    };
    // The places come first, so that storage never has a part of a set without word of the rest.
    await this.#writePlaces();
    if (!(await writeAs(this.#idOf(work.picture))) && !(await writeAs(this.newCopyId())))
      throw new Error('Another tab has this set open.');
  }

  #holdPlaceOf({ work: { picture }, membership }: Snapshot): void {
    if (membership && !this.#stored.has(picture))
      this.holdPlace({ id: this.#idOf(picture), name: picture.name, membership });
  }

  async #writePlaces(): Promise<void> {
    const places = [...this.#places.values()];
    const wanted = places.filter(({ id }) => !this.#forgotten.has(id));
    if (wanted.length > 0) await this.#shelf.holdPlaces(wanted);
    for (const place of places)
      if (this.#places.get(place.id) === place) this.#places.delete(place.id);
  }

  /** Deletes the oldest entry without work beyond the newest `spared`. Returns whether there was one. */
  async #dropOneWithoutWork(ownId: string, spared: number): Promise<boolean> {
    const all = await entriesOn(this.#shelf);
    const spare = all
      .filter(({ records }) => !records.some(({ hasWork }) => hasWork))
      .slice(spared);
    const unwritten = [...this.#waiting.values(), ...this.unkept];
    const inUse = [
      ownId,
      ...unwritten.map((each) => this.entryIdOf(each)),
      ...(await this.#tabs.ofOthers(spare.map(({ id }) => id))),
    ];
    const oldest = spare.findLast(({ id }) => !inUse.includes(id) && id !== this.#tabs.ownId());
    if (!oldest) return false;
    await this.#shelf.delete(recordIdsOf([oldest]));
    this.#listed.delete(oldest.id);
    return true;
  }

  async #forget(ids: string[]): Promise<void> {
    await this.#delete(ids);
    for (const id of ids) this.#forgotten.add(id);
  }

  async #delete(ids: string[]): Promise<void> {
    for (const id of ids) this.#places.delete(id);
    await this.#shelf.delete(ids);
    for (const [picture, snapshot] of this.#unkept)
      if (!this.#waiting.has(picture)) this.keep(snapshot);
    void this.flush();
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
