// Before version 5 of saved work, an SVG's encoding was guessed. Its hides lie on the text as it
// was read then, so such an SVG is converted to say its encoding.
import { xmlTextOf } from '../blobs.js';

function strictly(bytes: ArrayBuffer, encoding: string | undefined): string | undefined {
  try {
    return encoding && new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function textAsBefore(bytes: ArrayBuffer, start: string, isFirstVersion: boolean): string {
  const decode = (encoding: string): string => new TextDecoder(encoding).decode(bytes);
  if (start[1] === '\0' || start[0] === '\0')
    return decode(start[0] === '\0' ? 'utf-16be' : 'utf-16le');
  const utf8 = decode('utf-8');
  if (isFirstVersion) return utf8;
  const declared = /^<\?xml\s[^>]*encoding\s*=\s*["'](?!utf-?16)([\w.:-]+)/i.exec(start)?.[1];
  const count = (pattern: RegExp): number => utf8.length - utf8.replace(pattern, '').length;
  const isUtf8 = count(/[\x80-\ufffc]+/g) >= count(/\ufffd+/g);
  return (
    strictly(bytes, declared) ??
    strictly(bytes, 'utf-8') ??
    (isUtf8 ? utf8 : decode('windows-1252'))
  );
}

/** The file of older work, in UTF-8 with a byte order mark if it would otherwise be read differently. */
export async function withStatedEncoding(file: Blob, isFirstVersion: boolean): Promise<Blob> {
  const start = new TextDecoder('latin1').decode(await file.slice(0, 256).arrayBuffer());
  // A file with a mark, like any other picture, does not start so.
  if (!/^\0?[\s<]/.test(start)) return file;
  const text = textAsBefore(await file.arrayBuffer(), start, isFirstVersion);
  return text === (await xmlTextOf(file)) ? file : new Blob(['\ufeff', text]);
}
