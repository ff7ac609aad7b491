import { downloadZip } from 'client-zip';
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

/** A ZIP of the files. Each is read as it comes, so they need not all be there at once. */
export function zipOf(files: AsyncIterable<File>): Promise<Blob> {
  const nameFor = uniqueNames();
  async function* entries(): AsyncGenerator<{ name: string; input: File }> {
    for await (const file of files) yield { name: nameFor(file.name), input: file };
  }
  return downloadZip(entries()).blob();
}
