// Pictures that are to take the place of what is open: one, or a set.
import { setOf, showPicture, type Absentee, type PictureSet } from '../model/picture-set.js';
import { stateOf, type Snapshot, type State } from '../model/state.js';
import type { Keeper } from './keeper.js';
import { newId } from './shelf.js';
import { messageOf } from './words.js';

/** A picture that the user has given, as a file or in a project. */
export interface Source extends Pick<Absentee, 'name' | 'problem'> {
  /** Unset if a project names the picture but lacks it. */
  open?: () => Promise<Snapshot>;
  /** Its file, if it has one of its own. */
  read?: () => Promise<File>;
  /** As in `Progress`. */
  turn?: number;
}

export interface Batch {
  /** In the order in which they are to be opened. */
  absent: Absentee[];
  origin: 'files' | 'recent' | 'reload';
  /** Whether it is a copy of what another tab has open. */
  isCopy?: boolean;
}

/** The same list, but starting with the picture that was on show. */
export function shownFirst<T>(list: T[], turnOf: (each: T, index: number) => number): T[] {
  const turns = list.map(turnOf);
  const at = turns.indexOf(Math.max(...turns));
  return [list[at], ...list.toSpliced(at, 1)];
}

export function batchOf(sources: Source[]): Batch {
  const set = newId();
  const absent = sources.map(({ name, open, problem }, order) => {
    const membership = sources.length > 1 ? { set, order } : undefined;
    return { id: newId(), name, open, problem, membership };
  });
  return { absent: shownFirst(absent, (_, index) => sources[index].turn ?? 0), origin: 'files' };
}

export const isDue = ({ open, problem, isStopped }: Absentee): boolean =>
  !!open && !problem && !isStopped;

/** The state of a picture that has been opened for an absentee, whose place and record it gets. */
export function inPlaceOf(absentee: Absentee, opened: Snapshot, keeper: Keeper): State {
  keeper.assign(opened.work.picture, absentee.id);
  const membership = absentee.isKept ? opened.membership : absentee.membership;
  return stateOf(opened.work, opened.progress, membership);
}

/**
 * Opens the first picture that can be opened. Returns a set that has it, or else the absentees with
 * their problems.
 */
export async function openFirst(
  batch: Batch,
  keeper: Keeper,
  signal?: AbortSignal,
): Promise<PictureSet | Absentee[]> {
  const absent = [...batch.absent];
  for (const [index, absentee] of absent.entries()) {
    if (signal?.aborted || !isDue(absentee)) continue;
    try {
      const opened = await absentee.open?.();
      if (!opened) continue;
      const set = setOf(inPlaceOf(absentee, opened, keeper), absent.toSpliced(index, 1));
      return absentee.membership ? showPicture(set, 0) : set;
    } catch (error) {
      absent[index] = { ...absentee, problem: messageOf(error) };
    }
  }
  return absent;
}
