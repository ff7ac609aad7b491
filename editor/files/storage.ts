// Work that is kept in this browser. Each tab has a record of its own, and holds a lock on it for
// as long as it is open. A record that no one has locked was left by a reload, a crash or a closed tab.
import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import type { Work } from '../store.js';
import { fromSaved, toSaved, type Saved } from './project.js';

const NAME = 'fabric-gaussian-blur-editor';
/** After a reload, the old page may still hold its lock for a moment. */
const RELOAD_MS = 1000;

interface Schema extends DBSchema {
  edits: { key: string; value: { id: string; time: number; saved: Saved } };
  /** Apart, so that a picture is written once and not with every change. */
  pictures: { key: string; value: Blob };
}

/** Resolves to whether this tab has the record from now on. */
function claim(id: string, options: LockOptions): Promise<boolean> {
  return new Promise((resolve) => {
    const hold = (lock: Lock | null): Promise<void> | undefined => {
      resolve(!!lock);
      return lock ? new Promise(() => undefined) : undefined;
    };
    navigator.locks.request(`${NAME} ${id}`, options, hold).catch(() => resolve(false));
  });
}

export class Storage {
  #database?: IDBPDatabase<Schema>;
  #id?: string;
  #keptPicture?: Blob;

  /** This tab's own work from before a reload, or else the latest that no open tab has. */
  async restore(): Promise<Work | undefined> {
    const database = await this.#open();
    const own = sessionStorage.getItem(NAME);
    const records = (await database.getAll('edits')).sort(
      (a, b) => +(b.id === own) - +(a.id === own) || b.time - a.time,
    );
    for (const { id } of records) {
      // A page that is not on HTTPS has no locks. It goes on with its own record alone.
      const options =
        id === own ? { signal: AbortSignal.timeout(RELOAD_MS) } : { ifAvailable: true };
      if (!('locks' in navigator ? await claim(id, options) : id === own)) continue;
      // Read again, because its last owner may have written to it meanwhile.
      const [record, file] = await Promise.all([
        database.get('edits', id),
        database.get('pictures', id),
      ]);
      if (!record || !file) continue;
      const work = await fromSaved(record.saved, file);
      this.#adopt(id);
      this.#keptPicture = work.picture.original;
      return work;
    }
    return undefined;
  }

  async keep(work: Work): Promise<void> {
    const database = await this.#open();
    const id = this.#id ?? (await this.#newId());
    const { original } = work.picture;
    const transaction = database.transaction(['edits', 'pictures'], 'readwrite');
    const pictures = transaction.objectStore('pictures');
    const write = async (): Promise<void> => {
      // The user may have cleared the browser's storage meanwhile.
      if (original !== this.#keptPicture || !(await pictures.getKey(id)))
        await pictures.put(original, id);
      await transaction
        .objectStore('edits')
        .put({ id, time: Date.now(), saved: toSaved(work) }, id);
    };
    // A picture must never be kept with another one's blurs.
    const whole = write().catch((error: unknown) => {
      if (!transaction.error) transaction.abort();
      throw error;
    });
    await Promise.all([whole, transaction.done]);
    this.#keptPicture = original;
  }

  /** Deletes all that is kept, but for the work of other open tabs. */
  async forget(): Promise<void> {
    const database = await this.#open();
    const held = 'locks' in navigator ? ((await navigator.locks.query()).held ?? []) : [];
    const ownClient = held.find(({ name }) => name === `${NAME} ${this.#id}`)?.clientId;
    const ofOthers = held.filter(({ clientId }) => clientId !== ownClient).map(({ name }) => name);
    for (const id of await database.getAllKeys('pictures')) {
      if (!ofOthers.includes(`${NAME} ${id}`))
        await Promise.all([database.delete('edits', id), database.delete('pictures', id)]);
    }
  }

  async #open(): Promise<IDBPDatabase<Schema>> {
    return (this.#database ??= await openDB<Schema>(NAME, 1, {
      upgrade(database) {
        database.createObjectStore('edits');
        database.createObjectStore('pictures');
      },
      terminated: () => (this.#database = undefined),
    }));
  }

  async #newId(): Promise<string> {
    const id = crypto.getRandomValues(new Uint32Array(3)).join('-');
    if ('locks' in navigator) await claim(id, {});
    return this.#adopt(id);
  }

  #adopt(id: string): string {
    sessionStorage.setItem(NAME, id);
    return (this.#id = id);
  }
}
