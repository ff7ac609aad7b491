// The ellipse that hides a head, and the way back from it to the face.
import type { BoxPart } from './area.js';
import type { Blur, FaceBox } from './blur.js';
import { containsPoint } from './coverage.js';
import { toRadians } from './geometry.js';

/** A face that the detector found. */
export interface Face extends FaceBox {
  /** The tilt of the line through the eyes, in degrees. */
  angle: number;
  /**
   * How far to the right of the centre the ears' middle lies, in pixels, because the head is
   * turned.
   */
  earOffset: number;
  /** The detector's confidence, from 0 to 1. */
  confidence: number;
}

/** A head with its hair and ears, in sides of its face. */
const HEAD = { width: 1.65, height: 2.05, rise: 0.2 };
/**
 * The largest tilt that is believed, in degrees. The eyes of a small or turned face say little of
 * it.
 */
const MAX_TILT = 25;

export function headOf({ x, y, side, angle, earOffset }: Face): BoxPart {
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

/** A found hide's ellipse, unless that was deleted and only strokes are left. */
export function headIn({ found, area: [first] }: Blur): BoxPart | undefined {
  return found && first?.type === 'ellipse' ? first : undefined;
}

/**
 * The face that was found there. If that is not known, or the hide was moved away, one that fits
 * the ellipse.
 */
export function faceIn({ face }: Blur, head: BoxPart): FaceBox {
  if (face && containsPoint([head], face)) return face;
  const side = head.height / HEAD.height;
  return { x: head.x + head.width / 2, y: head.y + head.height / 2 + HEAD.rise * side, side };
}
