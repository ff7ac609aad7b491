// The file behind an `<img>`. An address may give other bytes than it did when the element loaded,
// and those must never be shown in its place.
import { hasFixedFile } from './element.js';

/**
 * Whether the page's own record shows one download of the address, for an `<img>` and of this many
 * bytes, and since then only reads from the cache. The last entry must be the read just made, or
 * the record may be full.
 */
function wasDownloadedOnce(url: string, bytes: number, since: number): boolean {
  const entries = performance.getEntriesByName(url) as PerformanceResourceTiming[];
  const [first, ...later] = entries;
  return (
    first?.initiatorType === 'img' &&
    entries.every(({ decodedBodySize }) => decodedBodySize === bytes) &&
    later.every(({ transferSize }) => transferSize === 0) &&
    later.some(({ startTime }) => startTime >= since)
  );
}

/**
 * Gets the file behind an element without a network request. Returns undefined, or rejects, if that
 * very file cannot be had.
 */
export async function fileOf(element: HTMLImageElement): Promise<Blob | undefined> {
  const url = element.currentSrc;
  if (hasFixedFile(element)) return (await fetch(url)).blob();
  // A service worker may answer with anything.
  if (new URL(url).origin !== location.origin || navigator.serviceWorker?.controller)
    return undefined;
  // The clock is coarse, so allow a millisecond.
  const since = performance.now() - 1;
  const response = await fetch(url, { cache: 'only-if-cached', mode: 'same-origin' });
  const file = await response.blob();
  return wasDownloadedOnce(url, file.size, since) ? file : undefined;
}
