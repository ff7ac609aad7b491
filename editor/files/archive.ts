import { makeZip } from 'client-zip';
import { refuseForRoom } from './limits.js';
import { withoutExtension } from './writing.js';

/** File systems take 255 bytes, and a character has up to four. */
const MAX_STEM_CHARACTERS = 56;

/**
 * Returns a function that gives each name as a plain file name that no earlier one has, on any file
 * system.
 */
export function uniqueNames(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    const plain = name.normalize().replace(/[\p{Cc}/\\:*?"<>|]|^[. ]+/gu, '_');
    const whole = withoutExtension(plain);
    const extension = plain.slice(whole.length);
    const isTooLong = new TextEncoder().encode(whole).length > 4 * MAX_STEM_CHARACTERS;
    const stem = isTooLong ? [...whole].slice(0, MAX_STEM_CHARACTERS).join('') : whole;
    let unique = stem + extension;
    for (let n = 2; taken.has(unique.toLowerCase()); n++) unique = `${stem} (${n})${extension}`;
    taken.add(unique.toLowerCase());
    return unique;
  };
}

export interface Member {
  name: string;
  input: Blob;
}

/** The bytes of a ZIP. Each file is read as it comes, so they need not all be there at once. */
export const zipOf = (members: AsyncIterable<Member> | Member[]): ReadableStream<Uint8Array> =>
  makeZip(members);

export const blobOf = (bytes: ReadableStream<Uint8Array>, type: string): Promise<Blob> =>
  new Response(bytes, { headers: { 'Content-Type': type } }).blob().catch(refuseForRoom);

/** The files as ZIPs, each of which ends with the file that takes it to `partBytes`. */
export async function* inParts(
  members: AsyncIterable<Member>,
  partBytes: number,
): AsyncGenerator<{ zip: Blob; isLast: boolean }> {
  const iterator = members[Symbol.asyncIterator]();
  let next = await iterator.next();
  async function* part(): AsyncGenerator<Member> {
    for (let bytes = 0; !next.done && bytes < partBytes; next = await iterator.next()) {
      bytes += next.value.input.size;
      yield next.value;
    }
  }
  while (!next.done) {
    const zip = await blobOf(zipOf(part()), 'application/zip');
    yield { zip, isLast: !!next.done };
  }
}
