import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { readHeader } from './formats.js';
import { heicAfterThumbnail, tiledHeic } from './heic-samples.js';
import { gamutOfProfile, profileOf } from './profile.js';
import * as samples from './samples.js';

const { BMP, changed, encoded, gifWithFramesAt, icoOf, inJxlContainer, join, jxl } = samples;
const bufferOf = (bytes) => Uint8Array.from(bytes).buffer;
const headerOf = (bytes) => readHeader(bufferOf(bytes));

const PNG = await encoded('png');
const withP3 = (format) => sharp(PNG).withIccProfile('p3').toFormat(format).toBuffer();

const FILES = [
  ['PNG', 'PNG', PNG, 48, 32],
  ['PNG with a profile', 'PNG', await withP3('png'), 48, 32],
  ['JPEG with a profile', 'JPEG', await withP3('jpeg'), 48, 32],
  ['progressive JPEG', 'JPEG', await encoded('jpeg', { progressive: true }), 48, 32],
  ['GIF', 'GIF', await encoded('gif'), 48, 32],
  ['GIF with frames off its screen', 'GIF', gifWithFramesAt(9, 500), 10, 1],
  ['WebP with a profile', 'WebP', await withP3('webp'), 48, 32],
  ['lossless WebP', 'WebP', await encoded('webp', { lossless: true }), 48, 32],
  ['AVIF', 'AVIF', await encoded('avif'), 48, 32],
  ['HEIC in tiles', 'HEIC', tiledHeic(), 128, 128],
  ['BMP', 'BMP', BMP, 2, 4],
  ['ICO', 'ICO', icoOf(PNG), 48, 32],
  ['JPEG XL', 'JPEG XL', samples.ANIMATED_JXL, 24, 10],
  ['JPEG XL in a container', 'JPEG XL', inJxlContainer(jxl({ primaries: 9 })), 24, 10],
];

test.each(FILES)('%s: the header gives its format and size', (_, format, bytes, width, height) => {
  expect(headerOf(bytes)).toMatchObject({ format, width, height, pixels: 'whole' });
});

test.each(FILES)('%s: cut and mutated, it is read to an answer', async (_, __, bytes) => {
  const place = fc.oneof(fc.nat(Math.min(80, bytes.length - 1)), fc.nat(bytes.length - 1));
  const patch = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc.constantFrom([0, 0, 0, 0], [0, 0, 0, 1], [255, 255, 255, 255]),
  );
  const patches = fc.array(fc.tuple(place, patch), { maxLength: 4 });
  const property = fc.asyncProperty(patches, fc.option(place, { freq: 2 }), async (all, end) => {
    const mutated = changed(join(bytes, [0, 0, 0]), (copy) => {
      for (const [at, values] of all) copy.set(values, at);
    }).subarray(0, end ?? bytes.length);
    const header = headerOf(mutated);
    expect([undefined, 'whole', 'unsure', 'cut']).toContain(header?.pixels);
    // No length in the file can make the mending allocate more than a few bytes.
    expect(new Blob(header?.mended ?? []).size).toBeLessThanOrEqual(mutated.length + 16);
    expect(['srgb', 'p3', 'wider']).toContain(gamutOfProfile(await profileOf(headerOf(mutated))));
  });
  await fc.assert(property, { seed: 2026, numRuns: 300 });
});

test('a PNG that lacks only its last chunk or checksum is mended to the very file', async () => {
  for (let lacking = 5; lacking <= 16; lacking++) {
    const { mended } = headerOf(PNG.subarray(0, -lacking));
    expect(Buffer.from(await new Blob(mended).arrayBuffer())).toEqual(PNG);
  }
});

test.each(['jpeg', 'png', 'webp', 'avif', 'tiff'])(
  'the reader of %s gives its ICC profile',
  async (format) => {
    const file = await sharp(PNG).withIccProfile('p3').toFormat(format).toBuffer();
    const profile = await profileOf(headerOf(file));
    expect(Buffer.from(profile)).toEqual((await sharp(file).metadata()).icc);
    expect(gamutOfProfile(profile)).toBe('p3');
    for (let length = 0; length < 200; length++)
      expect(gamutOfProfile(profile.subarray(0, length))).toBe('srgb');
  },
);

test('a JPEG’s profile is found in pieces after long notes, and a thumbnail’s is not taken for it', async () => {
  const plain = await encoded('jpeg');
  const wide = await sharp(PNG).withIccProfile('p3').jpeg().toBuffer();
  const { icc } = await sharp(wide).metadata();
  const segment = (marker, data) =>
    join([0xff, marker, (data.length + 2) >> 8, (data.length + 2) & 255], data);
  const withSegments = (...segments) =>
    headerOf(join(plain.subarray(0, 2), ...segments, plain.subarray(2)));
  const pieces = [icc.subarray(0, 99), icc.subarray(99)].map((piece, n) =>
    segment(0xe2, join('ICC_PROFILE\0', [n + 1, 2], piece)),
  );
  const notes = Array(5).fill(segment(0xe1, Buffer.alloc(65_000)));
  expect(Buffer.from(withSegments(...notes, ...pieces.reverse()).colour)).toEqual(icc);
  expect(withSegments(segment(0xe1, wide)).colour).toBeUndefined();
});

test('a HEIC lacks tiles wherever its data is cut off or turns to zeros', () => {
  const whole = tiledHeic();
  expect(headerOf(whole).lacksTiles).toBe(false);
  for (let length = whole.indexOf('mdat') + 4; length < whole.length; length++) {
    expect(headerOf(whole.subarray(0, length)).lacksTiles).toBe(true);
    expect(headerOf(Buffer.from(whole).fill(0, length)).lacksTiles).toBe(true);
  }
});

test('the colours of a HEIC are those of its primary item', () => {
  expect(headerOf(heicAfterThumbnail(12, 1))).toMatchObject({ gamut: 'srgb' });
  expect(headerOf(heicAfterThumbnail(1, 12))).toMatchObject({ gamut: 'p3' });
});
