import { expect } from '@playwright/test';
import { crop, paint, pixelAt } from '../../src/testing/pictures.js';
import {
  BOUNDS,
  difference,
  largestError,
  referenceBlur,
  sameBytes,
} from '../../src/testing/reference.js';
import { test } from './editor.js';
import { blurredAt, SOURCE } from './grain.js';

const expectGaussian = (pixels, options, bound = BOUNDS.fast) =>
  expect(largestError(pixels, referenceBlur(SOURCE, options))).toBeLessThan(bound);

test('it starts with its sample, and dragging the slider blurs it in workers, as one step', async ({
  editor,
  page,
}) => {
  const start = await editor.view();
  expect(new Set(start.data).size).toBeGreaterThan(200);
  const { x, y, width, height } = await editor.slider.boundingBox();
  await editor.stage.focus();
  await page.mouse.move(x + 0.2 * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 0.6 * width, y + height / 2, { steps: 20 });
  expect(
    difference(await editor.view(), start).mean,
    'before the button is released',
  ).toBeGreaterThan(5);
  await page.mouse.up();
  expect(page.workers().length).toBeGreaterThan(0);
  const dragged = await editor.field('Radius').inputValue();

  await page.keyboard.press('Control+z');
  await expect(editor.field('Radius')).toHaveValue('0');
  await expect(editor.button('Undo')).toBeDisabled();
  expect(difference(await editor.view(), start).max).toBe(0);
  await page.keyboard.press('Control+Shift+z');
  await expect(editor.field('Radius')).toHaveValue(dragged);
});

test(
  'the slider has fine steps at the low end, and reaches 2000',
  { tag: '@long' },
  async ({ editor }) => {
    for (const [key, value] of [
      ['Home', '0'],
      ['ArrowRight', '0.05'],
      ['ArrowRight', '0.09'],
      ['End', '2000'],
    ]) {
      await editor.slider.press(key);
      await expect(editor.field('Radius')).toHaveValue(value);
    }
  },
);

test(
  'the number field takes a decimal comma, and refuses what is no radius',
  { tag: '@long' },
  async ({ editor }) => {
    await editor.open(SOURCE);
    await editor.type('Radius', '2,5');
    for (const bad of ['abc', '-1', '2001', '1,000.5', '']) {
      await editor.type('Radius', bad);
      await expect(editor.problem).toContainText(`from 0 to 2000, not “${bad}”`);
    }
    await editor.button('Export').click();
    await expect(editor.field('Radius')).toHaveValue('2.5');
    expectGaussian(await editor.export(), { radius: 2.5 });
  },
);

test(
  'separate radii, edge, precision and linear light reach the export',
  { tag: '@long' },
  async ({ editor, page }) => {
    await editor.open(SOURCE);
    await editor.advanced();
    await page.getByLabel('Link horizontal and vertical').uncheck();
    await editor.type('Radius', 9);
    await editor.type('Radius, vertical', 1);
    await page.getByLabel('Dither').uncheck();
    await page.getByLabel('Edge').selectOption('Wrap');
    await page.getByLabel('Precision').selectOption('Precise');
    expectGaussian(await editor.export(), { radius: [9, 1], edge: 'wrap' }, BOUNDS.precise);
    await page.getByLabel('Linear light').check();
    await page.getByLabel('Link horizontal and vertical').check();
    expectGaussian(
      await editor.export(),
      { radius: 9, edge: 'wrap', linearLight: true },
      BOUNDS.linearLight,
    );
  },
);

test(
  'a region is drawn, moved, resized, turned and deleted, and no handle is exported',
  { tag: '@long' },
  async ({ editor, page }) => {
    await editor.open(SOURCE);
    await editor.add('Hide');
    await editor.type('Radius', 5);
    await editor.type('Feather', 0);
    await editor.drag([20, 80], [120, 120]);
    const drawn = await editor.exportAsIs();
    const inside = (x, y) => x >= 18 && x <= 121 && y >= 78 && y <= 121;
    expect(
      sameBytes(
        paint(300, 200, (x, y) => pixelAt(inside(x, y) ? SOURCE : drawn, x, y)),
        SOURCE,
      ),
    ).toBe(true);
    const exact = { ...SOURCE, data: referenceBlur(SOURCE, { radius: 5 }) };
    expect(
      difference(crop(drawn, 22, 82, 96, 36), crop(exact, 22, 82, 96, 36)).max,
    ).toBeLessThanOrEqual(BOUNDS.fast);

    await editor.drag([70, 100]);
    await editor.drag([70, 100], [200, 100]);
    await editor.drag([250, 100], [270, 100]);
    const moved = await editor.exportAsIs();
    expect([
      blurredAt(moved, 70, 100),
      blurredAt(moved, 155, 100),
      blurredAt(moved, 263, 100),
    ]).toEqual([false, true, true]);

    // Fabric's handle for turning is 40 screen pixels above the top.
    const [x, y] = await editor.onPage([210, 80]);
    await page.mouse.move(x, y - 40);
    await page.mouse.down();
    await page.mouse.move(...(await editor.onPage([290, 100])), { steps: 5 });
    await page.mouse.up();
    const turned = await editor.exportAsIs();
    expect([blurredAt(turned, 210, 50), blurredAt(turned, 160, 100)]).toEqual([true, false]);

    await editor.stage.press('Delete');
    expect(sameBytes(await editor.exportAsIs(), SOURCE)).toBe(true);
    for (let step = 0; step < 4; step++) await editor.button('Undo').click();
    expect(sameBytes(await editor.exportAsIs(), drawn)).toBe(true);
  },
);

test('an ellipse blurs live while it is drawn', { tag: '@long' }, async ({ editor, page }) => {
  await editor.open(SOURCE);
  await editor.add('Hide');
  await editor.choose('Ellipse');
  const sharp = await editor.view();
  await page.mouse.move(...(await editor.onPage([50, 40])));
  await page.mouse.down();
  await page.mouse.move(...(await editor.onPage([250, 160])), { steps: 5 });
  expect(difference(await editor.view(), sharp).mean).toBeGreaterThan(10);
  await page.mouse.up();
  const pixels = await editor.export();
  expect([blurredAt(pixels, 150, 100), blurredAt(pixels, 56, 46)]).toEqual([true, false]);
});

test('the brush blurs along its path, one step a stroke, and the eraser mends it', async ({
  editor,
}) => {
  await editor.open(SOURCE);
  await editor.add('Hide');
  await editor.drag([250, 10], [290, 40]);
  await editor.choose('Brush');
  await editor.type('Brush size', 16);
  await editor.drag([20, 20], [100, 100], [200, 100]);
  await editor.drag([40, 170]);
  const points = [
    [270, 25],
    [60, 60],
    [150, 100],
    [40, 170],
    [150, 125],
  ];
  const blurred = async () =>
    editor.export().then((pixels) => points.map((point) => blurredAt(pixels, ...point)));
  expect(await blurred()).toEqual([true, true, true, true, false]);
  await editor.button('Undo').click();
  expect(await blurred()).toEqual([true, true, true, false, false]);
  await editor.choose('Eraser');
  await editor.drag([150, 80], [150, 120]);
  expect(await blurred()).toEqual([true, true, false, false, false]);
});

test('focus follows its handles', async ({ editor }) => {
  await editor.open(SOURCE);
  await editor.add('Focus');
  await editor.type('Radius', 6);
  const band = await editor.export();
  expect([blurredAt(band, 10, 105), blurredAt(band, 150, 30)]).toEqual([false, true]);
  await editor.drag([150, 180], [150, 160]);
  await expect(editor.field('Falloff')).toHaveValue('30');
  // Far from the handles.
  await editor.drag([15, 105], [15, 45]);
  await editor.choose('Ellipse');
  const radial = await editor.export();
  expect([
    blurredAt(radial, 150, 45),
    blurredAt(radial, 10, 45),
    blurredAt(radial, 150, 115),
  ]).toEqual([false, true, true]);
});

test('zoom, pan, fit and 100%', { tag: '@long' }, async ({ editor, page }) => {
  await editor.open(SOURCE);
  await editor.type('Radius', 6);
  const place = () => page.locator('#checkerboard').boundingBox();
  const fitted = await place();
  await editor.stage.press('1');
  expectGaussian(await editor.view(), { radius: 6 });
  const before = await place();
  await page.keyboard.down('Space');
  await editor.drag([100, 100], [140, 130]);
  await page.keyboard.up('Space');
  expect(await place()).toEqual({ ...before, x: before.x + 40, y: before.y + 30 });
  await page.mouse.wheel(0, -350);
  await expect(page.locator('#zoom')).toHaveText('200%');
  await page.keyboard.press('-');
  await expect(page.locator('#zoom')).toHaveText('141%');
  await page.keyboard.press('0');
  expect(await place()).toEqual(fitted);
});

test(
  'the split shows before and after, and stays out of the export',
  { tag: '@long' },
  async ({ editor, page }) => {
    await editor.open(SOURCE);
    await editor.type('Radius', 6);
    await editor.button('100%').click();
    const after = await editor.view();
    await editor.button('Compare').click();
    const split = await editor.view();
    expect(sameBytes(crop(split, 0, 0, 130, 200), crop(SOURCE, 0, 0, 130, 200))).toBe(true);
    expect(sameBytes(crop(split, 170, 0, 130, 200), crop(after, 170, 0, 130, 200))).toBe(true);
    await editor.drag([150, 50], [280, 50]);
    expect(blurredAt(await editor.view(), 250, 100)).toBe(false);
    await page.getByRole('slider', { name: 'Divider' }).press('End');
    expectGaussian(await editor.export(), { radius: 6 });
  },
);
