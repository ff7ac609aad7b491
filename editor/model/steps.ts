// Ending a gesture, and moving through the history. A drag is many edits and one `commit`.
import { isSolid, type FaceBox } from './blur.js';
import { mergedFaces } from './faces.js';
import { isNewStep, stepped, presentOf, withStep, type History } from './history.js';
import { aimAt, withTarget } from './selection.js';
import { canRedo, committedWork, currentBlur, firstTarget, stateOf, type State } from './state.js';
import type { Work } from './work.js';

/** Takes back the gesture in progress. */
export function revert(state: State): State {
  const work = committedWork(state);
  return work === state.work ? state : withTarget({ ...state, work }, state.committedTarget);
}

/** Makes the gesture in progress a step of undo, if it has changed anything. */
export function commit(state: State): State {
  const { history, work, target } = state;
  if (isNewStep(history, work))
    return aimAt({ ...state, history: withStep(history, work) }, target);
  return revert(target === state.committedTarget ? state : { ...state, committedTarget: target });
}

/** Shows another step. The target stays only if it is still the same thing. */
function withHistory(state: State, history: History): State {
  const work = presentOf(history);
  // A solid colour that is undone is no longer chosen.
  const paint = work.edit.blurs.some(isSolid) ? state.paint : undefined;
  const next = { ...state, history, work, paint };
  if (work.picture !== state.work.picture) return { ...stateOf(work), history };
  const before = currentBlur(state);
  const after = work.edit.blurs.find(({ id }) => id === state.target.id);
  if (!after)
    return aimAt(next, before.kind === 'hide' ? { kind: 'hide' } : firstTarget(work.edit));
  const hasSameParts = after.area.length === before.area.length;
  return aimAt(next, hasSameParts ? state.target : { id: after.id, kind: after.kind });
}

export function open(state: State, work: Work): State {
  const committed = commit(state);
  return withHistory(committed, withStep(committed.history, work));
}

/** Changes every step on the picture, so that the change is no step, and no undo takes it back. */
export function inEveryStep(before: State, change: (work: Work) => Work): State {
  const state = commit(before);
  const steps = state.history.steps.map((step) =>
    step.picture === state.work.picture ? change(step) : step,
  );
  const history = { ...state.history, steps };
  return { ...state, history, work: presentOf(history) };
}

export function withFaces(state: State, found: FaceBox[]): State {
  const known = state.work.faces ?? [];
  const faces = mergedFaces(known, found);
  if (faces.length === known.length) return commit(state);
  return inEveryStep(state, (work) => ({ ...work, faces }));
}

export function undo(state: State): State {
  const committed = commit(state);
  return withHistory(committed, stepped(committed.history, -1));
}

/** The settings then apply to what has come back, as they did when it was made. */
export function redo(state: State): State {
  if (!canRedo(state)) return state;
  const next = withHistory(state, stepped(state.history, 1));
  if (next.work.picture !== state.work.picture) return next;
  const { blurs } = state.work.edit;
  const added = next.work.edit.blurs.filter(({ id }) => !blurs.some((blur) => blur.id === id));
  const changed = next.work.edit.blurs.filter((blur) => !blurs.includes(blur));
  const back = added.length > 0 ? added : changed;
  const last = back.at(-1);
  if (!last || (added.length === 0 && next.target.id !== undefined)) return next;
  const batch = back.every(({ found }) => found) ? back.map(({ id }) => id) : undefined;
  return aimAt(next, { id: last.id, kind: last.kind, batch });
}
