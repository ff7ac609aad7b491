// What hides really hide, once their radius, their feather, erasing and kept faces are counted.
import type { Box } from 'fabric-gaussian-blur';
import { boundsOf, breadthOf, gapBetween, isBox, type Part } from './area.js';
import type { Blur, Edit } from './blur.js';
import { isWeakFor } from './drawing.js';
import { effectiveArea } from './kept-faces.js';
import { isInBox, cellsIn } from './raster.js';

/** A feather may leave this share of a hide's breadth partly sharp on each side. */
const MAX_SOFT_SHARE = 1 / 8;
/** In a drawn hide, more pixels than this could hold a line of text. A found face is judged itself. */
const MAX_SOFT_PIXELS = 8;

/** How far into a hide the sharp picture shows through its feather. */
const insetOf = ({ solid, feather, featherOutward }: Blur): number =>
  solid || featherOutward ? 0 : feather / 2;

/** Whether a hide's feather lies so far inside that much of what was drawn over shows. */
export const isTooSoft = (hide: Blur): boolean =>
  (!hide.found && insetOf(hide) > MAX_SOFT_PIXELS) ||
  hide.area.some((part) => !part.erase && insetOf(hide) > MAX_SOFT_SHARE * breadthOf(part));

/** Whether an area is one box with all of `bounds` in it. A box is convex, so its corners tell. */
function isBoxAround([part, ...rest]: Part[], bounds: Box, inset: number): boolean {
  if (rest.length > 0 || !isBox(part)) return false;
  return [bounds.x, bounds.x + bounds.width].every((x) =>
    [bounds.y, bounds.y + bounds.height].every((y) => isInBox(part, { x, y }, -inset)),
  );
}

/** A part of the picture that should not show: an area, and the cells of it that count. */
export interface Secret {
  area: Part[];
  bounds: Box;
  cells(): boolean[];
}

/** Whether these hides of an edit together cover all of a secret, with radii that fit it. */
export function isHiddenBy(hides: Blur[], secret: Secret, edit: Edit): boolean {
  const { area, bounds } = secret;
  if (bounds.width === 0 || bounds.height === 0) return true;
  const covers = hides
    .filter((hide) => gapBetween(boundsOf(hide.area), bounds) < 0 && !isWeakFor(hide, area))
    .map((hide) => ({ parts: effectiveArea(hide, edit), inset: insetOf(hide) }));
  // Most hides are one box, which spares the slow raster.
  if (covers.some(({ parts, inset }) => isBoxAround(parts, bounds, inset))) return true;
  const rasters = covers.map(({ parts, inset }) => cellsIn(parts, bounds, inset));
  return secret.cells().every((counts, cell) => !counts || rasters.some((cells) => cells[cell]));
}
