// What drawing, erasing and reshaping do to an edit.
import { boundsOf, breadthOf, isBox, type Part, type Stroke } from './area.js';
import { containsPoint, overlap, thicknessOf } from './coverage.js';
import { hidesOf, keptFacesOf, LARGEST_RADIUS, type Blur, type Edit } from './blur.js';
import type { Point } from './geometry.js';
import { faceIn, headIn } from './head.js';
import { effectiveArea } from './kept-faces.js';

/** A face is about five features wide, so a radius of a fifth of it leaves none. */
const RADII_PER_AREA = 5;
export const LEAST_HIDING_RADIUS = 6;
/** A feather of a tenth of a hide's breadth does not reach the next line of a text. */
const FEATHERS_PER_BREADTH = 10;
const MAX_AUTO_FEATHER = 200;

function areaSizeOf(area: Part[]): number {
  const { width, height } = boundsOf(area);
  return Math.sqrt(width * height);
}

/**
 * The radius that hides an area. Strokes that fill a face together count as that face; a row of
 * dabs counts as one dab.
 */
function fittingRadius(area: Part[]): number {
  const sizes = area.map((part) => areaSizeOf([part]));
  const size = Math.max(...sizes, area.length > 1 ? thicknessOf(area) : 0);
  return Math.min(LARGEST_RADIUS, Math.max(LEAST_HIDING_RADIUS, Math.round(size / RADII_PER_AREA)));
}

function fittingFeather(area: Part[]): number {
  const breadth = Math.max(0, ...area.filter(({ erase }) => !erase).map(breadthOf));
  return Math.min(MAX_AUTO_FEATHER, Math.ceil(breadth / FEATHERS_PER_BREADTH));
}

/** Replaces a blur's area. An automatic feather follows that, and a radius down to `least`. */
export function withArea(blur: Blur, area: Part[], least = 0): Blur {
  const feather = blur.autoFeather ? fittingFeather(area) : blur.feather;
  if (!blur.autoRadius) return { ...blur, area, feather };
  const radius = Math.max(least, fittingRadius(area));
  return { ...blur, area, feather, radius: [radius, radius] };
}

/** Adds a part. The blur never covers less, or blurs less, than before. */
export const withPart = (blur: Blur, part: Part): Blur =>
  withArea({ ...blur, on: true }, [...blur.area, part], blur.area.length && blur.radius[0]);

/**
 * Whether either radius of a hide is under half of what would fit the area, so that what it covers may be
 * recognised. `autoRadius` is no excuse: a project file may set it beside any radius.
 */
export const isWeakFor = ({ solid, radius }: Blur, area: Part[]): boolean =>
  !solid && Math.min(...radius) < fittingRadius(area) / 2;

/**
 * Whether a new part joins this blur. A hide covers one thing, so it takes only strokes that touch
 * it, and that it can hide. A found face takes none: they would go when it is kept or deleted.
 */
export function acceptsPart(blur: Blur, part: Part): boolean {
  if (blur.kind !== 'hide') return blur.kind === 'background';
  if (blur.area.length === 0) return true;
  const canHide = blur.autoRadius || !isWeakFor(blur, [part]);
  return blur.on && !blur.found && !isBox(part) && overlap(blur.area, [part]) && canHide;
}

/** Erases from each of the blurs whose area or feather the stroke passes over. */
export function erasedFrom(blurs: Blur[], stroke: Stroke): Blur[] {
  return blurs
    .filter(({ area, feather }) =>
      overlap(area, [{ ...stroke, width: stroke.width + 2 * feather }]),
    )
    .map((blur) => ({ ...blur, area: [...blur.area, { ...stroke, erase: true }] }));
}

/** How far a point is from a found hide's face, in sides of that face. */
function distanceToFace(hide: Blur, { x, y }: Point): number {
  const head = headIn(hide);
  const face = head && faceIn(hide, head);
  return face ? Math.hypot(x - face.x, y - face.y) / face.side : Infinity;
}

/**
 * The smallest hide or kept face at a point, since a larger one can be reached elsewhere. Heads
 * reach over their neighbours, so among found faces it is the nearest.
 */
export function hideAt(edit: Edit, point: Point): Blur | undefined {
  const hides = [...hidesOf(edit), ...keptFacesOf(edit)]
    .filter((hide) => containsPoint(effectiveArea(hide, edit), point))
    .sort((a, b) => areaSizeOf(a.area) - areaSizeOf(b.area));
  if (hides.length === 0 || !headIn(hides[0])) return hides.at(0);
  return hides
    .filter(headIn)
    .sort((a, b) => distanceToFace(a, point) - distanceToFace(b, point))[0];
}
