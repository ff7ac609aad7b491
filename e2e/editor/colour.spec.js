// Wide gamuts, dither and HEIC.
import { expect } from '@playwright/test';
import sharp from 'sharp';
import { crop, paint } from '../../src/testing/pictures.js';
import { difference, sameBytes } from '../../src/testing/reference.js';
import { HEIC_JOBS, numbersOf, wideGamutPng, WIDE } from './colours.js';
import { fixture, test } from './editor.js';
import { SOURCE } from './grain.js';

const untouched = (pixels) => crop(pixels, 150, 0, 150, 200);

test('a P3 picture is shown, blurred, copied and exported in P3, and the next one in sRGB', async ({
  editor,
  page,
  context,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const spaceOnScreen = () =>
    page.evaluate(
      () => document.querySelector('#canvas').getContext('2d').getContextAttributes().colorSpace,
    );
  await editor.hideSomething('wide.png', await wideGamutPng());
  await editor.drag([20, 120], [100, 180]);
  await editor.checkSolid();
  expect(await spaceOnScreen()).toBe('display-p3');
  expect(
    difference(untouched(await numbersOf((await editor.export()).bytes)), untouched(WIDE)).max,
  ).toBeLessThanOrEqual(1);
  for (const format of ['PNG', 'JPEG', 'WebP'])
    expect((await sharp((await editor.export(format)).bytes).metadata()).icc, format).toBeDefined();

  await editor.button('Copy').click();
  await expect(editor.note).toContainText('Copied');
  await editor.stage.press('Control+v');
  await expect(editor.name).toHaveText('image.png');
  expect(
    difference(untouched(await numbersOf((await editor.export()).bytes)), untouched(WIDE)).max,
  ).toBeLessThanOrEqual(1);

  const plain = await editor.hideSomething('plain.png');
  expect(await spaceOnScreen()).toBe('srgb');
  expect(sameBytes(untouched(plain), untouched(SOURCE))).toBe(true);
  await editor.button('100%').click();
  expect(sameBytes(untouched(await editor.view()), untouched(SOURCE))).toBe(true);
});

test(
  'new blurs dither until that is turned off, and those of older projects do not',
  { tag: '@long' },
  async ({ editor, page }) => {
    const reversals = ({ data }) =>
      data.filter((byte, at) => at % 1200 > 0 && at % 4 === 0 && byte < data[at - 4]).length;
    await editor.open(paint(300, 200, (x) => [10 + Math.floor(x / 75), 20, 30, 255]));
    await editor.type('Radius', 40);
    expect(reversals(await editor.export())).toBeGreaterThan(1000);
    await editor.advanced();
    await page.getByLabel('Dither').uncheck();
    expect(reversals(await editor.export())).toBe(0);
    for (const version of [1, 2]) {
      await editor.open(SOURCE);
      await editor.pick('project.json', fixture(`project-${version}.blur.json`));
      await expect(editor.name).toHaveText('Café.png');
      expect((await editor.blurs()).filter(({ dither }) => dither)).toEqual([]);
    }
  },
);

test('an export says that it drops 16 bits', { tag: '@long' }, async ({ editor }) => {
  await editor.open(
    await sharp(await wideGamutPng())
      .toColourspace('rgb16')
      .png()
      .toBuffer(),
  );
  await editor.export();
  await expect(editor.note).toContainText(/Exported.*drops all but 8 of this picture’s 16 bits/);
});

test.describe('HEIC', { tag: '@long' }, () => {
  test.skip(!process.env.TEST_IMAGES, 'Set TEST_IMAGES to the folder of test pictures');

  for (const [name, job] of Object.entries(HEIC_JOBS)) {
    test(`${name}, by a decoder that is loaded only then`, async ({ editor }) => {
      expect(await editor.loaded()).not.toContain('heic');
      await job(editor);
    });
  }

  test('a decoder that cannot be loaded is named, and the work stays', async ({
    editor,
    context,
  }) => {
    await context.route('**/heic-worker*', (route) => route.abort());
    await editor.pick(
      'photo.heic',
      Buffer.from('\0\0\0\x10ftypheic\0\0\0\0\0\0\0\x08mdat', 'latin1'),
    );
    await expect(editor.problem).toContainText('decoder for HEIC could not be loaded');
    await expect(editor.name).toHaveText('Harbour.jpg');
  });
});
