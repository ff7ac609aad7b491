const WIDE_GAMUT = /P3|Adobe RGB|ProPhoto|Rec\.? ?2020/;
/** A profile comes early in a file, after at most a thumbnail and some notes. */
const SEARCH_BYTES = 262_144;
/** Where an ICC profile has its signature, "acsp". */
const SIGNATURE_AT = 36;

/** Goes by the name of the colour profile, which formats other than PNG keep uncompressed. */
export function statesWideGamut(bytes: ArrayBuffer): boolean {
  const text = new TextDecoder('latin1').decode(bytes.slice(0, SEARCH_BYTES));
  const pngName = /iCCP[^\0]*/.exec(text);
  if (pngName) return WIDE_GAMUT.test(pngName[0]);
  // The rest of the header and the count of tags, then entries of name, offset and length.
  const tag = /acsp[^]{92}(?:[^]{12}){0,100}?desc[^]{8}/.exec(text);
  if (!tag) return false;
  const entry = new DataView(bytes, tag.index + tag[0].length - 8);
  const start = tag.index - SIGNATURE_AT + entry.getUint32(0);
  return WIDE_GAMUT.test(text.slice(start, start + entry.getUint32(4)).replaceAll('\0', ''));
}
