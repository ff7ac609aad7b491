// The file behind an `<img>`. An address may give other bytes than it did when the element loaded,
// and those must never be shown in its place.
import { addPageReason } from '../../workers/page/status.js';
import { hasFixedFile } from './element.js';

/** The schemes, such as `blob`, that the page's Content Security Policy has refused to fetch. */
const refused = new Set<string>();

const schemeOf = (url: string): string => url.split(':', 1)[0];

/** A refused `fetch` fails like that of a revoked blob. Only this event tells them apart. */
function noteRefusal({
  effectiveDirective,
  blockedURI,
  disposition,
}: SecurityPolicyViolationEvent): void {
  const scheme = schemeOf(blockedURI);
  const isOwnFile = ['blob', 'data'].includes(scheme) || blockedURI.startsWith(location.origin);
  if (effectiveDirective !== 'connect-src' || disposition !== 'enforce' || !isOwnFile) return;
  refused.add(scheme);
  const source = scheme.startsWith('http') ? "'self'" : `${scheme}:`;
  addPageReason(
    `The Content Security Policy lacks connect-src ${source}, so large pictures are decoded on the main thread`,
  );
}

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
  if (refused.has(schemeOf(url))) return undefined;
  document.addEventListener('securitypolicyviolation', noteRefusal);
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
