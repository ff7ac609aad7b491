import { textOf, xmlTextOf } from './blobs.js';
import { checkPictureSize } from './limits.js';
import { imageOf, resize, SVG_NAMESPACE } from './svg/image.js';
import { firstLayoutOf, layoutOf } from './svg/layout.js';
import { encode } from './writing.js';

const SNIFF_BYTES = 65_536;
const SVG_TAG = /<([^\s<>:]{1,64}:)?svg[\s/>]|<!DOCTYPE svg/;

/** Parses an SVG into an inert document. Returns undefined if the file is no SVG at all. */
export async function readSvg(file: Blob): Promise<SVGSVGElement | undefined> {
  if (!/^\s*</.test(await textOf(file.slice(0, SNIFF_BYTES)))) return undefined;
  const text = await xmlTextOf(file);
  const start = text.search(SVG_TAG);
  if (start < 0) return undefined;
  const parsed = new DOMParser().parseFromString(text, 'image/svg+xml');
  const root = parsed.documentElement;
  const error = parsed.querySelector('parsererror');
  if (error) {
    if (/<html/i.test(text.slice(0, start))) return undefined;
    const [detail] = (error.querySelector('div') ?? error).textContent.trim().split('\n');
    throw new Error(`This SVG is damaged or cut off (${detail.slice(0, 200)}).`);
  }
  if (root instanceof SVGSVGElement) return root;
  if (root.localName !== 'svg') return undefined;
  throw new Error(`Browsers cannot draw this SVG: its <svg> lacks xmlns="${SVG_NAMESPACE}".`);
}

/** Whether an SVG refers to pictures in other files. As an image it fetches none, so they are missing. */
export function linksPictures(root: SVGSVGElement): boolean {
  const isLink = ({ localName, value }: Attr): boolean =>
    ['href', 'src'].includes(localName) && !/^\s*(data:|#|$)/i.test(value);
  const users = root.querySelectorAll('image, feImage, use, img');
  return [...users].some(({ attributes }) => [...attributes].some(isLink));
}

export async function rasteriseSvg(root: SVGSVGElement, firstLayout: boolean): Promise<Blob> {
  const { svg, size } = firstLayout ? firstLayoutOf(root) : await layoutOf(root);
  checkPictureSize(size);
  resize(svg, size);
  const drawing = await imageOf(svg);
  return encode(size, 'image/png', (context) =>
    context.drawImage(drawing, 0, 0, size.width, size.height),
  );
}
