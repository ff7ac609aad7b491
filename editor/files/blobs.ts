/** How many bytes are read to find the encoding: enough for an XML declaration. */
const START_BYTES = 256;

/**
 * Patterns over the first bytes. Without a mark, UTF-16 shows by the zero in an ASCII character.
 */
const MARKS: [start: RegExp, encoding: string][] = [
  [/^\xef\xbb\xbf/, 'utf-8'],
  [/^(\xff\xfe|[^\0]\0)/, 'utf-16le'],
  [/^(\xfe\xff|\0[^\0])/, 'utf-16be'],
];

const startOf = (bytes: Uint8Array): string =>
  String.fromCharCode(...bytes.subarray(0, START_BYTES));

const markedEncoding = (bytes: Uint8Array): string | undefined =>
  MARKS.find(([start]) => start.test(startOf(bytes)))?.[1];

/**
 * The encoding that an XML declaration names. One that can be read byte by byte is not in UTF-16,
 * whatever it says.
 */
const declaredEncoding = (bytes: Uint8Array): string | undefined =>
  /^<\?xml\s[^>]*encoding\s*=\s*["'](?!utf-?16)([\w.:-]+)/i.exec(startOf(bytes))?.[1];

/** Returns undefined if the browser lacks the encoding, or the bytes are not valid in it. */
function decodeStrictly(bytes: Uint8Array, encoding: string | undefined): string | undefined {
  try {
    return encoding && new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Decodes as UTF-8 or Windows-1252. A code page seldom makes valid UTF-8 by chance, so a stray byte
 * does not outweigh good ones.
 */
function decodeByGuess(bytes: Uint8Array): string {
  const text = new TextDecoder().decode(bytes);
  const count = (pattern: RegExp): number => text.length - text.replace(pattern, '').length;
  const isUtf8 = count(/[\x80-\ufffc]+/g) >= count(/\ufffd+/g);
  return isUtf8 ? text : new TextDecoder('windows-1252').decode(bytes);
}

/**
 * Decodes a file as UTF-16 where its first bytes show that, and otherwise as UTF-8. Invalid bytes
 * become U+FFFD.
 */
export async function unicodeTextOf(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  return new TextDecoder(markedEncoding(bytes)).decode(bytes);
}

/**
 * Decodes a file by its byte order mark or XML declaration. Other text is taken for UTF-8 or
 * Windows-1252.
 */
export async function textOf(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const marked = markedEncoding(bytes);
  if (marked) return new TextDecoder(marked).decode(bytes);
  return (
    decodeStrictly(bytes, declaredEncoding(bytes)) ??
    decodeStrictly(bytes, 'utf-8') ??
    decodeByGuess(bytes)
  );
}

export function dataUrlOf(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = (): void => resolve(reader.result as string);
    reader.onerror = (): void => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

export async function haveSameBytes(one: Blob, other: Blob): Promise<boolean> {
  if (one.size !== other.size) return false;
  const ours = new Uint8Array(await one.arrayBuffer());
  const theirs = new Uint8Array(await other.arrayBuffer());
  return ours.every((byte, at) => byte === theirs[at]);
}
