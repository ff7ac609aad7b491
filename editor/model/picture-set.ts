// The pictures that are open. Each has its own state, and so its own blurs and its own undo.
import { clamp } from './geometry.js';
import { depthOf } from './history.js';
import { byOrder, type Membership, type Progress, type Snapshot, type State } from './state.js';
import { commit } from './steps.js';
import type { Picture } from './work.js';

export const MAX_PICTURES = 1000;

/** A picture that is not open: not yet, or because it cannot be. */
export interface Absentee {
  /** The id of its record in the browser's storage. */
  id: string;
  /** With its folders. */
  name: string;
  membership?: Membership;
  /** Whether that record holds its picture and work. Otherwise it holds only its place. */
  isKept?: boolean;
  /** Unset once its file is out of reach. Gives undefined if the set has the picture already. */
  open?: () => Promise<Snapshot | undefined>;
  isStopped?: boolean;
  /** Why it could not be opened. */
  problem?: string;
}

/** The open pictures: always at least one. Never changed in place. */
export interface PictureSet {
  states: readonly State[];
  /** Which one is on show. */
  index: number;
  /** The rest of the set, so that a part of it never passes for the whole. */
  absent: readonly Absentee[];
  /** The pictures that were taken out, in turn, each with how many steps the others had then. */
  removed: readonly { state: State; depths: Map<Picture, number> }[];
}

export const setOf = (state: State, absent: readonly Absentee[] = []): PictureSet => ({
  states: [state],
  index: 0,
  absent,
  removed: [],
});

export const memberCountOf = ({ states, absent }: PictureSet): number =>
  states.length + absent.length;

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
  const { wasSeen, turn = 0 } = shown.progress;
  const others = states.map((state) => (state === shown ? -1 : (state.progress.turn ?? 0)));
  const next = Math.max(turn, 1 + Math.max(...others));
  const seen =
    wasSeen && next === turn ? shown : withProgress(shown, { wasSeen: true, turn: next });
  return { ...set, states: states.with(index, seen), index };
}

/** The place after all that the set has, or has had. */
export function nextOrderOf({ states, absent, removed }: PictureSet): number {
  const members = [...states, ...absent, ...removed.map(({ state }) => state)];
  return 1 + Math.max(...members.map(({ membership }) => membership?.order ?? 0));
}

/** Adds a member of the set at its place. */
export function addPicture(set: PictureSet, added: State): PictureSet {
  if (set.states.length >= MAX_PICTURES)
    throw new RangeError(`A set takes at most ${MAX_PICTURES} pictures.`);
  const states = [...set.states, added].sort(byOrder);
  const removed = set.removed.filter(({ state }) => state.work.picture !== added.work.picture);
  return { ...set, states, removed, index: states.indexOf(set.states[set.index]) };
}

/** Adds absentees, or replaces those that have their ids. */
export function withAbsent(set: PictureSet, changed: readonly Absentee[]): PictureSet {
  const byId = new Map([...set.absent, ...changed].map((each) => [each.id, each]));
  return changed.length === 0 ? set : { ...set, absent: [...byId.values()] };
}

export function withoutAbsent(set: PictureSet, gone: readonly Absentee[]): PictureSet {
  const ids = new Set(gone.map(({ id }) => id));
  return { ...set, absent: set.absent.filter(({ id }) => !ids.has(id)) };
}

/** Takes out the picture on show, unless it is the only one. */
export function removeShown(set: PictureSet): PictureSet {
  if (set.states.length === 1) return set;
  const states = set.states.toSpliced(set.index, 1);
  const index = Math.min(set.index, states.length - 1);
  const depths = new Map(states.map(({ work, history }) => [work.picture, depthOf(history)]));
  const removed = [...set.removed, { state: set.states[set.index], depths }];
  return showPicture({ ...set, states, index, removed }, index);
}

/** Whether the last removal is later than the last step on show, so that Undo takes that back. */
export function canPutBack({ states, index, removed }: PictureSet): boolean {
  const { work, history } = commit(states[index]);
  const last = removed.at(-1);
  return !!last && depthOf(history) <= (last.depths.get(work.picture) ?? 0);
}

export function putBack(set: PictureSet): PictureSet {
  const state = set.removed.at(-1)?.state;
  if (!state) return set;
  const whole = addPicture(set, state);
  return showPicture(whole, indexOf(whole, state.work.picture));
}

/** Changes the state of every picture. */
export const updateAll = (set: PictureSet, change: (state: State) => State): PictureSet => ({
  ...set,
  states: set.states.map(change),
});
