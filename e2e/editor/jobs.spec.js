// Real jobs, done as a person would, and judged by the file that comes out.
import { expect } from '@playwright/test';
import { busy, crop, flat, paint, pixelAt } from '../../src/testing/pictures.js';
import { difference, sameBytes } from '../../src/testing/reference.js';
import { test } from './editor.js';
import { blurredAt, SOURCE } from './grain.js';

const inBox = (x, y) => x >= 60 && x < 160 && y >= 80 && y < 110;

/** Two of these differ only in the box, and there have the same mean colour. */
const withSecret = (phase, size = 1) =>
  paint(300, 200, (x, y) => {
    const ink = (Math.floor(x / size) + phase) % 2 ? 0 : 255;
    return inBox(x, y) ? [ink, ink, ink, 255] : pixelAt(SOURCE, x, y);
  });

const detailIn = (pixels, x, y) =>
  difference(crop(pixels, x - 10, y - 10, 20, 20), crop(pixels, x - 9, y - 10, 20, 20)).mean;

test(
  'boxed text is unreadable up to the rim, with the first radius and feather',
  { tag: '@long' },
  async ({ editor }) => {
    const exports = [];
    for (const phase of [0, 1]) {
      await editor.open(withSecret(phase, 2), `text ${phase}.png`);
      await editor.add('Hide');
      await editor.drag([59, 79], [161, 111]);
      exports.push(await editor.exportAsIs());
    }
    // What remains is the one stripe by which the two differ at either end.
    expect(difference(...exports).max).toBeLessThan(12);
    expect(detailIn(exports[0], 72, 92)).toBeLessThan(2);
  },
);

test('a solid colour leaves no trace, whatever else blurs around it', async ({ editor, page }) => {
  const exports = [];
  for (const phase of [0, 1]) {
    await editor.open(withSecret(phase, 500), `secret ${phase}.png`);
    await editor.add('Whole picture');
    await editor.type('Radius', 20);
    await editor.add('Hide');
    await editor.drag([150, 60], [220, 130]);
    await editor.drag([60, 80], [160, 110]);
    await expect(page.getByText('blurred text can often be recovered')).toBeVisible();
    await page.getByLabel('Solid colour').check();
    await page.getByLabel('Colour', { exact: true }).fill('#204060');
    await editor.choose('Whole picture');
    exports.push([await editor.view(), await editor.exportAsIs()]);
  }
  for (const way of [0, 1]) expect(sameBytes(exports[0][way], exports[1][way])).toBe(true);
  expect(
    difference(crop(exports[0][1], 60, 80, 100, 30), flat(100, 30, [32, 64, 96, 255])).max,
  ).toBe(0);
});

test(
  'two faces get radii by their sizes, and each keeps its own',
  { tag: '@long' },
  async ({ editor }) => {
    await editor.open(SOURCE);
    await editor.add('Hide');
    await editor.drag([20, 20], [60, 60]);
    await expect(editor.field('Radius')).toHaveValue('8');
    await editor.drag([140, 40], [280, 180]);
    await expect(editor.field('Radius')).toHaveValue('28');
    await editor.drag([40, 40]);
    await editor.type('Radius', 1);
    const pixels = await editor.exportAsIs();
    expect(detailIn(pixels, 40, 40)).toBeGreaterThan(5);
    expect(detailIn(pixels, 210, 110)).toBeLessThan(1);
    await editor.switchOf('Hide 2').uncheck();
    expect(blurredAt(await editor.exportAsIs(), 210, 110)).toBe(false);
    await editor.button('Delete Hide 1').click();
    await editor.switchOf('Hide').check();
    const rest = await editor.exportAsIs();
    expect([blurredAt(rest, 40, 40), blurredAt(rest, 210, 110)]).toEqual([false, true]);
  },
);

test(
  'no tool changes the picture, and nothing in the list uncovers a hidden area',
  { tag: '@long' },
  async ({ editor }) => {
    await editor.open(SOURCE);
    await editor.add('Hide');
    await editor.drag([100, 80], [200, 130]);
    const hidden = await editor.exportAsIs();
    for (const tool of ['Ellipse', 'Brush', 'Eraser']) await editor.choose(tool);
    await editor.add('Hide');
    await editor.add('Background');
    for (const tool of ['Rectangle', 'Brush', 'Lasso']) await editor.choose(tool);
    expect(sameBytes(await editor.exportAsIs(), hidden)).toBe(true);

    // The plate lies in the subject, and in the sharp band.
    await editor.drag([60, 50], [240, 50], [240, 160], [60, 160]);
    await editor.add('Focus');
    const all = await editor.exportAsIs();
    expect(sameBytes(crop(all, 100, 82, 100, 46), crop(hidden, 100, 82, 100, 46))).toBe(true);
    expect([blurredAt(all, 80, 105), blurredAt(all, 20, 105), blurredAt(all, 80, 56)]).toEqual([
      false,
      true,
      true,
    ]);
  },
);

test('a subject is outlined, mended and left without a halo, and only a thin line shows its edge', async ({
  editor,
  page,
}) => {
  const inSubject = (x, y) => x >= 110 && x < 190 && y >= 60 && y < 140;
  const source = paint(300, 200, (x, y) =>
    inSubject(x, y) ? [255, 0, 0, 255] : [0, 255 * (x & 1), 255, 255],
  );
  await editor.open(source);
  await editor.add('Background');
  await editor.type('Radius', 30);
  // The lasso misses the subject's right side and takes in too much on its left.
  await editor.drag([60, 56], [170, 56], [170, 144], [60, 144]);
  await editor.choose('Brush');
  await editor.type('Brush size', 36);
  await editor.drag([178, 60], [178, 140]);
  await editor.choose('Eraser');
  await editor.drag([72, 50], [72, 150], [86, 150], [86, 50]);
  const hovered = await editor.view();
  await page.mouse.move(0, 0);
  // Along the middle row, between the eraser's ring and the picture's right side.
  const marked = async () => {
    const plain = await editor.view();
    const y = hovered.height >> 1;
    const columns = Array.from({ length: plain.width }, (_, x) => x).slice(0.45 * plain.width);
    return columns.filter((x) => `${pixelAt(plain, x, y)}` !== `${pixelAt(hovered, x, y)}`).length;
  };
  await expect.poll(marked).toBeGreaterThan(0);
  expect(await marked()).toBeLessThan(4);
  const pixels = await editor.exportAsIs();
  expect(pixels.data.every((byte, at) => at % 4 || byte === source.data[at])).toBe(true);
  for (const x of [80, 210]) expect(detailIn(pixels, x, 100)).toBeLessThan(1);
});

test('first radii follow the size of the picture', { tag: '@long' }, async ({ editor }) => {
  await editor.open(busy(3000, 2000));
  for (const [kind, radius] of [
    ['Whole picture', '20'],
    ['Background', '24'],
    ['Focus', '16'],
  ]) {
    await editor.add(kind);
    await expect(editor.field('Radius')).toHaveValue(radius);
  }
});
