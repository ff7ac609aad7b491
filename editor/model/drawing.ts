// What drawing, erasing and reshaping do to an edit.
import { boundsOf, isBox, type Part, type Stroke } from './area.js';
import { containsPoint, overlap, thicknessOf } from './coverage.js';
import { hidesOf, keptFacesOf, MAX_RADIUS, type Blur, type Edit } from './blur.js';
import type { Point } from './geometry.js';
import { effectiveArea } from './kept-faces.js';

/** A face is about five features wide, so a radius of a fifth of it leaves none. */
const RADII_PER_AREA = 5;
export const LEAST_HIDING_RADIUS = 6;

function sizeOf(area: Part[]): number {
  const { width, height } = boundsOf(area);
  return Math.sqrt(width * height);
}

/**
 * The radius that hides an area. Strokes that fill a face together count as that face; a row of
 * dabs counts as one dab.
 */
function fittingRadius(area: Part[]): number {
  const sizes = area.map((part) => sizeOf([part]));
  const size = Math.max(...sizes, area.length > 1 ? thicknessOf(area) : 0);
  return Math.min(MAX_RADIUS, Math.max(LEAST_HIDING_RADIUS, Math.round(size / RADII_PER_AREA)));
}

/** Replaces a blur's area. An automatic radius follows that, down to `least`. */
export function withArea(blur: Blur, area: Part[], least = 0): Blur {
  if (!blur.autoRadius) return { ...blur, area };
  const radius = Math.max(least, fittingRadius(area));
  return { ...blur, area, radius: [radius, radius] };
}

/** Adds a part. The blur never covers less, or blurs less, than before. */
export const withPart = (blur: Blur, part: Part): Blur =>
  withArea({ ...blur, on: true }, [...blur.area, part], blur.area.length && blur.radius[0]);

/**
 * Whether a hide's radius is under half of what would fit the area, so that what it covers may be
 * recognised. `autoRadius` is no excuse: a project file may set it beside any radius.
 */
export const isWeakFor = ({ solid, radius }: Blur, area: Part[]): boolean =>
  !solid && Math.max(...radius) < fittingRadius(area) / 2;

/**
 * The hides that do not hide, because they are switched off or too weak. A kept face is meant to
 * show.
 */
export const failingHidesOf = (edit: Edit): Blur[] => [
  ...hidesOf(edit, false).filter(({ kept }) => !kept),
  ...hidesOf(edit).filter((hide) => isWeakFor(hide, hide.area)),
];

/**
 * Whether a new part joins this blur. A hide covers one thing, so it takes only strokes that touch
 * it, and that it can hide.
 */
export function acceptsPart(blur: Blur, part: Part): boolean {
  if (blur.kind !== 'hide') return blur.kind === 'background';
  if (blur.area.length === 0) return true;
  const canHide = blur.autoRadius || !isWeakFor(blur, [part]);
  return blur.on && !isBox(part) && overlap(blur.area, [part]) && canHide;
}

/** Erases from each of the blurs whose area or feather the stroke passes over. */
export function erasedFrom(blurs: Blur[], stroke: Stroke): Blur[] {
  return blurs
    .filter(({ area, feather }) =>
      overlap(area, [{ ...stroke, width: stroke.width + 2 * feather }]),
    )
    .map((blur) => ({ ...blur, area: [...blur.area, { ...stroke, erase: true }] }));
}

/** The smallest hide or kept face at a point, since a larger one can be reached elsewhere. */
export const hideAt = (edit: Edit, point: Point): Blur | undefined =>
  [...hidesOf(edit), ...keptFacesOf(edit)]
    .filter((hide) => containsPoint(effectiveArea(hide, edit), point))
    .sort((a, b) => sizeOf(a.area) - sizeOf(b.area))[0];
