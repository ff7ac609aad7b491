// The pictures that are open. Each has its own state, and so its own blurs and its own undo.
import { clamp } from './geometry.js';
import { presentOf } from './history.js';
import { byOrder, type Membership, type Progress, type State } from './state.js';
import { commit } from './steps.js';
import type { Picture, Work } from './work.js';

export const MAX_PICTURES = 1000;

/** The open pictures: always at least one. Never changed in place. */
export interface PictureSet {
  states: readonly State[];
  /** Which one is on show. */
  index: number;
  /** The pictures that were taken out, in turn, each with the work that was on show afterwards. */
  removed: readonly { state: State; shownWork: Work }[];
}

export const setOf = (state: State): PictureSet => ({ states: [state], index: 0, removed: [] });

export const indexOf = ({ states }: PictureSet, picture: Picture): number =>
  states.findIndex(({ work }) => work.picture === picture);

/** Changes the state of one picture, if that is still in the set. */
export function update(
  set: PictureSet,
  picture: Picture,
  change: (state: State) => State,
): PictureSet {
  const index = indexOf(set, picture);
  const next = index < 0 ? undefined : change(set.states[index]);
  return !next || next === set.states[index]
    ? set
    : { ...set, states: set.states.with(index, next) };
}

export const withProgress = (state: State, progress: Progress): State => ({
  ...state,
  progress: { ...state.progress, ...progress },
});

/** Shows another picture, and ends any gesture on the one that was on show. */
export function showPicture(set: PictureSet, position: number): PictureSet {
  const index = clamp(position, 0, set.states.length - 1);
  const states = set.states.with(set.index, commit(set.states[set.index]));
  const shown = states[index];
  const seen = shown.progress.wasSeen ? shown : withProgress(shown, { wasSeen: true });
  return { ...set, states: states.with(index, seen), index };
}

/**
 * Makes a picture a member of a set. It can then no longer be undone back to the picture before it.
 */
function asMember(state: State, membership: Membership): State {
  const present = presentOf(state.history);
  const steps = state.history.steps.filter(({ picture }) => picture === present.picture);
  return { ...state, membership, history: { steps, index: steps.indexOf(present) } };
}

/**
 * Adds a picture at its own place, or else at the end. A single picture becomes the set `newId`.
 */
export function addPicture(set: PictureSet, added: State, newId: string): PictureSet {
  if (set.states.length >= MAX_PICTURES)
    throw new RangeError(`A set takes at most ${MAX_PICTURES} pictures.`);
  const old = set.states.map((state) =>
    state.membership
      ? state
      : withProgress(asMember(state, { set: newId, order: 0 }), { wasSeen: true }),
  );
  const last = old[old.length - 1].membership as Membership;
  const isOwn = added.membership?.set === last.set;
  const member = isOwn ? added : asMember(added, { set: last.set, order: last.order + 1 });
  const states = [...old, member].sort(byOrder);
  return { ...set, states, index: states.indexOf(old[set.index]) };
}

/** Takes out the picture on show, unless it is the only one. */
export function removeShown(set: PictureSet): PictureSet {
  if (set.states.length === 1) return set;
  const states = set.states.toSpliced(set.index, 1);
  const index = Math.min(set.index, states.length - 1);
  const removal = { state: set.states[set.index], shownWork: states[index].work };
  return showPicture({ states, index, removed: [...set.removed, removal] }, index);
}

/** Whether the work on show is as the last removal left it, so that Undo takes that back. */
export const canPutBack = ({ states, index, removed }: PictureSet): boolean =>
  removed.at(-1)?.shownWork === states[index].work;

export function putBack(set: PictureSet): PictureSet {
  const state = set.removed.at(-1)?.state;
  if (!state?.membership) return set;
  const whole = addPicture(
    { ...set, removed: set.removed.slice(0, -1) },
    state,
    state.membership.set,
  );
  return showPicture(whole, indexOf(whole, state.work.picture));
}

/** Changes the state of every picture. */
export const updateAll = (set: PictureSet, change: (state: State) => State): PictureSet => ({
  ...set,
  states: set.states.map(change),
});
