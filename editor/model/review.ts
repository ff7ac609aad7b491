// The one check of work that is about to leave the editor: what does it show that it should not?
import type { Box } from 'fabric-gaussian-blur';
import { boundsOf, within } from './area.js';
import { hidesOf, keptFacesOf, type Blur, type FaceBox } from './blur.js';
import { isWeakFor } from './drawing.js';
import { liesOn, squareOf, statusOf, strokesOf } from './faces.js';
import { isHiddenBy, isTooSoft } from './hiding.js';
import { effectiveArea } from './kept-faces.js';
import { cellsIn } from './raster.js';
import type { State } from './state.js';
import type { Work } from './work.js';

/** A hide is switched off, too weak or too soft; or a found face is not covered. */
export type Fault = 'off' | 'weak' | 'soft' | 'face';

/** A place that shows, though it was meant to be hidden. */
export interface Leak {
  fault: Fault;
  box: Box;
  hide?: Blur;
  /** The found face that is there, if any. */
  face?: FaceBox;
}

/** What is wrong with a picture of a set as a whole. Nobody may have looked at it. */
export type Doubt = 'not searched' | 'nothing hidden';

function faultOf(hide: Blur): Fault | undefined {
  if (!hide.on) return 'off';
  if (isWeakFor(hide, hide.area)) return 'weak';
  return isTooSoft(hide) ? 'soft' : undefined;
}

function leakOf(hide: Blur, { picture, edit, faces }: Work): Leak[] {
  // A kept face is meant to show, but not what was painted onto its hide.
  const judged = hide.kept ? strokesOf(hide) : hide;
  const fault = judged && faultOf(judged);
  if (!fault) return [];
  const area = effectiveArea(judged, edit);
  const bounds = within(picture, boundsOf(area));
  const others = hidesOf(edit).filter((other) => other !== hide);
  if (isHiddenBy(others, { area, bounds, cells: () => cellsIn(area, bounds) }, edit)) return [];
  return [{ fault, box: bounds, hide, face: faces?.find((face) => liesOn(judged, face)) }];
}

function findLeaks(work: Work): Leak[] {
  const { edit, faces = [] } = work;
  const ofHides = [...hidesOf(edit, false), ...hidesOf(edit)].flatMap((hide) => leakOf(hide, work));
  const ofFaces = faces
    .filter((face) => !ofHides.some((leak) => leak.face === face))
    .filter((face) => ['showing', 'off'].includes(statusOf(face, work)))
    .map((face): Leak => ({ fault: 'face', box: squareOf(face), face }));
  return [...ofHides, ...ofFaces];
}

const knownLeaks = new WeakMap<Work, Leak[]>();

/** The places that an export of the work would show, though they were hidden or found. */
export function leaksOf(work: Work): Leak[] {
  const leaks = knownLeaks.get(work) ?? findLeaks(work);
  knownLeaks.set(work, leaks);
  return leaks;
}

export function doubtsOf({ work, progress }: State): Doubt[] {
  const doubts: Doubt[] = progress.faceCount === undefined ? ['not searched'] : [];
  // A leak is asked about by itself, and a kept face shows that somebody has looked.
  const hasHide = [hidesOf(work.edit), leaksOf(work), keptFacesOf(work.edit)].flat().length > 0;
  return hasHide ? doubts : [...doubts, 'nothing hidden'];
}
