// Files that join a set. They get their places at once, and those that it has are skipped.
import { haveSameBytes } from '../model/bytes.js';
import { nextOrderOf, type Absentee, type PictureSet } from '../model/picture-set.js';
import type { Snapshot } from '../model/state.js';
import type { Store } from '../model/store.js';
import type { Work } from '../model/work.js';
import type { Source } from './batch.js';
import { newId } from './shelf.js';

const withoutFolders = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

/** How many pictures the set would have. One of the same name is likely to be the same. */
export function sizeWith({ states, absent }: PictureSet, sources: Source[]): number {
  const names = [...states.map(({ work }) => work.picture), ...absent].map(({ name }) => name);
  const known = new Set(names.map(withoutFolders));
  return names.length + sources.filter(({ name }) => !known.has(withoutFolders(name))).length;
}

/** The earlier absentee, out of reach now, that an opened file stands for. */
export function earlierPlaceOf({ absent }: PictureSet, { name }: Absentee): Absentee | undefined {
  // A picked file has no folders.
  const isSame = (other: string): boolean =>
    name === withoutFolders(other) || other === withoutFolders(name);
  return absent.find((each) => !each.open && isSame(each.name));
}

export function joinersOf(store: Store, sources: Source[]): Absentee[] {
  const set = store.state.membership?.set ?? '';
  const firstOrder = nextOrderOf(store.set);
  /** The pictures of these very sources, among which a twin is meant. */
  const own = new WeakSet<Work['picture']>();

  async function has(name: string, file: Blob, edit?: Work['edit']): Promise<boolean> {
    for (const { work } of store.set.states) {
      if (work.picture.name !== name || own.has(work.picture)) continue;
      const isOtherWork = edit && JSON.stringify(edit.blurs) !== JSON.stringify(work.edit.blurs);
      if (!isOtherWork && (await haveSameBytes(file, work.picture.original))) return true;
    }
    return false;
  }

  async function openUnlessKnown({ open, read }: Source): Promise<Snapshot | undefined> {
    // A picture's file is compared before it is decoded. A project must be opened first.
    const file = await read?.();
    const opened = file && (await has(file.name, file)) ? undefined : await open?.();
    if (!opened) return undefined;
    const { picture, edit } = opened.work;
    if (await has(picture.name, picture.original, edit)) return undefined;
    own.add(picture);
    // The picture on show stays the one that a reload returns to.
    return { ...opened, progress: { ...opened.progress, turn: undefined } };
  }

  const vacant = store.set.absent.filter(({ isKept }) => !isKept);
  const isFree = ({ open, problem, isStopped }: Absentee): boolean =>
    !open || !!problem || !!isStopped;
  return sources.map((source, index) => {
    const { name, problem } = source;
    const at = vacant.findIndex((each) => each.name === name && isFree(each));
    const [earlier] = at < 0 ? [] : vacant.splice(at, 1);
    const { id = newId(), membership = { set, order: firstOrder + index } } = earlier ?? {};
    return { id, name, problem, membership, open: source.open && (() => openUnlessKnown(source)) };
  });
}
