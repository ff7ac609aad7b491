export type ColorSpace = 'srgb' | 'display-p3';

/** Straight (not premultiplied) RGBA bytes, row by row. An `ImageData` fits. */
export interface Pixels {
  data: Uint8ClampedArray | Uint8Array;
  width: number;
  height: number;
  /** As on `ImageData`. New pixels from a blur carry the source's. */
  colorSpace?: ColorSpace;
}

/** What lies beyond the picture. `mirror` repeats the edge pixel: `cba|abc`. */
export type Edge = 'clamp' | 'mirror' | 'wrap' | 'transparent';

/** `fast` is within 3 levels of a true Gaussian, `precise` within 0.75. */
export type Quality = 'fast' | 'precise';

/** A box in source pixels. `x` and `y` are its top left before it turns about its centre. */
export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
  /** Degrees, clockwise. Default 0. */
  angle?: number;
}

export type Shape = {
  /** Width of the soft border, centred on the outline. Default 0. */
  feather?: number;
  /** Covers all of the shape fully, with the soft border outside it. Default false. */
  featherOutward?: boolean;
  /** Takes away from the shapes before it. Default false. */
  erase?: boolean;
} & (
  | ({ type: 'rect' | 'ellipse' } & Box)
  | { type: 'stroke'; points: [number, number][]; width: number }
  /** Closed, and filled by the non-zero winding rule. */
  | { type: 'polygon'; points: [number, number][] }
  /** Made by `bitmapShape`. */
  | ({ type: 'bitmap'; columns: number; rows: number; values: string } & Box)
);

/** Blurs what the shapes cover, in their order, or with `invert` everything else. Plain JSON. */
export interface Mask {
  shapes: Shape[];
  invert?: boolean;
  /** Only what the mask covers feeds the blur, so a sharp subject leaves no halo. Default false. */
  isolate?: boolean;
}

/** A sharp zone. A `band` is its box continued without end to the left and right. */
export interface Focus extends Box {
  type: 'band' | 'ellipse';
  /** The distance from the zone over which the radius grows from 0 to its full value. */
  falloff: number;
}

export interface BlurOptions {
  /** Standard deviation in source pixels, as in CSS `blur()`: 0 to 2000. */
  radius: number | [x: number, y: number];
  /** Default `'clamp'`. */
  edge?: Edge;
  /** Default `'fast'`. */
  quality?: Quality;
  /** Blurs light, not sRGB codes. Implies `'precise'`. Default false. */
  linearLight?: boolean;
  /** Rounds by a fine, fixed pattern, so that smooth slopes show no bands. Default false. */
  dither?: boolean;
  mask?: Mask;
  focus?: Focus;
}
