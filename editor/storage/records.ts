// The database of kept work: a record for each picture. Its version must stay 1, because a tab of
// an earlier release never closes it, and would block an upgrade. So a record may only gain fields.
import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import { haveSameBytes } from '../files/blobs.js';
import type { Saved } from '../files/project.js';

export const NAME = 'fabric-gaussian-blur-editor';

export interface KeptRecord {
  id: string;
  /** Of the last write, which also tells one write from another. */
  time: number;
  saved: Saved;
  /** A data URL. Each write drops it, so it never shows less blur than the work has. */
  thumbnail?: string;
}

interface Schema extends DBSchema {
  edits: { key: string; value: KeptRecord };
  /** Apart, so that a picture is written once and not with every change. */
  pictures: { key: string; value: Blob | ArrayBuffer };
}

const STORES = ['edits', 'pictures'] as const;

let opened: IDBPDatabase<Schema> | undefined;

async function open(): Promise<IDBPDatabase<Schema>> {
  return (opened ??= await openDB<Schema>(NAME, 1, {
    upgrade(database) {
      for (const store of STORES) database.createObjectStore(store);
    },
    blocking() {
      opened?.close();
      opened = undefined;
    },
    terminated: () => (opened = undefined),
  }));
}

/** Whatever is stored under an id, as a record that can be listed and forgotten. */
function recordOf(id: string, stored: Partial<KeptRecord> | undefined): KeptRecord {
  const { time, saved, thumbnail } = stored ?? {};
  const isPicture = typeof thumbnail === 'string' && thumbnail.startsWith('data:image/');
  return {
    id,
    time: Number.isFinite(time) ? Number(time) : 0,
    saved: saved ?? {},
    thumbnail: isPicture ? thumbnail : undefined,
  };
}

/** The newest first. They are read one by one, since one that is unreadable would fail them all. */
export async function listRecords(): Promise<KeptRecord[]> {
  const database = await open();
  const ids = await Promise.all(STORES.map((store) => database.getAllKeys(store)));
  const records = [...new Set(ids.flat())].map(async (id) =>
    recordOf(id, await database.get('edits', id).catch(() => undefined)),
  );
  return (await Promise.all(records)).sort((a, b) => b.time - a.time);
}

export async function readRecord(id: string): Promise<KeptRecord & { file: Blob }> {
  const transaction = (await open()).transaction(STORES);
  const [record, picture] = await Promise.all([
    transaction.objectStore('edits').get(id),
    transaction.objectStore('pictures').get(id),
    transaction.done,
  ]);
  if (!record || !picture) throw new Error('It is not in this browser’s storage any more.');
  return { ...recordOf(id, record), file: new Blob([picture]) };
}

async function put(
  record: KeptRecord,
  picture: Blob | ArrayBuffer,
  lastTime: number | undefined,
): Promise<boolean> {
  const transaction = (await open()).transaction(STORES, 'readwrite');
  const edits = transaction.objectStore('edits');
  const pictures = transaction.objectStore('pictures');
  const write = async (): Promise<boolean> => {
    const stored = await edits.get(record.id);
    if (stored && stored.time !== lastTime) return false;
    if (!stored || !(await pictures.getKey(record.id))) await pictures.put(picture, record.id);
    await edits.put(record, record.id);
    return true;
  };
  // A picture must never be kept without its blurs.
  const whole = write().catch((error: unknown) => {
    if (!transaction.error) transaction.abort();
    throw error;
  });
  return (await Promise.all([whole, transaction.done]))[0];
}

/** Writes nothing, and gives false, if another tab has written the record since `lastTime`. */
export function writeRecord(record: KeptRecord, file: Blob, lastTime?: number): Promise<boolean> {
  // WebKit's private mode refuses a Blob. Elsewhere a Blob spares the page a copy.
  return put(record, file, lastTime).catch(async () =>
    put(record, await file.arrayBuffer(), lastTime),
  );
}

/** Unless the record has changed, or gone, since the thumbnail's work was read. */
export async function writeThumbnail({ id, time }: KeptRecord, thumbnail: string): Promise<void> {
  const { store, done } = (await open()).transaction('edits', 'readwrite');
  const write = async (): Promise<void> => {
    const stored = await store.get(id);
    if (stored?.time === time) await store.put({ ...stored, thumbnail }, id);
  };
  await Promise.all([write(), done]);
}

export async function deleteRecords(ids: string[]): Promise<void> {
  const transaction = (await open()).transaction(STORES, 'readwrite');
  const deletions = STORES.flatMap((store) =>
    ids.map((id) => transaction.objectStore(store).delete(id)),
  );
  await Promise.all([...deletions, transaction.done]);
}

/** The ids of the records whose picture has the very bytes of `file`. */
export async function idsOfFile(file: Blob): Promise<string[]> {
  const database = await open();
  const ids: string[] = [];
  for (const id of await database.getAllKeys('pictures')) {
    const stored = await database.get('pictures', id).catch(() => undefined);
    if (stored && (await haveSameBytes(new Blob([stored]), file).catch(() => false))) ids.push(id);
  }
  return ids;
}
