// The browser's storage, as the jobs see it: a record for each picture.
import type { Absentee } from '../model/picture-set.js';
import type { Membership, Progress, Snapshot } from '../model/state.js';
import type { Picture, Work } from '../model/work.js';

export const newId = (): string => crypto.getRandomValues(new Uint32Array(3)).join('-');

/** What is known of a record without opening it. */
export interface Listing {
  id: string;
  /** The time of the last write, which also tells one write from another. */
  time: number;
  name: string;
  /** True too if the record cannot be understood. */
  hasWork: boolean;
  progress: Progress;
  membership?: Membership;
  /** Set if the record only holds the place of a picture that is not kept. */
  absent?: Pick<Absentee, 'problem'>;
  /** Whether it began as a copy of what another tab had open. */
  isCopy?: boolean;
  /** A data URL. Each write drops it, so it never shows less blur than the work has. */
  thumbnail?: string;
}

export interface Stamp extends Pick<Listing, 'id' | 'time' | 'isCopy'> {
  /** The record's time when this tab last read or wrote it. */
  lastTime?: number;
}

export interface EarlierWork extends Work {
  faceCount?: number;
}

export interface Shelf {
  list(): Promise<Listing[]>;
  read(id: string): Promise<Snapshot & Pick<Listing, 'time' | 'isCopy'>>;
  /** Returns false, and writes nothing, if another tab has written the record since `lastTime`. */
  write(snapshot: Snapshot, stamp: Stamp): Promise<boolean>;
  /** Writes a record for each that has no picture in storage: all of them, or none. */
  holdPlaces(absent: Absentee[]): Promise<void>;
  delete(ids: string[]): Promise<void>;
  /** For each of the pictures that has some, the work in those records on the same file. */
  findWork(pictures: Picture[], ids: string[]): Promise<Map<Picture, EarlierWork>>;
}

/** The editor's other tabs. Each has a claim on the one entry that it shows. */
export interface Tabs {
  /** Whether claims can be seen. Without HTTPS they cannot. */
  hasLocks(): boolean;
  /** The entry that this tab has, or had before a reload. */
  ownId(): string | null;
  /** Makes this the tab's one entry, unless another tab has it. */
  claim(id: string): Promise<boolean>;
  release(): void;
  /** Those of the entries that another tab has open or, without locks, may have. */
  ofOthers(ids: string[]): Promise<string[]>;
  tellForgotten(ids: string[]): void;
  onForgotten(listener: (ids: string[]) => void): void;
}

/** What takes one place in Recent: a picture, or a whole set. */
export interface Entry {
  id: string;
  /** The newest first. */
  records: Listing[];
}

/** All entries, the newest first. */
export async function entriesOn(shelf: Shelf): Promise<Entry[]> {
  const entries = new Map<string, Entry>();
  for (const record of (await shelf.list()).sort((a, b) => b.time - a.time)) {
    const id = record.membership?.set ?? record.id;
    if (!entries.has(id)) entries.set(id, { id, records: [] });
    entries.get(id)?.records.push(record);
  }
  return [...entries.values()];
}

export const recordIdsOf = (entries: Entry[]): string[] =>
  entries.flatMap(({ records }) => records.map(({ id }) => id));
