import { bytesOf, endsInZeros, textAt, type Reader } from '../header.js';

const END_OF_IMAGE = Uint8Array.of(0xff, 0xd9);
/**
 * Filler for `Header.padded`: coded data, also after each restart marker, where a decoder that
 * skips the rest reads on.
 */
const FILLER = Uint8Array.from(
  Array.from({ length: 8 }, (_, n) => [...Array<number>(64).fill(0x5a + n), 0xff, 0xd0 + n]).flat(),
);
const BLOCK_COEFFICIENTS = 64;
/** An ICC profile comes in pieces. Each starts with this, its number and the count of all. */
const PROFILE = 'ICC_PROFILE\0';

export const jpeg: Reader = (view, header) => {
  const { byteLength } = view;
  header.pixels = 'cut';
  // Coefficients of all components whose last bit no scan has brought yet.
  let awaited = Infinity;
  const profile: Uint8Array[] = [];
  for (let at = 2; at + 1 < byteLength;) {
    const marker = view.getUint8(at++) === 0xff ? view.getUint8(at) : 0;
    if (marker === 0xd9) {
      header.pixels = 'whole';
      return;
    }
    // Coded data, padding and restart markers have no length.
    if (marker < 0xc0 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd8)) continue;
    const startsFrame = marker <= 0xcf && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (startsFrame && awaited === Infinity) {
      Object.assign(header, { height: view.getUint16(at + 4), width: view.getUint16(at + 6) });
      awaited = BLOCK_COEFFICIENTS * view.getUint8(at + 8);
    }
    const end = at + 1 + view.getUint16(at + 1);
    if (marker === 0xe2 && textAt(view, at + 3, PROFILE.length) === PROFILE) {
      const numberAt = at + 3 + PROFILE.length;
      profile[view.getUint8(numberAt)] = bytesOf(view, numberAt + 2, end);
    }
    if (marker === 0xda && profile.length > 0)
      header.colour ??= Uint8Array.from(profile.flatMap((piece) => [...piece]));
    if (marker === 0xda && (view.getUint8(end - 1) & 15) === 0)
      awaited -= view.getUint8(at + 3) * (view.getUint8(end - 2) - view.getUint8(end - 3) + 1);
    at = end;
  }
  if (awaited > 0) return;
  const data = bytesOf(view, 0, byteLength - (view.getUint8(byteLength - 1) === 0xff ? 1 : 0));
  header.pixels = endsInZeros(view, data.length) ? 'unsure' : 'whole';
  header.mended = [data, END_OF_IMAGE];
  header.padded = [data, FILLER, END_OF_IMAGE];
};
