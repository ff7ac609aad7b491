// Picture files that the test server makes on request.
import sharp from 'sharp';
import { busy } from '../../src/testing/pictures.js';

let requests = 0;

/** 2000 × 1500 pixels of one colour, which is another at each request. */
export async function changingPicture(format, cache) {
  const background = { r: (++requests * 97) % 256, g: 0, b: 0 };
  const create = { width: 2000, height: 1500, channels: 3, background };
  const body = await sharp({ create }).toFormat(format).toBuffer();
  return { body, type: `.${format}`, headers: { 'cache-control': cache ?? 'max-age=600' } };
}

const photos = new Map();

/**
 * Coloured blocks with noise. The query may give `width`, `height`, `format`, an EXIF `orientation`,
 * a colour `profile` that sharp knows, and `alpha`.
 */
export async function photoFile(query) {
  const { width = 2000, height = 1200, format = 'jpeg', ...rest } = Object.fromEntries(query);
  const { orientation, profile, alpha } = rest;
  const key = [width, height, format, orientation, profile, alpha].join();
  if (!photos.has(key)) {
    const raw = { width: Number(width), height: Number(height), channels: 4 };
    const { data } = busy(raw.width, raw.height, { cell: 90, alpha: alpha !== undefined });
    // As in a photo, the colours stay clear of the limits, at which a JPEG's are clipped.
    const muted = data.map((byte, at) => (at % 4 < 3 ? 64 + byte / 2 : byte));
    let picture = sharp(muted, { raw });
    if (orientation) picture = picture.withMetadata({ orientation: Number(orientation) });
    if (profile === 'cmyk') picture = picture.toColourspace('cmyk');
    if (profile) picture = picture.withIccProfile(profile);
    photos.set(key, await picture.toFormat(format).toBuffer());
  }
  return { body: photos.get(key), type: `.${format}`, headers: { 'cache-control': 'max-age=600' } };
}
