// Mends what the review finds. Mending only ever hides more.
import { MAX_BLURS, newBlur, type Blur, type FaceBox } from './blur.js';
import { isWeakFor, withArea, withPart } from './drawing.js';
import { put } from './edits.js';
import { hidesFor, separateStrokes } from './face-edits.js';
import { squareOf, statusOf } from './faces.js';
import { isTooSoft } from './hiding.js';
import { leaksOf } from './review.js';
import type { State } from './state.js';
import { commit } from './steps.js';

function mended(hide: Blur): Blur {
  const on = { ...hide, on: true, featherOutward: hide.featherOutward || isTooSoft(hide) };
  if (!isWeakFor(hide, hide.area)) return on;
  return withArea({ ...on, autoRadius: true }, hide.area, Math.max(...hide.radius));
}

const leakingHidesOf = ({ work }: State): Blur[] => leaksOf(work).flatMap(({ hide }) => hide ?? []);

const showingFacesOf = ({ work }: State): FaceBox[] =>
  leaksOf(work).flatMap(({ face }) => face ?? []);

/** Hides a face as one who draws over it would. A kept neighbour does not cut into that. */
function drawOver(state: State, face: FaceBox): State {
  const { picture, edit } = state.work;
  if (edit.blurs.length === MAX_BLURS) return state;
  const box = { ...squareOf(face), angle: 0 };
  return put(state, [withPart(newBlur('hide', picture, edit), { type: 'ellipse', ...box })]);
}

/** Gives the faces hides like a search's, where such a hide does cover the face. */
function hideHeads(state: State, faces: FaceBox[]): State {
  const heads = faces.map((face) => ({ ...face, angle: 0, earOffset: 0, confidence: 1 }));
  const hides = hidesFor(state, heads);
  const { work } = put(state, hides);
  return put(
    state,
    hides.filter((_, index) => statusOf(faces[index], work) === 'hidden'),
  );
}

/** Hides every place that the review finds, as one step. */
export function mend(before: State): State {
  const kept = leakingHidesOf(before).filter((hide) => hide.kept);
  let state = kept.reduce(separateStrokes, before);
  state = put(state, leakingHidesOf(state).map(mended));
  state = hideHeads(state, showingFacesOf(state));
  return commit(showingFacesOf(state).reduce(drawOver, state));
}
