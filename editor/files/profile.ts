import { spannedGamut, type Gamut } from './gamut.js';
import { textAt, type Header, type FileBytes } from './header.js';

const WIDER_NAME = /Adobe RGB|ProPhoto|(Rec|BT)\.? ?2(020|100)/;
/** The marks of an HDR gain map, as Adobe, Apple and ISO 21496 write them. */
const GAIN_MAP = /hdrgm:|hdrgainmap|HDRGainMap|iso:ts:21496/;
/** How far a gain map is looked for. No phone's photo is larger. */
const MAX_GAIN_MAP_BYTES = 20_000_000;
/** Where an ICC profile has its count of tags. Each then has a name, an offset and a length. */
const TAGS_AT = 128;
const TAG_BYTES = 12;

/** The ICC profile that a file's reader has found. */
export async function profileOf(header?: Header): Promise<Uint8Array | undefined> {
  if (header?.colour instanceof Uint8Array) return header.colour;
  if (!header?.packedProfile) return undefined;
  const stream = new Blob([header.packedProfile])
    .stream()
    .pipeThrough(new DecompressionStream('deflate'));
  // Browsers show a picture whose profile is damaged as sRGB.
  return new Response(stream).arrayBuffer().then(
    (bytes) => new Uint8Array(bytes),
    () => undefined,
  );
}

/** A profile's tags by name, as far as it has their data. */
function tagsOf(profile: Uint8Array): Map<string, Uint8Array> {
  const view = new DataView(profile.buffer, profile.byteOffset, profile.length);
  const tags = new Map<string, Uint8Array>();
  const count = profile.length >= TAGS_AT + 4 ? view.getUint32(TAGS_AT) : 0;
  const end = Math.min(profile.length, TAGS_AT + 4 + TAG_BYTES * count);
  for (let at = TAGS_AT + 4; at + TAG_BYTES <= end; at += TAG_BYTES) {
    const start = view.getUint32(at + 4);
    tags.set(
      textAt(view as FileBytes, at, 4),
      profile.subarray(start, start + view.getUint32(at + 8)),
    );
  }
  return tags;
}

/** An ICC profile's gamut, by its primaries and by its name. A profile of tables has only the name. */
export function gamutOfProfile(profile?: Uint8Array): Gamut {
  const tags = tagsOf(profile ?? new Uint8Array());
  const name = new TextDecoder('latin1').decode(tags.get('desc')).replaceAll('\0', '');
  const primaries = ['rXYZ', 'gXYZ', 'bXYZ'].flatMap((tag) => {
    const data = tags.get(tag);
    if (!data || data.length < 20) return [];
    const [x, y, z] = [8, 12, 16].map((at) =>
      new DataView(data.buffer, data.byteOffset).getInt32(at),
    );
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
