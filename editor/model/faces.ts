// A face that was found, and how it stands in the work.
import type { Box } from 'fabric-gaussian-blur';
import { boundsOf, within, type Part } from './area.js';
import {
  hidesOf,
  keptFacesOf,
  LARGEST_RADIUS,
  type Blur,
  type Edit,
  type FaceBox,
} from './blur.js';
import { overlap } from './coverage.js';
import { LEAST_HIDING_RADIUS, withPart } from './drawing.js';
import { faceIn, headIn, headOf, type Face } from './head.js';
import { isHiddenBy } from './hiding.js';
import { effectiveArea } from './kept-faces.js';
import { cellsIn } from './raster.js';
import type { Work } from './work.js';

/** The eyes, the nose and the mouth, in sides of the face. */
const FEATURES = { width: 0.75, height: 0.85 };
/** Two finds are of one face if their centres are within this many of the smaller one's sides. */
const SAME_FACE = 0.3;

export const squareOf = ({ x, y, side }: FaceBox): Box => ({
  x: x - side / 2,
  y: y - side / 2,
  width: side,
  height: side,
});

export function featuresOf({ x, y, side }: FaceBox): Part {
  const width = FEATURES.width * side;
  const height = FEATURES.height * side;
  return { type: 'ellipse', x: x - width / 2, y: y - height / 2, width, height };
}

export const isSameFace = (a: FaceBox, b: FaceBox): boolean =>
  Math.hypot(a.x - b.x, a.y - b.y) < SAME_FACE * Math.min(a.side, b.side);

/** The faces of both lists, each once. */
export const mergedFaces = (known: FaceBox[], more: FaceBox[]): FaceBox[] => [
  ...known,
  ...more.filter((face) => !known.some((each) => isSameFace(each, face))),
];

/** The face that a found hide lies on. */
export function faceUnder(hide: Blur): FaceBox | undefined {
  const head = headIn(hide);
  return head && faceIn(hide, head);
}

/** The face that a hide was made for, wherever the hide has been moved since. */
export const faceFoundFor = (hide: Blur): FaceBox | undefined => hide.face ?? faceUnder(hide);

export function liesOn(hide: Blur, face: FaceBox): boolean {
  const own = faceUnder(hide);
  return !!own && isSameFace(own, face);
}

/** `off` is under a hide that is switched off. */
export type Status = 'kept' | 'dismissed' | 'hidden' | 'off' | 'showing';

export function statusOf(face: FaceBox, { picture, edit }: Work): Status {
  if (keptFacesOf(edit).some((kept) => liesOn(kept, face))) return 'kept';
  if (edit.dismissed?.some((each) => isSameFace(each, face))) return 'dismissed';
  const area = [featuresOf(face)];
  const bounds = within(picture, boundsOf(area));
  const features = { area, bounds, cells: () => cellsIn(area, bounds, 0) };
  if (isHiddenBy(hidesOf(edit), features, edit)) return 'hidden';
  const off = hidesOf(edit, false).filter(({ kept }) => !kept);
  return isHiddenBy(off, features, edit) ? 'off' : 'showing';
}

/** The other hides that still lie over the features of a kept face. */
export function hidesOver(kept: Blur, edit: Edit): Blur[] {
  const face = faceUnder(kept);
  const features = face ? [featuresOf(face)] : [];
  return hidesOf(edit).filter((hide) => overlap(effectiveArea(hide, edit), features));
}

/** The strokes that have joined a found hide in stored work, as a hide like any that was drawn. */
export function strokesOf(hide: Blur): Blur | undefined {
  const area = hide.area.slice(1);
  const hasStrokes = !!headIn(hide) && area.some(({ erase }) => !erase);
  return hasStrokes ? { ...hide, found: false, face: null, kept: false, area } : undefined;
}

/**
 * The hide for a found face. Radii go up in steps of √2, so that a crowd needs only a few passes:
 * see `blurOptionsOf`.
 */
export function hideOf(blank: Blur, face: Face): Blur {
  const box = { x: Math.round(face.x), y: Math.round(face.y), side: Math.round(face.side) };
  const hide = withPart({ ...blank, found: true, face: box }, headOf(face));
  const steps = Math.ceil(2 * Math.log2(hide.radius[0] / LEAST_HIDING_RADIUS));
  const radius = Math.min(LARGEST_RADIUS, Math.round(LEAST_HIDING_RADIUS * Math.SQRT2 ** steps));
  return { ...hide, radius: [radius, radius] };
}
