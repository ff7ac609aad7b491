import { spannedGamut, type Gamut } from './gamut.js';

const WIDER_NAME = /Adobe RGB|ProPhoto|(Rec|BT)\.? ?2(020|100)/;
/** The marks of an HDR gain map, as Adobe, Apple and ISO 21496 write them. */
const GAIN_MAP = /hdrgm:|hdrgainmap|HDRGainMap|iso:ts:21496/;
/** A profile comes early in a file, after at most a thumbnail and some notes. */
const SEARCH_BYTES = 262_144;
/** How far a gain map is looked for. No phone's photo is larger. */
const MAX_GAIN_MAP_BYTES = 20_000_000;
/** Where an ICC profile has its signature, "acsp". */
const SIGNATURE_AT = 36;

/** A profile larger than this is a printer's or a scanner's, and names no gamut. */
const MAX_PACKED_BYTES = 16_384;

const latin1 = (bytes: ArrayBuffer): string =>
  new TextDecoder('latin1').decode(bytes.slice(0, SEARCH_BYTES));

/** Bytes that hold the colour profile as it is. Only PNG compresses it. */
async function withPlainProfile(file: ArrayBuffer): Promise<ArrayBuffer> {
  const chunk = /[^]{4}iCCP[^\0]{0,79}\0\0/.exec(latin1(file));
  if (!chunk) return file;
  const length = Math.min(MAX_PACKED_BYTES, new DataView(file).getUint32(chunk.index));
  const packed = new Blob([file.slice(chunk.index + chunk[0].length, chunk.index + 8 + length)]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream('deflate')))
    .arrayBuffer()
    .catch(() => file);
}

/** Where a tag's data starts and ends, as far as it lies within `text`. */
function findTag(view: DataView, text: string, name: string): [number, number] | undefined {
  // The rest of the header and the count of tags, then entries of name, offset and length.
  const tag = new RegExp(`acsp[^]{92}(?:[^]{12}){0,100}?${name}[^]{8}`).exec(text);
  if (!tag) return undefined;
  const entry = tag.index + tag[0].length - 8;
  const start = tag.index - SIGNATURE_AT + view.getUint32(entry);
  return [start, Math.min(text.length, start + view.getUint32(entry + 4))];
}

/**
 * The gamut of a file's ICC profile, by its primaries and by its name. A profile of tables has only
 * the name.
 */
export async function gamutOfProfile(file: ArrayBuffer): Promise<Gamut> {
  const bytes = await withPlainProfile(file);
  const view = new DataView(bytes);
  const text = latin1(bytes);
  const name = text.slice(...(findTag(view, text, 'desc') ?? [0, 0])).replaceAll('\0', '');
  const primaries = ['rXYZ', 'gXYZ', 'bXYZ'].flatMap((tag) => {
    const [start, end] = findTag(view, text, tag) ?? [0, 0];
    if (start < 0 || end - start < 20) return [];
    const [x, y, z] = [8, 12, 16].map((at) => view.getInt32(start + at));
    return [x / (x + y + z), y / (x + y + z)];
  });
  if (WIDER_NAME.test(name)) return 'wider';
  const spanned = primaries.length === 6 ? spannedGamut(primaries) : 'srgb';
  return spanned === 'srgb' && name.includes('P3') ? 'p3' : spanned;
}

/**
 * Whether a file has an HDR gain map. In a JPEG that is a second picture, which may lie anywhere.
 */
export const hasGainMap = (file: ArrayBuffer): boolean =>
  GAIN_MAP.test(new TextDecoder('latin1').decode(file.slice(0, MAX_GAIN_MAP_BYTES)));
