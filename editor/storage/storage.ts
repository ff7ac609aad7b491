import { fromSaved, toSaved, type Saved } from '../files/project.js';
import { readEdit } from '../files/saved-edit.js';
import { isWaiting, type Edit } from '../model/blur.js';
import type { Picture, Work } from '../model/work.js';
import { claim, hasLocks, ofOtherTabs, ownId, releaseClaim } from './claims.js';
import { askToPersist } from './persistence.js';
import { deleteRecords, idsOfFile, listRecords, NAME, readRecord, writeRecord } from './records.js';

export const MAX_KEPT = 10;

const newId = (): string => crypto.getRandomValues(new Uint32Array(3)).join('-');

/** Nothing if the saved work is unreadable, or may have been drawn on another layout of an SVG. */
function editFor({ original, decodable }: Picture, saved: Saved): Edit | undefined {
  if (saved.firstSvgLayout && decodable !== original) return undefined;
  try {
    return readEdit(saved.version, saved.edit);
  } catch {
    return undefined;
  }
}

/**
 * Keeps each picture's work in a record of its own. It never writes over what another tab has
 * open or has changed, but makes a copy; and it never writes what was forgotten, in any tab.
 */
export class Storage {
  /** Called when work was written, could not be written, or was forgotten, here or in another tab. */
  onChange?: () => void;
  /** The newest work on each picture, until it is in storage. */
  readonly #unwritten = new Map<Picture, Work>();
  readonly #failed = new WeakSet<Picture>();
  readonly #ids = new WeakMap<Picture, string>();
  /** The time of each record, as this tab last read or wrote it. */
  readonly #times = new Map<string, number>();
  readonly #forgotten = new Set<string>();
  readonly #otherTabs = new BroadcastChannel(NAME);
  #queue: Promise<unknown> = Promise.resolve();

  constructor() {
    this.#otherTabs.onmessage = ({ data }: MessageEvent<string[]>): void => {
      // Deleted again, since a write of this tab may have come between.
      this.#enqueue(() => this.#delete(data)).catch(console.error);
    };
  }

  get hasUnwritten(): boolean {
    return this.#unwritten.size > 0;
  }

  /** Whether the last write of the picture's work failed. */
  hasFailed(picture: Picture): boolean {
    return this.#failed.has(picture);
  }

  isForgotten(picture: Picture): boolean {
    return this.#forgotten.has(this.#idOf(picture));
  }

  /** This tab's own work from before a reload, or else the latest that no open tab has. */
  async restore(onUnreadable: (error: unknown) => void): Promise<Work | undefined> {
    const own = ownId();
    const ids = (await listRecords()).map(({ id }) => id);
    for (const id of ids.sort((a, b) => +(b === own) - +(a === own))) {
      if (!(hasLocks() || id === own) || !(await claim(id))) continue;
      const work = await this.open(id).catch(onUnreadable);
      if (work) return work;
      releaseClaim();
    }
    return undefined;
  }

  open(id: string): Promise<Work> {
    return this.#enqueue(async () => {
      const { saved, file, time } = await readRecord(id);
      const work = await fromSaved(saved, file, 'storage');
      this.#ids.set(work.picture, id);
      this.#times.set(id, time);
      this.#forgotten.delete(id);
      return work;
    });
  }

  /** Notes work for the next `flush`. The tab claims the record of the picture that was noted last. */
  keep(work: Work): void {
    this.#unwritten.delete(work.picture);
    this.#unwritten.set(work.picture, work);
  }

  /** Writes all the work that was noted. What fails stays noted. */
  flush(): void {
    void this.#enqueue(async () => {
      for (const [picture, work] of [...this.#unwritten]) {
        try {
          await this.#store(work);
          this.#failed.delete(picture);
          if (this.#unwritten.get(picture) === work) this.#unwritten.delete(picture);
        } catch {
          this.#failed.add(picture);
        }
      }
      this.onChange?.();
    });
  }

  /** The newest work that is kept for a file with the same content, if it has any blur. */
  earlierEditOf(picture: Picture): Promise<Edit | undefined> {
    return this.#enqueue(async () => {
      const ids = await idsOfFile(picture.original);
      const edits = (await listRecords())
        .filter(({ id }) => ids.includes(id) && id !== this.#idOf(picture))
        .flatMap(({ saved }) => editFor(picture, saved) ?? []);
      return edits.find(({ blurs }) => !blurs.every(isWaiting));
    });
  }

  list(): ReturnType<typeof listRecords> {
    return this.#enqueue(listRecords);
  }

  forget(id: string): Promise<void> {
    return this.#enqueue(async () => {
      // A tab of an earlier release would not hear of it, and would go on saying "kept".
      if (hasLocks() && (await ofOtherTabs([id])).length > 0)
        throw new Error('It is open in another tab: forget it there, or close that tab.');
      await this.#forget([id]);
    });
  }

  /** Spares the work of other tabs, and gives its count. `pictures` will not be kept from now on. */
  forgetAll(pictures: Picture[]): Promise<number> {
    return this.#enqueue(async () => {
      const ids = (await listRecords()).map(({ id }) => id);
      const spared = await ofOtherTabs(ids);
      for (const picture of [...pictures, ...this.#unwritten.keys()])
        this.#forgotten.add(this.#idOf(picture));
      await this.#forget(ids.filter((id) => !spared.includes(id)));
      return spared.length;
    });
  }

  /** A new picture takes the oldest one's place, once there are `MAX_KEPT`. */
  async #store(work: Work): Promise<void> {
    if (this.isForgotten(work.picture)) return releaseClaim();
    const outcome = await this.#write(work, this.#idOf(work.picture));
    if (outcome === 'taken') await this.#write(work, newId());
    if (outcome === 'kept') return;
    askToPersist().catch(() => undefined);
    await this.#dropOldest();
  }

  async #write(work: Work, id: string): Promise<'kept' | 'new' | 'taken'> {
    const lastTime = this.#times.get(id);
    const time = Math.max(Date.now(), (lastTime ?? 0) + 1);
    const record = { id, time, saved: toSaved(work) };
    const written =
      (await claim(id)) && (await writeRecord(record, work.picture.original, lastTime));
    if (!written) return 'taken';
    this.#ids.set(work.picture, id);
    this.#times.set(id, time);
    return lastTime === undefined ? 'new' : 'kept';
  }

  async #dropOldest(): Promise<void> {
    const ids = (await listRecords()).slice(MAX_KEPT).map(({ id }) => id);
    const open = hasLocks() ? await ofOtherTabs(ids) : [];
    const oldest = ids.findLast((id) => !open.includes(id) && id !== ownId());
    if (!oldest) return;
    await deleteRecords([oldest]);
    this.#times.delete(oldest);
  }

  async #forget(ids: string[]): Promise<void> {
    await this.#delete(ids);
    this.#otherTabs.postMessage(ids);
  }

  async #delete(ids: string[]): Promise<void> {
    await deleteRecords(ids);
    for (const id of ids) this.#forgotten.add(id);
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
