// Ending a gesture, and moving through the history. A drag is many edits and one `commit`.
import { isNewStep, moved, presentOf, withStep, type History } from './history.js';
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
  const next = { ...state, history, work };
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

const foundCount = ({ work }: State): number => work.edit.blurs.filter(({ found }) => found).length;

export function undo(state: State): State {
  const committed = commit(state);
  const undone = withHistory(committed, moved(committed.history, -1));
  // A search whose hides are undone must not go on counting as done.
  const undoesSearch = foundCount(undone) < foundCount(committed);
  return undoesSearch
    ? { ...undone, progress: { ...undone.progress, faceCount: undefined, faces: undefined } }
    : undone;
}

export const redo = (state: State): State =>
  canRedo(state) ? withHistory(state, moved(state.history, 1)) : state;
