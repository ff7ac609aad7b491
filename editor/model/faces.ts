// From a face that was found to its hide.
import type { BoxPart, Part } from './area.js';
import { MAX_RADIUS, type Blur, type Edit } from './blur.js';
import { containsPart } from './coverage.js';
import { isWeakFor, LEAST_HIDING_RADIUS, withPart } from './drawing.js';
import { toRadians } from './geometry.js';

/** A face that the detector found: a square from brow to chin, by its centre. */
export interface Face {
  x: number;
  y: number;
  side: number;
  /** The tilt of the line through the eyes, in degrees. */
  angle: number;
  /** How far to the right of the centre the ears' middle lies, in pixels, because the head is turned. */
  earOffset: number;
  /** From 0 to 1. */
  confidence: number;
}

/** A head with its hair and ears, in sides of its face. */
const HEAD = { width: 1.65, height: 2.05, rise: 0.2 };
/** The eyes, the nose and the mouth. */
const FEATURES = { width: 0.75, height: 0.85 };
/** The eyes of a small or turned face say little of its tilt. */
const MAX_TILT = 25;

function headOf({ x, y, side, angle, earOffset }: Face): BoxPart {
  const tilt = Math.abs(angle) > MAX_TILT ? 0 : Math.round(angle);
  const width = Math.ceil(HEAD.width * side + 1.5 * Math.abs(earOffset));
  const height = Math.ceil(HEAD.height * side);
  const centreX = x + earOffset + HEAD.rise * side * Math.sin(toRadians(tilt));
  const centreY = y - HEAD.rise * side;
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
  const width = FEATURES.width * side;
  const height = FEATURES.height * side;
  const part: Part = { type: 'ellipse', x: x - width / 2, y: y - height / 2, width, height };
  return blurs.filter(
    (blur) => blur.kind === 'hide' && containsPart(blur.area, part) && !isWeakFor(blur, [part]),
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
