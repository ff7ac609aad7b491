// Every way to change the work, as functions from one state to the next. They throw if the result
// would be beyond a limit.
//
// What is hidden becomes visible only by an act that is aimed at that very hide: `draw` can only add,
// `erase` reaches what the stroke passes over, and the rest reach the target or the blur that they name.
import type { BoxPart, Part, Stroke } from './area.js';
import {
  hidesOf,
  isWaiting,
  MAX_BLURS,
  newBlur,
  withBlurs,
  type Blur,
  type Edit,
  type Kind,
} from './blur.js';
import { checkEdit } from './chain.js';
import {
  acceptsPart,
  erasedFrom,
  failingHidesOf,
  isWeakFor,
  withArea,
  withPart,
} from './drawing.js';
import { hideOf, statusOf } from './faces.js';
import type { Face } from './head.js';
import { aimAt, chooseTool, deselect, withTarget } from './selection.js';
import {
  committedWork,
  currentBlur,
  erasableBlurs,
  firstTarget,
  nextBlur,
  selectedBox,
  type State,
  type Target,
} from './state.js';
import { commit } from './steps.js';

export type Settings = Partial<Omit<Blur, 'id' | 'kind' | 'area'>>;

/** Adds or replaces blurs in `base`, as a gesture in progress. */
function put(
  state: State,
  blurs: Blur[],
  target = state.target,
  base: Edit = state.work.edit,
): State {
  const edit = withBlurs(base, blurs);
  checkEdit(edit);
  return withTarget({ ...state, work: { ...state.work, edit } }, target);
}

export function add(state: State, kind: Kind): State {
  const blur = nextBlur(state, kind);
  return commit(put(state, [blur], { id: blur.id, kind, selected: true }));
}

export function adjust(state: State, settings: Settings): State {
  const current = currentBlur(state);
  const batch = state.work.edit.blurs.filter(({ id }) => state.target.batch?.includes(id));
  const blurs = [current, ...batch].map((blur) => ({ ...blur, ...settings }));
  return put(state, blurs, { ...state.target, id: current.id });
}

export const switchOn = (state: State, blur: Blur, on: boolean): State =>
  commit(put(state, [{ ...blur, on, kept: false }]));

/** Leaves a found face sharp, or with `kept` false hides it again. */
export const keepFace = (state: State, hide: Blur, kept: boolean): State =>
  commit(put(state, [{ ...hide, on: !kept, kept }]));

/**
 * Switches on the hides that are off, and gives those that are too weak the radius that fits them.
 */
export function mendHides(state: State): State {
  const mended = failingHidesOf(state.work.edit).map((hide) => {
    const on = { ...hide, on: true };
    return isWeakFor(hide, hide.area) ? withArea({ ...on, autoRadius: true }, hide.area) : on;
  });
  return commit(put(state, mended));
}

/** Gives every hide the current one's colour in place of its blur. Kept faces stay as they are. */
export function makeAllSolid(state: State): State {
  const { edit } = state.work;
  const { colour } = currentBlur(state);
  const blurred = [...hidesOf(edit), ...hidesOf(edit, false)].filter(
    ({ solid, kept }) => !solid && !kept,
  );
  return commit(
    put(
      state,
      blurred.map((hide) => ({ ...hide, solid: true, colour })),
    ),
  );
}

/** Adds the blurs of other work on the same picture, as one step. */
export function addBlursOf(state: State, { blurs }: Edit): State {
  const lastId = Math.max(0, ...state.work.edit.blurs.map(({ id }) => id));
  const added = blurs
    .filter((blur) => !isWaiting(blur))
    .map((blur, index) => ({ ...blur, id: lastId + index + 1 }));
  return commit(put(state, added, firstTarget({ blurs: added })));
}

/** Has the next drag hide something, as the note after a search asks the user to. */
function prepareToHide(state: State): State {
  const { kind } = state.target;
  const aimed = kind === 'hide' || kind === 'whole' ? state : aimAt(state, { kind: 'hide' });
  return aimed.chosenTool === 'eraser' ? chooseTool(aimed, 'rect') : aimed;
}

/** Adds a part to the committed work, so each call of a gesture replaces the last. */
export function draw(state: State, part: Part): State {
  const { edit } = committedWork(state);
  const current = currentBlur(state, state.committedTarget, edit);
  const blur = acceptsPart(current, part) ? current : nextBlur(state, 'hide', edit);
  const { id, kind, area } = blur;
  const drawing = current.kind === 'whole' ? chooseTool(state, 'rect') : state;
  return put(drawing, [withPart(blur, part)], { id, kind, part: area.length }, edit);
}

/** Erases along a stroke. As with `draw`, each call of a gesture replaces the last. */
export function erase(state: State, stroke: Stroke): State {
  const { edit } = committedWork(state);
  const { selected, part } = state.target;
  // The part that was drawn last is not the last act any more, so Delete must not reach it.
  const target = { ...state.target, part: selected ? part : undefined };
  return put(state, erasedFrom(erasableBlurs(state, edit), stroke), target, edit);
}

export function reshape(state: State, change: (box: BoxPart) => BoxPart): State {
  const current = currentBlur(state);
  const box = selectedBox(state);
  if (!box) return state;
  const area = current.area.map((part) => (part === box ? change(box) : part));
  return put(state, [withArea(current, area)]);
}

/** Removes a blur and leaves nothing selected, so that deleting twice deletes once. */
export function remove(state: State, { id }: Blur): State {
  const blurs = state.work.edit.blurs.filter((blur) => blur.id !== id);
  const drawsHides = state.target.kind === 'hide' || blurs.some(({ kind }) => kind === 'hide');
  const target: Target = { kind: drawsHides ? 'hide' : 'whole' };
  return commit({ ...state, target, work: { ...state.work, edit: { blurs } } });
}

/** Deletes the part that was just drawn or clicked, or else the selected blur. */
export function removeTarget(state: State): State {
  const { part, selected } = state.target;
  if (part === undefined && !selected) return state;
  const current = currentBlur(state);
  const rest = part === undefined ? [] : current.area.toSpliced(part, 1);
  if (rest.every((each) => each.erase)) return remove(state, current);
  return deselect(commit(put(state, [withArea(current, rest)])));
}

/**
 * Adds a hide for each face, as one step, while the list has room. With `aim`, the settings then
 * apply to all of them, and show those of the largest.
 */
export function hideFaces(state: State, faces: Face[], aim: boolean): State {
  const { picture, edit } = state.work;
  const { solid, colour } = nextBlur(state, 'hide');
  const blank = { ...newBlur('hide', picture, edit), solid, colour };
  const hides = faces
    .slice(0, MAX_BLURS - edit.blurs.length)
    .map((face, index) => hideOf({ ...blank, id: blank.id + index }, face));
  if (hides.length === 0) return state;
  const [largest] = hides.toSorted((a, b) => b.radius[0] - a.radius[0]);
  const all: Target = { id: largest.id, kind: 'hide', batch: hides.map(({ id }) => id) };
  return commit(put(state, hides, aim ? all : state.target));
}

/** Hides those of a search's faces that still show, and notes that the picture was searched. */
export function applySearch(state: State, faces: Face[], aim: boolean): State {
  const showing = faces.filter((face) => statusOf(face, state.work.edit) === 'showing');
  const next = hideFaces(aim ? prepareToHide(state) : state, showing, aim);
  const boxes = faces.map(({ x, y, side }) => ({ x, y, side }));
  return { ...next, progress: { faceCount: faces.length, faces: boxes } };
}

/**
 * Puts a part in the place of the area that a Background blur had `before`. Changes nothing if that
 * blur is gone.
 */
export function setSubject(state: State, before: Blur, part: Part): State {
  const { id, kind } = before;
  const blur = state.work.edit.blurs.find((each) => each.id === id && each.kind === kind);
  if (!blur) return state;
  const drawnSince = blur.area.filter((each) => !before.area.includes(each));
  // The part has a soft edge of its own, which a feather would replace.
  const subject = { ...blur, on: true, feather: 0, area: [part, ...drawnSince] };
  return commit(put(state, [subject], state.target.id === id ? { id, kind } : state.target));
}
