// From a face that was found to its hide.
import type { Part } from './area.js';
import { hidesOf, keptFacesOf, MAX_RADIUS, type Blur, type Edit, type FaceBox } from './blur.js';
import { containsPart, overlap } from './coverage.js';
import { isWeakFor, LEAST_HIDING_RADIUS, withPart } from './drawing.js';
import { faceIn, headIn, headOf, type Face } from './head.js';
import { effectiveArea } from './kept-faces.js';

/** The eyes, the nose and the mouth, in sides of the face. */
const FEATURES = { width: 0.75, height: 0.85 };
/** Two finds are of one face if their centres are within this many of the smaller one's sides. */
const SAME_FACE = 0.3;

function featuresOf({ x, y, side }: FaceBox): Part {
  const width = FEATURES.width * side;
  const height = FEATURES.height * side;
  return { type: 'ellipse', x: x - width / 2, y: y - height / 2, width, height };
}

function isFaceOf(hide: Blur, face: FaceBox): boolean {
  const head = headIn(hide);
  if (!head) return false;
  const { x, y, side } = faceIn(hide, head);
  return Math.hypot(x - face.x, y - face.y) < SAME_FACE * Math.min(side, face.side);
}

/** How a face stands in an edit. `off` is under a hide that is switched off. */
export function statusOf(face: FaceBox, edit: Edit): 'kept' | 'hidden' | 'off' | 'showing' {
  if (keptFacesOf(edit).some((kept) => isFaceOf(kept, face))) return 'kept';
  const features = featuresOf(face);
  const hides = (hide: Blur): boolean =>
    containsPart(effectiveArea(hide, edit), features) && !isWeakFor(hide, [features]);
  if (hidesOf(edit).some(hides)) return 'hidden';
  return hidesOf(edit, false).some((hide) => !hide.kept && hides(hide)) ? 'off' : 'showing';
}

/** Whether other hides still lie over the features of a kept face. */
export function isStillCovered(kept: Blur, edit: Edit): boolean {
  const head = headIn(kept);
  const features = head ? [featuresOf(faceIn(kept, head))] : [];
  return hidesOf(edit).some((hide) => overlap(effectiveArea(hide, edit), features));
}

/**
 * The hide for a found face. Radii go up in steps of √2, so that a crowd needs only a few passes:
 * see `chainOf`.
 */
export function hideOf(blank: Blur, face: Face): Blur {
  const head = headOf(face);
  const box = { x: Math.round(face.x), y: Math.round(face.y), side: Math.round(face.side) };
  const hide = withPart({ ...blank, found: true, face: box }, head);
  const steps = Math.ceil(2 * Math.log2(hide.radius[0] / LEAST_HIDING_RADIUS));
  const radius = Math.min(MAX_RADIUS, Math.round(LEAST_HIDING_RADIUS * Math.SQRT2 ** steps));
  return { ...hide, radius: [radius, radius], feather: Math.ceil(head.width / 10) };
}
