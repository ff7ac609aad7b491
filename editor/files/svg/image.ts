import { util } from 'fabric';
import type { Dimensions } from '../../model/geometry.js';
import { dataUrlOf } from '../blobs.js';

export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

/** The room that browsers give an SVG for a side that it does not state. */
export const BROWSER_SIZE: Dimensions = { width: 300, height: 150 };

export function resize(svg: SVGSVGElement, { width, height }: Dimensions): void {
  svg.setAttribute('width', String(width));
  svg.setAttribute('height', String(height));
}

/**
 * The only way an SVG is drawn or measured: in an `<img>`, it runs no script and fetches nothing.
 */
export async function imageOf(svg: SVGSVGElement): Promise<HTMLImageElement> {
  const markup = new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' });
  // A blob URL would taint the canvas if the drawing has a foreignObject.
  return util.loadImage(await dataUrlOf(markup)).catch((cause: unknown) => {
    throw new Error('This SVG is damaged.', { cause });
  });
}
