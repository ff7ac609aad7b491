/** The range of a picture's colours. `wider` reaches beyond Display P3. */
export type Gamut = 'srgb' | 'p3' | 'wider';

/** Rec. 2020, DCI-P3 and Display P3, as ITU-T H.273 numbers them for PNG, AVIF and JPEG XL. */
const NAMED: Record<number, Gamut> = { 9: 'wider', 11: 'p3', 12: 'p3' };
/** In the xy plane sRGB spans 0.112, and the narrowest wide gamut, Adobe RGB, 0.151. */
const WIDE_AREA = 0.13;
/**
 * P3's green lies to the right of this and below it, at any white point. Adobe RGB's and Rec.
 * 2020's do not.
 */
const P3_GREEN = { x: 0.25, y: 0.7 };

export const namedGamut = (primaries: number): Gamut => NAMED[primaries] ?? 'srgb';

/** The gamut that three primaries span, given as x and y of red, green and blue. */
export function spannedGamut([rx, ry, gx, gy, bx, by]: number[]): Gamut {
  if (!(Math.abs((gx - rx) * (by - ry) - (bx - rx) * (gy - ry)) / 2 > WIDE_AREA)) return 'srgb';
  return gx > P3_GREEN.x && gy < P3_GREEN.y ? 'p3' : 'wider';
}

/** Whether a transfer function, as H.273 numbers them, is PQ or HLG. */
export const isHdrTransfer = (transfer: number): boolean => transfer === 16 || transfer === 18;
