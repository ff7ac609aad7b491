import { spansWideGamut } from './gamut.js';

const WIDE_NAME = /P3|Adobe RGB|ProPhoto|(Rec|BT)\.? ?2(020|100)/;
/** A profile comes early in a file, after at most a thumbnail and some notes. */
const SEARCH_BYTES = 262_144;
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

/** Goes by the primaries of the ICC profile, and by its name, which a profile of tables has too. */
export async function hasWideProfile(file: ArrayBuffer): Promise<boolean> {
  const bytes = await withPlainProfile(file);
  const [view, text] = [new DataView(bytes), latin1(bytes)];
  const name = text.slice(...(findTag(view, text, 'desc') ?? [0, 0])).replaceAll('\0', '');
  const primaries = ['rXYZ', 'gXYZ', 'bXYZ'].flatMap((tag) => {
    const [start, end] = findTag(view, text, tag) ?? [0, 0];
    if (start < 0 || end - start < 20) return [];
    const [x, y, z] = [8, 12, 16].map((at) => view.getInt32(start + at));
    return [x / (x + y + z), y / (x + y + z)];
  });
  return WIDE_NAME.test(name) || (primaries.length === 6 && spansWideGamut(primaries));
}
