import { util } from 'fabric';
import type { Size } from '../edit.js';
import { dataUrlOf } from './blobs.js';
import { encode } from './writing.js';
import { checkPictureSize } from './limits.js';

/** The longer side of a drawing that states no size of its own. */
const DEFAULT_SIDE = 2000;

export const looksLikeSvg = (start: string): boolean =>
  /^\s*</.test(start) && /<svg[\s>]|<!DOCTYPE svg/.test(start) && !/<html/i.test(start);

function sizeOf(svg: SVGSVGElement): Size {
  const relative = [
    SVGLength.SVG_LENGTHTYPE_PERCENTAGE,
    SVGLength.SVG_LENGTHTYPE_EMS,
    SVGLength.SVG_LENGTHTYPE_EXS,
  ] as number[];
  const [width, height] = [svg.width, svg.height].map(({ baseVal }) =>
    relative.includes(baseVal.unitType) ? 0 : baseVal.value,
  );
  const box = svg.viewBox.baseVal as DOMRect | null;
  const aspect = box?.width && box.height ? box.width / box.height : 4 / 3;
  const across = width || height * aspect || DEFAULT_SIDE * Math.min(1, aspect);
  const whole = (length: number): number => Math.max(1, Math.round(length));
  return { width: whole(across), height: whole(height || across / aspect) };
}

/** Through an `<img>`, where an SVG runs no script and fetches nothing. */
export async function rasteriseSvg(text: string): Promise<Blob> {
  const parsed = new DOMParser().parseFromString(text, 'image/svg+xml');
  const svg = parsed.documentElement;
  if (parsed.querySelector('parsererror') || !(svg instanceof SVGSVGElement))
    throw new Error('This SVG is damaged or cut off.');
  const size = sizeOf(svg);
  checkPictureSize(size);
  svg.setAttribute('width', String(size.width));
  svg.setAttribute('height', String(size.height));
  const markup = new Blob([new XMLSerializer().serializeToString(svg)], { type: 'image/svg+xml' });
  // A blob URL would taint the canvas if the drawing has a foreignObject.
  const drawing = await util.loadImage(await dataUrlOf(markup)).catch((cause: unknown) => {
    throw new Error('This SVG is damaged.', { cause });
  });
  return encode(size, 'image/png', (context) =>
    context.drawImage(drawing, 0, 0, size.width, size.height),
  );
}
