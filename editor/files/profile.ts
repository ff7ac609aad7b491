const WIDE_GAMUT = /P3|Adobe RGB|ProPhoto|Rec\.? ?2020/;
/** A profile comes early in a file, after at most a thumbnail and some notes. */
const SEARCH_BYTES = 262_144;
/** Where an ICC profile has its signature, "acsp". */
const SIGNATURE_AT = 36;

/** A profile larger than this is a printer's or a scanner's, and its name would tell nothing. */
const MAX_PACKED_BYTES = 16_384;

const latin1 = (bytes: ArrayBuffer): string =>
  new TextDecoder('latin1').decode(bytes.slice(0, SEARCH_BYTES));

/** Bytes that hold the colour profile as it is. Only PNG compresses it. */
async function withPlainProfile(file: ArrayBuffer): Promise<ArrayBuffer> {
  const chunk = /[^]{4}iCCP[^\0]*\0\0/.exec(latin1(file));
  if (!chunk) return file;
  const length = Math.min(MAX_PACKED_BYTES, new DataView(file).getUint32(chunk.index));
  const packed = new Blob([file.slice(chunk.index + chunk[0].length, chunk.index + 8 + length)]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream('deflate')))
    .arrayBuffer()
    .catch(() => file);
}

/** Goes by the name of the colour profile. */
export async function statesWideGamut(file: ArrayBuffer): Promise<boolean> {
  const bytes = await withPlainProfile(file);
  const text = latin1(bytes);
  // The rest of the header and the count of tags, then entries of name, offset and length.
  const tag = /acsp[^]{92}(?:[^]{12}){0,100}?desc[^]{8}/.exec(text);
  if (!tag) return false;
  const entry = new DataView(bytes, tag.index + tag[0].length - 8);
  const start = tag.index - SIGNATURE_AT + entry.getUint32(0);
  return WIDE_GAMUT.test(text.slice(start, start + entry.getUint32(4)).replaceAll('\0', ''));
}
