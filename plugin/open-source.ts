import type { ImageSource } from 'fabric';
import { pixelCount, sameSize, type Size } from '../src/rect.js';
import type { Drawable } from '../workers/sources.js';

/** Decoding fewer pixels than this holds the main thread for under 30 ms. */
const QUICK_TO_DECODE = 2_000_000;

const owned = (bitmap: ImageBitmap): Drawable => ({ image: bitmap, close: () => bitmap.close() });

/**
 * Browsers decode an `<img>` on the main thread when a canvas first needs it, but a blob in
 * the background. So this takes the file again, if that is possible without the network.
 */
async function decodeAside(
  { currentSrc }: HTMLImageElement,
  size: Size,
): Promise<Drawable | undefined> {
  const inMemory = /^(blob|data):/.test(currentSrc);
  if (!inMemory && !currentSrc.startsWith(`${location.origin}/`)) return undefined;
  const response = await fetch(
    currentSrc,
    inMemory ? {} : { mode: 'same-origin', cache: 'only-if-cached' },
  );
  const bitmap = await createImageBitmap(await response.blob());
  if (sameSize(bitmap, size)) return owned(bitmap);
  bitmap.close();
  return undefined;
}

/** Something to draw tiles from, which stays the same until they have all been read. */
export async function openSource(element: ImageSource, size: Size): Promise<Drawable> {
  try {
    if (!('naturalWidth' in element)) return owned(await createImageBitmap(element));
    const decoded = pixelCount(size) > QUICK_TO_DECODE && (await decodeAside(element, size));
    if (decoded) return decoded;
  } catch {
    // The element itself will do; if it is unreadable, drawing it says why.
  }
  return { image: element };
}
