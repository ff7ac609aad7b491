// Changes to what the user's next act is aimed at. None of them changes the work.
import { isBox } from './area.js';
import type { Blur } from './blur.js';
import { containsPoint } from './coverage.js';
import { hideAt } from './drawing.js';
import type { Point } from './geometry.js';
import { currentBlur, type State, type Target, type ToolName } from './state.js';

/** Sets the target, for the length of the gesture in progress. */
export function withTarget(state: State, target: Target): State {
  // The eraser was chosen for the hides or for a subject, and must not pass from one to the other.
  const dropsEraser = state.chosenTool === 'eraser' && target.kind !== state.target.kind;
  return { ...state, target, chosenTool: dropsEraser ? 'rect' : state.chosenTool };
}

export const aimAt = (state: State, target: Target): State =>
  withTarget({ ...state, committedTarget: target }, target);

export const chooseTool = (state: State, chosenTool: ToolName): State => ({ ...state, chosenTool });

export function select(state: State, blur: Blur, part = blur.area.findLastIndex(isBox)): State {
  const { id, kind } = blur;
  return aimAt(state, { id, kind, part: part < 0 ? undefined : part, selected: true });
}

/**
 * Clears the selection. A blur that is not a hide stays the current one, so that its settings and
 * tools stay in view.
 */
export function deselect(state: State): State {
  const { id, kind } = state.target;
  return aimAt(state, { id: kind === 'hide' ? undefined : id, kind });
}

/** Selects the box of the current subject, or else the hide, that lies at a point. */
export function selectAt(state: State, point: Point): State {
  const current = currentBlur(state);
  const blur = current.kind === 'background' ? current : hideAt(state.work.edit, point);
  if (!blur) return deselect(state);
  const part = blur.area.findLastIndex((each) => isBox(each) && containsPoint([each], point));
  return part >= 0 || blur.kind === 'hide' ? select(state, blur, part) : deselect(state);
}
