/** Rec. 2020, DCI-P3 and Display P3, as ITU-T H.273 numbers them for PNG, AVIF and JPEG XL. */
const WIDE_PRIMARIES = [9, 11, 12];
/** In the xy plane sRGB spans 0.112, and the narrowest wide gamut, Adobe RGB, 0.151. */
const WIDE_AREA = 0.13;

export const namesWideGamut = (primaries: number): boolean => WIDE_PRIMARIES.includes(primaries);

/** Takes x and y of red, green and blue. */
export const spansWideGamut = ([rx, ry, gx, gy, bx, by]: number[]): boolean =>
  Math.abs((gx - rx) * (by - ry) - (bx - rx) * (gy - ry)) / 2 > WIDE_AREA;
