// Takes the place of `heic.ts` in a site that is built with WITHOUT_HEIC=1.

export function decodeHeic(): never {
  throw new Error('This browser cannot decode HEIC. Convert the picture to PNG or JPEG.');
}
