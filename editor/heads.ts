// From a face that was found to its hide.
import type { BoxPart, Part } from './area.js';
import { holds } from './coverage.js';
import { isWeakFor, LEAST_HIDING_RADIUS, withPart } from './drawing.js';
import { MAX_RADIUS, type Blur, type Edit } from './edit.js';
import type { Face } from './vision/faces.js';

/** In sides of a face's box, which runs from brow to chin: a head with its hair and ears. */
const HEAD = { width: 1.65, height: 2.05, rise: 0.2 };
/** The eyes, the nose and the mouth. */
const FEATURES = { width: 0.75, height: 0.85 };
/** The eyes of a small or turned face say little of its tilt. */
const MAX_TILT = 25;

function headOf({ x, y, side, angle, turn }: Face): BoxPart {
  const tilt = Math.abs(angle) > MAX_TILT ? 0 : Math.round(angle);
  const [width, height] = [HEAD.width * side + 1.5 * Math.abs(turn), HEAD.height * side].map(
    Math.ceil,
  );
  const [centreX, centreY] = [
    x + turn + HEAD.rise * side * Math.sin((tilt * Math.PI) / 180),
    y - HEAD.rise * side,
  ];
  return {
    type: 'ellipse',
    x: Math.round(centreX - width / 2),
    y: Math.round(centreY - height / 2),
    width,
    height,
    angle: tilt,
  };
}

/** The hides, on or off, that lie over all of a face's features, and strongly enough. */
export function hidesOver({ blurs }: Edit, { x, y, side }: Face): Blur[] {
  const [width, height] = [FEATURES.width * side, FEATURES.height * side];
  const part: Part = { type: 'ellipse', x: x - width / 2, y: y - height / 2, width, height };
  return blurs.filter(
    (blur) => blur.kind === 'hide' && holds(blur.area, part) && !isWeakFor(blur, [part]),
  );
}

/** Radii go up in steps of √2, so that a crowd needs only a few passes: see `chainOf`. */
export function hideOf(blank: Blur, face: Face): Blur {
  const head = headOf(face);
  const hide = withPart({ ...blank, found: true }, head);
  const steps = Math.ceil(2 * Math.log2(hide.radius[0] / LEAST_HIDING_RADIUS));
  const radius = Math.min(MAX_RADIUS, Math.round(LEAST_HIDING_RADIUS * Math.SQRT2 ** steps));
  return { ...hide, radius: [radius, radius], feather: Math.ceil(head.width / 10) };
}
