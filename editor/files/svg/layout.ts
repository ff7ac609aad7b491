// The size at which an SVG becomes a picture.
import type { Dimensions } from '../../model/geometry.js';
import { naturalSizeOf } from '../image-element.js';
import { fitted } from './bounds.js';
import { BROWSER_SIZE, imageOf } from './image.js';

export interface SvgLayout {
  svg: SVGSVGElement;
  size: Dimensions;
}

/** The longer side of a drawing that states no size of its own. */
const DEFAULT_SIDE = 2000;
/** The shape of a drawing without a viewBox in projects of version 1. */
const FIRST_ASPECT = 4 / 3;
const FONT_LENGTH = /\dr?(em|ex|ch|cap|ic|lh)\b/i;

/** A length in pixels, or 0 if it depends on the page or the font. */
function absolute({ baseVal }: SVGAnimatedLength): number {
  const relative: number[] = [
    SVGLength.SVG_LENGTHTYPE_PERCENTAGE,
    SVGLength.SVG_LENGTHTYPE_EMS,
    SVGLength.SVG_LENGTHTYPE_EXS,
  ];
  return relative.includes(baseVal.unitType) ? 0 : baseVal.value;
}

/**
 * The length that an SVG states for a side, or 0. Only a drawn SVG has a font, so the browser is
 * asked for lengths that depend on it.
 */
async function stated(svg: SVGSVGElement, side: keyof Dimensions): Promise<number> {
  if (FONT_LENGTH.test(svg.getAttribute(side) ?? ''))
    return naturalSizeOf(await imageOf(svg))[side];
  return Math.max(0, absolute(svg[side]));
}

function aspectOf(svg: SVGSVGElement): number {
  const box = svg.viewBox.baseVal as DOMRect | null;
  return box?.width && box.height ? box.width / box.height : 0;
}

/** A size in whole pixels. A side of 0 follows from the aspect. */
function completed(width: number, height: number, aspect: number): Dimensions {
  const across = width || height * aspect || DEFAULT_SIDE * Math.min(1, aspect);
  const whole = (length: number): number => Math.max(1, Math.round(length));
  return { width: whole(across), height: whole(height || across / aspect) };
}

export async function layoutOf(svg: SVGSVGElement): Promise<SvgLayout> {
  const width = await stated(svg, 'width');
  const height = await stated(svg, 'height');
  const aspect = aspectOf(svg);
  if (aspect) return { svg, size: completed(width, height, aspect) };
  if (width || height)
    return { svg, size: completed(width || BROWSER_SIZE.width, height || BROWSER_SIZE.height, 1) };
  const frame = await fitted(svg);
  return { svg: frame, size: completed(0, 0, aspectOf(frame) || 1) };
}

/** The layout of projects of version 1, which must never change. */
export const firstLayoutOf = (svg: SVGSVGElement): SvgLayout => ({
  svg,
  size: completed(absolute(svg.width), absolute(svg.height), aspectOf(svg) || FIRST_ASPECT),
});
