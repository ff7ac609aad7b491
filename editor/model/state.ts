// All that the editor knows of one picture, and what follows from that.
import { isBox, type BoxPart } from './area.js';
import { hidesOf, isWaiting, newBlur, type Blur, type Edit, type Kind } from './blur.js';
import { canMove, isNewStep, presentOf, type History } from './history.js';
import type { Work } from './work.js';

export type ToolName = 'rect' | 'ellipse' | 'lasso' | 'brush' | 'eraser' | 'zone';

const TOOLS: Record<Kind, ToolName[]> = {
  hide: ['rect', 'ellipse', 'brush', 'eraser'],
  background: ['lasso', 'rect', 'brush', 'eraser'],
  focus: ['zone'],
  // A drag draws a hide, which is what someone who has just opened a picture expects.
  whole: ['rect'],
};

/** What the user's next act is aimed at. */
export interface Target {
  /** The blur that the settings apply to. Without one, they apply to the next blur of `kind`. */
  id?: number;
  kind: Kind;
  /** The part of the blur's area that was last drawn or clicked. */
  part?: number;
  /** Whether the blur was chosen by a click on it or on its row, and not merely by being drawn. */
  selected?: boolean;
  /** The hides that were just found along with it. The settings apply to them too. */
  batch?: number[];
}

/** How far a picture has come. It is no part of the history. */
export interface Progress {
  /** How many faces the last search found. Absent if there was none. */
  faceCount?: number;
  /** Whether it waits for "Find faces in all". */
  isQueued?: boolean;
  /** Whether it has been on show since it was searched. */
  wasSeen?: boolean;
  /** Rises each time that a picture is shown, so the highest in a set marks the one on show. */
  turn?: number;
}

/** Where a picture stands in a set. */
export interface Membership {
  set: string;
  order: number;
}

/** Sorts the states or records of a set's pictures. */
export const byOrder = (a: { membership?: Membership }, b: { membership?: Membership }): number =>
  (a.membership?.order ?? 0) - (b.membership?.order ?? 0);

/** What is kept of a state. */
export type Snapshot = Pick<State, 'work' | 'progress' | 'membership'>;

export const isSameSnapshot = (a: Snapshot, b?: Snapshot): boolean =>
  a.work === b?.work && a.progress === b.progress && a.membership === b.membership;

/** Whether anything was done to a picture that opening its file again would not bring back. */
export const hasWork = ({ work, progress }: Snapshot): boolean =>
  work.edit.blurs.length > 0 || !!work.faces?.length || progress.faceCount !== undefined;

/** One picture with its work, its history and its selection. Never changed in place. */
export interface State {
  /** The work as it is now, with any gesture in progress. */
  work: Work;
  history: History;
  target: Target;
  /** The target as it was before the gesture in progress. */
  committedTarget: Target;
  /** What the user last chose for a hide. A new one takes it over. */
  paint?: Pick<Blur, 'solid' | 'colour'>;
  chosenTool: ToolName;
  progress: Progress;
  membership?: Membership;
}

/** The target of work that has just been opened. That is never an existing hide. */
export function firstTarget({ blurs }: Edit): Target {
  const last = blurs.findLast(({ on }) => on) ?? blurs.at(-1);
  return last?.kind === 'hide' ? { kind: 'hide' } : { id: last?.id, kind: last?.kind ?? 'whole' };
}

export function stateOf(work: Work, progress: Progress = {}, membership?: Membership): State {
  const target = firstTarget(work.edit);
  const history = { steps: [work], index: 0 };
  return {
    work,
    history,
    target,
    committedTarget: target,
    chosenTool: 'rect',
    progress,
    membership,
  };
}

/** The work without any gesture in progress. */
export const committedWork = ({ history }: State): Work => presentOf(history);

/** The blur of that kind that waits to be drawn, or a new one. */
export function nextBlur({ work, paint }: State, kind: Kind, edit = work.edit): Blur {
  const waiting = edit.blurs.find((blur) => blur.kind === kind && isWaiting(blur));
  if (waiting) return waiting;
  const blur = newBlur(kind, work.picture, edit);
  return kind === 'hide' ? { ...blur, ...paint } : blur;
}

/**
 * The blur that the settings apply to. If there is none, a new one that joins the list when it is
 * changed.
 */
export function currentBlur(state: State, target = state.target, edit = state.work.edit): Blur {
  const blur = edit.blurs.find(({ id }) => id === target.id);
  if (blur) return blur;
  const next = nextBlur(state, target.kind, edit);
  return target.kind === 'hide' ? next : { ...next, radius: [0, 0] };
}

/** The one box that may be moved, resized or turned. */
export function selectedBox(state: State): BoxPart | undefined {
  const { selected, part: index = -1 } = state.target;
  const { area, kept } = currentBlur(state);
  // Moving a kept face would move its cut, and uncover a neighbour.
  const part = selected && !kept ? area[index] : undefined;
  return part && isBox(part) ? part : undefined;
}

/** The tool that was chosen last, if the current blur can use it. */
export function currentTool({ target, chosenTool }: State): ToolName {
  const tools = TOOLS[target.kind];
  return tools.includes(chosenTool) ? chosenTool : tools[0];
}

/** The blurs that the eraser acts on. While a subject is mended, it leaves the hides alone. */
export const erasableBlurs = (state: State, edit = state.work.edit): Blur[] =>
  state.target.kind === 'hide' ? hidesOf(edit) : [currentBlur(state, state.target, edit)];

export const canUndo = ({ history, work }: State): boolean =>
  canMove(history, -1) || isNewStep(history, work);

export const canRedo = ({ history, work }: State): boolean =>
  canMove(history, 1) && !isNewStep(history, work);
