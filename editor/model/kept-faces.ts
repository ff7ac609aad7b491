// A face that is kept sharp is cut out of the found hides around it. Where two heads overlap, the
// cut ends at a line between the two faces, so that the neighbour stays hidden.
import { boundsOf, gapBetween, type BoxPart, type Part, type Polyline } from './area.js';
import { hidesOf, keptFacesOf, type Blur, type Edit, type FaceBox } from './blur.js';
import { toRadians } from './geometry.js';
import { faceIn, headIn } from './head.js';

/** An ellipse becomes a polygon with this many corners. */
const CORNERS = 32;

function cornersOf({ x, y, width, height, angle = 0 }: BoxPart): Polyline {
  const cos = Math.cos(toRadians(angle));
  const sin = Math.sin(toRadians(angle));
  return Array.from({ length: CORNERS }, (_, corner) => {
    const u = (width / 2) * Math.cos((2 * Math.PI * corner) / CORNERS);
    const v = (height / 2) * Math.sin((2 * Math.PI * corner) / CORNERS);
    return [x + width / 2 + u * cos - v * sin, y + height / 2 + u * sin + v * cos];
  });
}

/**
 * The part of a convex polygon on the kept face's side. The line divides the way between the faces
 * by their sizes.
 */
function clipAgainst(polygon: Polyline, kept: FaceBox, neighbour: FaceBox): Polyline {
  const dx = neighbour.x - kept.x;
  const dy = neighbour.y - kept.y;
  const limit = ((dx * dx + dy * dy) * kept.side) / (kept.side + neighbour.side);
  const excessAt = ([x, y]: Polyline[0]): number => (x - kept.x) * dx + (y - kept.y) * dy - limit;
  return polygon.flatMap((from, index) => {
    const to = polygon[(index + 1) % polygon.length];
    const points: Polyline = excessAt(from) < 0 ? [from] : [];
    if (excessAt(from) < 0 !== excessAt(to) < 0) {
      const share = excessAt(from) / (excessAt(from) - excessAt(to));
      points.push([from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]);
    }
    return points;
  });
}

const reaches = (hide: Blur, part: Part): boolean =>
  gapBetween(boundsOf(hide.area), boundsOf([{ ...part, erase: false }])) <= hide.feather + 1;

function cutFor(kept: Blur, hides: Blur[]): Part[] {
  const head = headIn(kept);
  if (!head) return [];
  const face = faceIn(kept, head);
  let points = cornersOf(head);
  for (const hide of hides) {
    const other = headIn(hide);
    if (other && reaches(hide, head)) points = clipAgainst(points, face, faceIn(hide, other));
  }
  return points.length > 2 ? [{ type: 'polygon', points, erase: true }] : [];
}

const knownCuts = new WeakMap<Edit, Part[]>();

/**
 * The parts that kept faces erase from a hide's ellipse. A solid hide, or one drawn by hand, has
 * none.
 */
export function cutsIn(hide: Blur, edit: Edit): Part[] {
  if (hide.solid || hide.kept || !headIn(hide)) return [];
  const cuts =
    knownCuts.get(edit) ?? keptFacesOf(edit).flatMap((kept) => cutFor(kept, hidesOf(edit)));
  knownCuts.set(edit, cuts);
  return cuts.filter((cut) => reaches(hide, cut));
}

/**
 * What a blur really covers. Strokes that were added to a found hide come after the cuts, and stay
 * whole.
 */
export const effectiveArea = (blur: Blur, edit: Edit): Part[] =>
  blur.area.toSpliced(1, 0, ...cutsIn(blur, edit));
