// Every way to change the work, as functions from one state to the next. They throw if the result
// would be beyond a limit.
//
// What is hidden becomes visible only by an act that is aimed at that very hide: `draw` can only add,
// `erase` reaches what the stroke passes over, and the rest reach the target or the blur that they name.
import type { BoxPart, Part, Stroke } from './area.js';
import { hidesOf, isWaiting, nextId, withBlurs, type Blur, type Edit, type Kind } from './blur.js';
import { checkEdit } from './chain.js';
import { acceptsPart, erasedFrom, withArea, withPart } from './drawing.js';
import { mergedFaces } from './faces.js';
import { clamp, type Dimensions } from './geometry.js';
import { chooseTool, deselect, withTarget } from './selection.js';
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
import { commit, withFaces } from './steps.js';
import type { Work } from './work.js';

export type BlurPatch = Partial<Omit<Blur, 'id' | 'kind' | 'area'>>;

/** Adds or replaces blurs in `base`, as a gesture in progress. */
export function put(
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

/** A focus has its handles around its centre, so that stays on the picture. */
function keptOn({ width, height }: Dimensions, focus: Blur['focus']): Blur['focus'] {
  return {
    ...focus,
    x: clamp(focus.x, -focus.width / 2, width - focus.width / 2),
    y: clamp(focus.y, -focus.height / 2, height - focus.height / 2),
  };
}

function adjusted(blur: Blur, settings: BlurPatch, picture: Dimensions): Blur {
  const next = { ...blur, ...settings };
  if (settings.focus) next.focus = keptOn(picture, settings.focus);
  if (settings.feather === undefined) return next;
  const area = blur.area.map((part) =>
    'feather' in part ? { ...part, feather: undefined } : part,
  );
  return { ...next, area, autoFeather: false };
}

export function adjust(state: State, settings: BlurPatch): State {
  const current = currentBlur(state);
  const batch = state.work.edit.blurs.filter(({ id }) => state.target.batch?.includes(id));
  const blurs = [current, ...batch].map((blur) => adjusted(blur, settings, state.work.picture));
  const { solid, colour } = blurs[0];
  const paint = 'solid' in settings || 'colour' in settings ? { solid, colour } : state.paint;
  return put({ ...state, paint }, blurs, { ...state.target, id: current.id });
}

export const switchOn = (state: State, blur: Blur, on: boolean): State =>
  commit(put(state, [{ ...blur, on, kept: false }]));

/** Gives every hide the current one's colour in place of its blur. Kept faces stay as they are. */
export function makeAllSolid(state: State): State {
  const { edit } = state.work;
  const { colour } = currentBlur(state);
  const blurred = [...hidesOf(edit), ...hidesOf(edit, false)].filter(
    ({ solid, kept }) => !solid && !kept,
  );
  const paint = { solid: true, colour };
  const solids = blurred.map((hide) => ({ ...hide, ...paint }));
  return commit(put({ ...state, paint }, solids));
}

/** Adds other work on the same picture, as one step. */
export function addWork(before: State, { edit, faces = [] }: Omit<Work, 'picture'>): State {
  const state = withFaces(before, faces);
  const own = state.work.edit;
  const added = edit.blurs
    .filter((blur) => !isWaiting(blur))
    .map((blur, index) => ({ ...blur, id: nextId(own) + index }));
  const dismissed = mergedFaces(own.dismissed ?? [], edit.dismissed ?? []);
  return commit(put(state, added, firstTarget({ blurs: added }), { ...own, dismissed }));
}

/**
 * Adds a part to the committed work, so each call of a gesture replaces the last. A new hide that
 * `isOverText` starts solid, because blurred text can often be recovered.
 */
export function draw(state: State, part: Part, isOverText = false): State {
  const { edit } = committedWork(state);
  const current = currentBlur(state, state.committedTarget, edit);
  const needsSolid = isOverText && current.kind === 'hide' && !current.solid && !isWaiting(current);
  const blur = acceptsPart(current, part) && !needsSolid ? current : nextBlur(state, 'hide', edit);
  const { id, kind, area } = blur;
  const solid = blur.solid || (isOverText && kind === 'hide' && area.length === 0);
  const drawing = current.kind === 'whole' ? chooseTool(state, 'rect') : state;
  return put(drawing, [withPart({ ...blur, solid }, part)], { id, kind, part: area.length }, edit);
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
  const { edit } = state.work;
  const blurs = edit.blurs.filter((blur) => blur.id !== id);
  const drawsHides = state.target.kind === 'hide' || blurs.some(({ kind }) => kind === 'hide');
  const target: Target = { kind: drawsHides ? 'hide' : 'whole' };
  return commit({ ...state, target, work: { ...state.work, edit: { ...edit, blurs } } });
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
