// Loading a picture into an <img>, and reading back what the browser draws of it.
import { util } from 'fabric';
import type { Dimensions } from '../model/geometry.js';

/**
 * Loads a file into an `<img>`, which the caller must `unload`. Loading reads only the header: the
 * pixels are decoded when they are drawn.
 */
export async function load(blob: Blob): Promise<HTMLImageElement> {
  const url = URL.createObjectURL(blob);
  try {
    return await util.loadImage(url);
  } catch (error) {
    URL.revokeObjectURL(url);
    throw error;
  }
}

/** Frees the element's copy of its file now, and not whenever it is collected. */
export function unload(element: HTMLImageElement): void {
  URL.revokeObjectURL(element.src);
  element.removeAttribute('src');
}

/** Lends `use` an element that shows the file. */
export async function withElement<T>(
  blob: Blob,
  use: (element: HTMLImageElement) => T | Promise<T>,
): Promise<T> {
  const element = await load(blob);
  try {
    return await use(element);
  } finally {
    unload(element);
  }
}

export const naturalSizeOf = (element: HTMLImageElement): Dimensions => ({
  width: element.naturalWidth,
  height: element.naturalHeight,
});

/** RGBA bytes of whole rows. */
export function readRows(element: HTMLImageElement, top: number, count: number): Uint8ClampedArray {
  const width = element.naturalWidth;
  const context = new OffscreenCanvas(width, count).getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error(`This browser cannot draw ${width} × ${count} pixels.`);
  context.drawImage(element, 0, -top);
  return context.getImageData(0, 0, width, count).data;
}

/** The size of a band: 64 MB, to bound the memory. */
const READ_PIXELS = 2 ** 24;

/** All of the picture, in bands of rows. */
function* rowBandsOf(element: HTMLImageElement): Generator<Uint8ClampedArray, undefined> {
  const { width, height } = naturalSizeOf(element);
  const rows = Math.floor(READ_PIXELS / width);
  for (let top = 0; top < height; top += rows)
    yield readRows(element, top, Math.min(rows, height - top));
}

export function isOpaqueElement(element: HTMLImageElement): boolean {
  for (const band of rowBandsOf(element))
    for (let at = 3; at < band.length; at += 4) if (band[at] < 255) return false;
  return true;
}

export function lookTheSame(one: HTMLImageElement, other: HTMLImageElement): boolean {
  if (one.naturalWidth !== other.naturalWidth) return false;
  const others = rowBandsOf(other);
  for (const ours of rowBandsOf(one)) {
    const theirs = others.next().value ?? [];
    for (let at = 0; at < ours.length; at++) if (ours[at] !== theirs[at]) return false;
  }
  return true;
}
