// Jobs for the real models, in any browser, on the public pictures and scenes made from them.
import { join } from 'node:path';
import { expect } from '@playwright/test';
import sharp from 'sharp';
import { crop, paint, pixelAt } from '../../src/testing/pictures.js';
import { difference } from '../../src/testing/reference.js';
import { decode, toPng } from '../support/png.js';
import { FACES, sharpnessIn, street } from './crowd.js';

export const photo = (path) => sharp(join(process.env.TEST_IMAGES, path));
export const astronaut = () => photo('people/astronaut.png');

/** In `people/astronaut.png`, model-labelled: the face, and points a few pixels either side of hair and shoulders. */
export const FACE = [178, 70, 272, 172];
const ON_HER = [[225, 130], [165, 75], [225, 28], [288, 85], [80, 265], [40, 345], [335, 262]]; // prettier-ignore
const BESIDE_HER = [[138, 70], [225, 4], [314, 85], [62, 240], [12, 320], [345, 228], [460, 60]]; // prettier-ignore

export const isHidden = (pixels, source, box) =>
  sharpnessIn(pixels, box) < 0.15 * sharpnessIn(source, box);

/** Her face, `side` pixels wide with some room around it, and where it lies in that. */
export async function portraitOf(side) {
  const scale = side / (FACE[2] - FACE[0]);
  const part = astronaut().extract({ left: 125, top: 10, width: 200, height: 220 });
  const input = await part
    .resize(Math.round(200 * scale))
    .png()
    .toBuffer();
  const at = (x, y) =>
    FACE.map((n, i) => Math.round((n - [125, 10][i % 2]) * scale + [x, y][i % 2]));
  return { input, at };
}

/** With a fine pattern, so that any blur shows. */
export const grained = (pixels) =>
  paint(pixels.width, pixels.height, (x, y) =>
    pixelAt(pixels, x, y).map((byte, c) =>
      c < 3 ? 4 + Math.round(0.96 * byte) + ((x ^ y) & 2 ? 4 : -4) : 255,
    ),
  );

export function isSharpAt(pixels, source, [x, y]) {
  const [ours, theirs] = [pixels, source].map((each) => crop(each, x - 1, y - 1, 3, 3));
  return difference(ours, theirs).mean < 1;
}

/** `user` has `open`, `add`, `find` and `export`, as `Editor` does. */
export const MODEL_JOBS = {
  async 'the faces of a street are found, and few false ones'(user) {
    await user.open(await street(), 'street');
    const note = await user.find('find-faces');
    expect(note).toMatch(/^Found \d+ faces\. It misses some, so look for the rest/);
    const pixels = await user.export();
    const source = await decode(await street());
    const hidden = FACES.filter((face) => isHidden(pixels, source, face)).length;
    expect(hidden).toBeGreaterThanOrEqual(15);
    expect(parseInt(note.slice(6)) - hidden).toBeLessThanOrEqual(2);
    const [ground, before] = [pixels, source].map((each) => crop(each, 0, 260, 800, 304));
    expect(difference(ground, before).max).toBeLessThanOrEqual(2);
    return pixels;
  },
  async 'a person stays sharp up to her hair and shoulders'(user) {
    const source = grained(await decode(await astronaut().resize(1024).png().toBuffer()));
    await user.open(await toPng(source), 'astronaut');
    await user.add('Background');
    expect(await user.find('select-person')).toContain('The person is selected');
    const pixels = await user.export();
    const isSharp = ([x, y]) => isSharpAt(pixels, source, [2 * x, 2 * y]);
    expect(
      ON_HER.filter((point) => !isSharp(point)),
      'blurred on her',
    ).toEqual([]);
    expect(BESIDE_HER.filter(isSharp), 'sharp beside her').toEqual([]);
    return { source, pixels };
  },
};
