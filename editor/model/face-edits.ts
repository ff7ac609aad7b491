// What a search adds to the work, and the acts on found faces.
import { MAX_BLURS, newBlur, nextId, type Blur, type FaceBox } from './blur.js';
import { checkEdit } from './chain.js';
import { put } from './edits.js';
import { hideOf, liesOn, statusOf, strokesOf } from './faces.js';
import type { Face } from './head.js';
import { aimAt, chooseTool } from './selection.js';
import { nextBlur, type State, type Target } from './state.js';
import { commit, inEveryStep, withFaces } from './steps.js';

/** A hide for each face, while the list has room. */
export function hidesFor(state: State, faces: Face[]): Blur[] {
  const { picture, edit } = state.work;
  const { solid, colour } = nextBlur(state, 'hide');
  const blank = { ...newBlur('hide', picture, edit), solid, colour };
  return faces
    .slice(0, MAX_BLURS - edit.blurs.length)
    .map((face, index) => hideOf({ ...blank, id: blank.id + index }, face));
}

/** The settings apply to all of the hides, and show those of the largest. */
function targetOf(hides: Blur[]): Target {
  const [largest] = hides.toSorted((a, b) => b.radius[0] - a.radius[0]);
  return { id: largest.id, kind: 'hide', batch: hides.map(({ id }) => id) };
}

/** Hides faces, as one step. With `aim`, the settings then apply to all of them. */
export function hideFaces(state: State, faces: Face[], aim: boolean): State {
  const hides = hidesFor(state, faces);
  if (hides.length === 0) return state;
  return commit(put(state, hides, aim ? targetOf(hides) : state.target));
}

/** Hides faces as if they had been hidden before the first step. */
function hideFacesForGood(state: State, faces: Face[], aim: boolean): State {
  const firstId = Math.max(...state.history.steps.map(({ edit }) => nextId(edit)));
  const hides = hidesFor(state, faces).map((hide, index) => ({ ...hide, id: firstId + index }));
  if (hides.length === 0) return state;
  const next = inEveryStep(state, (work) => {
    const blurs = [...work.edit.blurs, ...hides].slice(0, MAX_BLURS);
    return { ...work, edit: { ...work.edit, blurs } };
  });
  checkEdit(next.work.edit);
  return aim ? aimAt(next, targetOf(hides)) : next;
}

/** Has the next drag hide something, as the note after a search asks the user to. */
export function prepareToHide(state: State): State {
  const { kind } = state.target;
  const aimed = kind === 'hide' || kind === 'whole' ? state : aimAt(state, { kind: 'hide' });
  return aimed.chosenTool === 'eraser' ? chooseTool(aimed, 'rect') : aimed;
}

export interface SearchUse {
  /** Whether the settings and the next drag go to hiding. */
  aim: boolean;
  /** Whether Undo takes the hides back. Only a search that was the user's last act is a step. */
  isStep: boolean;
}

/** Notes a search's faces, hides those that still show, and notes that the picture was searched. */
export function applySearch(before: State, faces: Face[], { aim, isStep }: SearchUse): State {
  const boxes = faces.map(({ x, y, side }) => ({ x, y, side }));
  const state = withFaces(before, boxes);
  const showing = faces.filter((face) => statusOf(face, state.work) === 'showing');
  const hide = isStep ? hideFaces : hideFacesForGood;
  const next = hide(aim ? prepareToHide(state) : state, showing, aim);
  return { ...next, progress: { faceCount: faces.length, turn: state.progress.turn } };
}

/** Makes the strokes that have joined a found hide a hide of their own, which is on. */
export function separateStrokes(state: State, hide: Blur): State {
  const strokes = strokesOf(hide);
  if (!strokes) return state;
  const head = { ...hide, area: hide.area.filter((part, index) => index === 0 || part.erase) };
  const target = { ...state.target, part: undefined };
  return put(state, [head, { ...strokes, id: nextId(state.work.edit), on: true }], target);
}

/** Leaves a found face sharp, or with `kept` false hides it again. */
export function keepFace(before: State, hide: Blur, kept: boolean): State {
  const state = separateStrokes(before, hide);
  const head = state.work.edit.blurs.find(({ id }) => id === hide.id) ?? hide;
  return commit(put(state, [{ ...head, on: !kept, kept }]));
}

/** Says that a find is no face, as one step. Its hide goes, and nothing asks about it again. */
export function dismissFace(before: State, face: FaceBox): State {
  const isItsHide = (hide: Blur): boolean => liesOn(hide, face);
  const state = before.work.edit.blurs.filter(isItsHide).reduce(separateStrokes, before);
  const { blurs, dismissed = [] } = state.work.edit;
  const edit = { blurs: blurs.filter((hide) => !isItsHide(hide)), dismissed: [...dismissed, face] };
  return commit(put(state, [], { kind: 'hide' }, edit));
}
