// The database of kept work: a record for each picture. docs/editor-files.md describes its format.
import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import type { SavedWork } from '../files/project.js';
import type { Listing } from '../jobs/shelf.js';
import type { Progress } from '../model/state.js';

export const NAME = 'fabric-gaussian-blur-editor';

export interface KeptRecord extends Omit<Listing, 'name' | 'hasWork'> {
  saved: SavedWork;
}

interface Schema extends DBSchema {
  edits: { key: string; value: KeptRecord };
  /**
   * The pictures' files. They lie apart, so that a picture is written once and not with every
   * change.
   */
  pictures: { key: string; value: Blob | ArrayBuffer };
}

const STORES = ['edits', 'pictures'] as const;

let opened: IDBPDatabase<Schema> | undefined;

async function openDatabase(): Promise<IDBPDatabase<Schema>> {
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
  const { time, saved, thumbnail, membership, absent, isCopy } = stored ?? {};
  const { faces, ...progress }: Progress & { faces?: unknown } = stored?.progress ?? {};
  const isMember = typeof membership?.set === 'string' && Number.isFinite(membership.order);
  const isPicture = typeof thumbnail === 'string' && thumbnail.startsWith('data:image/');
  return {
    id,
    time: Number.isFinite(time) ? Number(time) : 0,
    // Before version 5 of saved work, the found faces were a part of the progress.
    saved: { faces, ...saved },
    progress,
    absent,
    isCopy,
    membership: isMember ? membership : undefined,
    thumbnail: isPicture ? thumbnail : undefined,
  };
}

/**
 * All records. They are read one by one, since one that is unreadable would fail
 * them all.
 */
export async function listRecords(): Promise<KeptRecord[]> {
  const database = await openDatabase();
  const ids = await Promise.all(STORES.map((store) => database.getAllKeys(store)));
  const records = [...new Set(ids.flat())].map(async (id) =>
    recordOf(id, await database.get('edits', id).catch(() => undefined)),
  );
  return Promise.all(records);
}

export async function readRecord(id: string): Promise<KeptRecord & { file: Blob }> {
  const transaction = (await openDatabase()).transaction(STORES);
  const [record, picture] = await Promise.all([
    transaction.objectStore('edits').get(id),
    transaction.objectStore('pictures').get(id),
    transaction.done,
  ]);
  if (!record || !picture) throw new Error('It is not in this browser’s storage any more.');
  return { ...recordOf(id, record), file: new Blob([picture]) };
}

async function putRecord(
  record: KeptRecord,
  picture: Blob | ArrayBuffer,
  lastTime: number | undefined,
): Promise<boolean> {
  const transaction = (await openDatabase()).transaction(STORES, 'readwrite');
  const edits = transaction.objectStore('edits');
  const pictures = transaction.objectStore('pictures');
  const write = async (): Promise<boolean> => {
    const stored = await edits.get(record.id);
    if (stored && !stored.absent && stored.time !== lastTime) return false;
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

/**
 * Writes a record and its picture. Returns false, and writes nothing, if another tab has written
 * the record since `lastTime`.
 */
export function writeRecord(record: KeptRecord, file: Blob, lastTime?: number): Promise<boolean> {
  // WebKit's private mode refuses a Blob. Elsewhere a Blob spares the page a copy.
  return putRecord(record, file, lastTime).catch(async () =>
    putRecord(record, await file.arrayBuffer(), lastTime),
  );
}

/** Writes those of the records that have no picture, as one transaction. */
export async function writePlaces(records: KeptRecord[]): Promise<void> {
  const transaction = (await openDatabase()).transaction(STORES, 'readwrite');
  const write = async (): Promise<unknown> => {
    const kept = new Set(await transaction.objectStore('pictures').getAllKeys());
    const places = records.filter(({ id }) => !kept.has(id));
    return Promise.all(places.map((each) => transaction.objectStore('edits').put(each, each.id)));
  };
  await Promise.all([write(), transaction.done]);
}

/**
 * Adds a thumbnail to a record, unless that has changed or gone since the thumbnail's work was
 * read.
 */
export async function writeThumbnail({ id, time }: KeptRecord, thumbnail: string): Promise<void> {
  const { store, done } = (await openDatabase()).transaction('edits', 'readwrite');
  const write = async (): Promise<void> => {
    const stored = await store.get(id);
    if (stored?.time === time) await store.put({ ...stored, thumbnail }, id);
  };
  await Promise.all([write(), done]);
}

export async function deleteRecords(ids: string[]): Promise<void> {
  const transaction = (await openDatabase()).transaction(STORES, 'readwrite');
  const deletions = STORES.flatMap((store) =>
    ids.map((id) => transaction.objectStore(store).delete(id)),
  );
  await Promise.all([...deletions, transaction.done]);
}
