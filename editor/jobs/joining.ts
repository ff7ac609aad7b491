// Files that join a set. They get their places at once, and those that it has are skipped.
import type { Edit } from '../model/blur.js';
import { haveSameBytes } from '../model/bytes.js';
import { nextOrderOf, type Absentee, type PictureSet } from '../model/picture-set.js';
import type { Snapshot, State } from '../model/state.js';
import type { Store } from '../model/store.js';
import type { Picture } from '../model/work.js';
import { isDue, type Source } from './batch.js';
import { newId } from './shelf.js';

const withoutFolders = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

/** How many pictures the set would have. One of the same name is likely to be the same. */
export function sizeWith({ states, absent }: PictureSet, sources: Source[]): number {
  const names = [...states.map(({ work }) => work.picture), ...absent].map(({ name }) => name);
  const known = new Set(names.map(withoutFolders));
  return names.length + sources.filter(({ name }) => !known.has(withoutFolders(name))).length;
}

/** Stopped absentees of these names. They are opened first, since they may be the same pictures. */
export function keptNamesakesOf({ absent }: PictureSet, sources: Source[]): Absentee[] {
  const names = new Set(sources.map(({ name }) => withoutFolders(name)));
  return absent.filter(({ isKept, isStopped, name }) => isKept && isStopped && names.has(name));
}

/** The earlier absentee, given up on, that a file which has been added again stands for. */
export function earlierPlaceOf(
  { absent }: PictureSet,
  { name, isKept }: Absentee,
): Absentee | undefined {
  const vacant = isKept ? [] : absent.filter((each) => !each.isKept && !isDue(each));
  // A picked file has no folders.
  const isNamesake = (other: Absentee): boolean =>
    name === withoutFolders(other.name) || other.name === withoutFolders(name);
  return vacant.find((each) => each.name === name) ?? vacant.find(isNamesake);
}

/** The same for equal blurs, whatever the order of their fields. */
const keyOfEdit = ({ blurs }: Edit): string =>
  JSON.stringify(blurs, (_, value: unknown) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).sort()) : value,
  );

export function joinersOf(store: Store, sources: Source[]): Absentee[] {
  const set = store.state.membership?.set ?? '';
  const firstOrder = nextOrderOf(store.set);
  /** The pictures of these very sources, among which a twin is meant. */
  const own = new WeakSet<Picture>();

  async function sameIn(
    states: readonly State[],
    name: string,
    file: Blob,
    edit?: Edit,
  ): Promise<State | undefined> {
    for (const state of states) {
      const { work } = state;
      if (work.picture.name !== name || own.has(work.picture)) continue;
      const isOtherWork = edit && keyOfEdit(edit) !== keyOfEdit(work.edit);
      if (!isOtherWork && (await haveSameBytes(file, work.picture.original))) return state;
    }
    return undefined;
  }

  async function openUnlessKnown({ open, read }: Source): Promise<Snapshot | undefined> {
    // A picture's file is compared before it is decoded. A project must be opened first.
    const file = await read?.();
    if (file && (await sameIn(store.set.states, file.name, file))) return undefined;
    // A picture that was taken out comes back with its work.
    const removed = store.set.removed.map(({ state }) => state);
    const opened = (file && (await sameIn(removed, file.name, file))) || (await open?.());
    if (!opened) return undefined;
    const { picture, edit } = opened.work;
    if (await sameIn(store.set.states, picture.name, picture.original, edit)) return undefined;
    own.add(picture);
    // The picture on show stays the one that a reload returns to.
    return { work: opened.work, progress: { ...opened.progress, turn: undefined } };
  }

  return sources.map((source, index) => ({
    id: newId(),
    name: source.name,
    problem: source.problem,
    membership: { set, order: firstOrder + index },
    open: source.open && (() => openUnlessKnown(source)),
  }));
}
