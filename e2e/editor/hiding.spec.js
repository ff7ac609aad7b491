// What is hidden becomes visible only by an act that is aimed at that very hide.
import { expect } from '@playwright/test';
import { busy } from '../../src/testing/pictures.js';
import { sameBytes } from '../../src/testing/reference.js';
import { expectFacesHidden, FACES, JOBS, street } from './crowd.js';
import { PHONE, test } from './editor.js';
import { blurredAt, SOURCE } from './grain.js';

const CENTRES = [50, 150, 250].map((x) => [x, 100]);

async function hideThree(editor) {
  await editor.open(SOURCE);
  await editor.add('Hide');
  for (const [x, y] of CENTRES) await editor.drag([x - 20, y - 20], [x + 20, y + 20]);
}

async function hiddenOfThree(editor) {
  const pixels = await editor.export();
  return CENTRES.map((centre) => blurredAt(pixels, ...centre));
}

for (const [pointer, device] of Object.entries({ mouse: {}, touch: PHONE })) {
  test.describe(`by ${pointer}`, { tag: pointer === 'touch' ? '@long' : [] }, () => {
    test.use(device);

    for (const [name, job] of Object.entries(JOBS))
      test(name, { tag: '@long' }, ({ editor }) => job(editor));

    test(
      'a box moves only after a click on it or on its row',
      { tag: '@long' },
      async ({ editor }) => {
        await hideThree(editor);
        const places = async () =>
          (await editor.blurs()).map(({ area }) => Math.round(area[0].y / 10));
        await editor.stage.press('ArrowDown');
        await editor.button('Fit').click();
        await editor.drag([250, 100], [280, 160]);
        expect(await places()).toEqual([8, 8, 8, 10]);
        await editor.drag([50, 100]);
        await editor.drag([50, 100], [50, 40]);
        await editor.choose('Hide 2');
        await editor.drag([150, 100], [150, 50]);
        expect(await places()).toEqual([2, 3, 8, 10]);

        await editor.page.keyboard.press('Escape');
        await editor.drag([150, 50], [160, 90]);
        await editor.drag([50, 40]);
        await editor.drag([100, 180]);
        await editor.drag([50, 40], [60, 90]);
        expect(await places()).toEqual([2, 3, 8, 10, 5, 4]);
      },
    );
  });
}

test('deleting selects nothing', { tag: '@long' }, async ({ editor, page }) => {
  await hideThree(editor);
  await editor.drag(CENTRES[1]);
  for (let press = 0; press < 3; press++) await page.keyboard.press('Delete');
  await editor.type('Radius', 0);
  expect(await hiddenOfThree(editor)).toEqual([true, false, true]);
  for (let step = 0; step < 2; step++) await editor.button('Undo').click();

  await editor.button('Delete Hide 1').dblclick();
  expect(await hiddenOfThree(editor)).toEqual([false, true, true]);
  await editor.button('Delete Hide 1').press('Enter');
  await page.keyboard.press('Enter');
  await page.keyboard.press('Delete');
  expect(await hiddenOfThree(editor)).toEqual([false, false, true]);
});

test(
  'after a reload, neither the slider nor Delete reaches a hide',
  { tag: '@long' },
  async ({ editor, page }) => {
    await hideThree(editor);
    const before = await editor.export();
    await editor.kept();
    await page.reload();
    await editor.settled();
    await editor.stage.press('Delete');
    await editor.slider.press('Home');
    expect(sameBytes(await editor.export(), before)).toBe(true);
  },
);

test('Escape in mid-drag takes the drag back', { tag: '@long' }, async ({ editor, page }) => {
  await hideThree(editor);
  await editor.drag(CENTRES[0]);
  await page.mouse.down();
  await page.mouse.move(...(await editor.onPage([50, 30])), { steps: 3 });
  await page.keyboard.press('Escape');
  await page.mouse.move(...(await editor.onPage([60, 30])));
  await page.mouse.up();
  expect(await hiddenOfThree(editor)).toEqual([true, true, true]);
  expect(await editor.blurs()).toHaveLength(3);
});

test(
  'a new hide keeps the solid colour of the last, also of a deleted one',
  { tag: '@long' },
  async ({ editor, page }) => {
    await hideThree(editor);
    await editor.checkSolid();
    await page.getByLabel('Colour', { exact: true }).fill('#204060');
    await editor.stage.press('Delete');
    await editor.add('Focus');
    await editor.add('Hide');
    await editor.choose('Brush');
    await editor.drag([20, 20]);
    await editor.drag([200, 20]);
    const solids = (await editor.blurs()).filter(({ solid }) => solid);
    expect(solids.map(({ colour }) => colour)).toEqual(['#204060', '#204060']);
  },
);

test(
  'dabs get radii that fit them, and strokes that fill a face one that fits the face',
  { tag: '@long' },
  async ({ editor }) => {
    await editor.open(await street());
    await editor.add('Hide');
    await editor.choose('Brush');
    await editor.type('Brush size', 70);
    for (const [left, top, right, bottom] of FACES)
      await editor.drag([(left + right) / 2, (top + bottom) / 2]);
    await expectFacesHidden(await editor.export());
    // A lone dab gets 14, and many of these overlap.
    for (const { radius } of await editor.blurs()) expect(radius[0]).toBeLessThan(2 * 14);

    await editor.type('Brush size', 40);
    await editor.drag([700, 400]);
    await expect(editor.field('Radius')).toHaveValue('8');
    for (let y = 320; y <= 500; y += 30) await editor.drag([100, y], [280, y]);
    expect(Number(await editor.field('Radius').inputValue())).toBeGreaterThanOrEqual(36);
  },
);

test(
  'the eraser acts on the hides under it, unless it is mending a subject',
  { tag: '@long' },
  async ({ editor }) => {
    await hideThree(editor);
    await editor.choose('Eraser');
    await editor.drag(CENTRES[0], CENTRES[1]);
    expect(await hiddenOfThree(editor)).toEqual([false, false, true]);
    expect((await editor.blurs()).map(({ area }) => area.length)).toEqual([2, 2, 1]);
    await editor.add('Background');
    await editor.choose('Eraser');
    await editor.drag(CENTRES[2]);
    expect(await hiddenOfThree(editor)).toEqual([false, false, true]);
  },
);

test(
  'the eraser and Delete do not outlast what they were meant for',
  { tag: '@long' },
  async ({ editor, page }) => {
    await hideThree(editor);
    await editor.choose('Eraser');
    await editor.drag([30, 80]);
    await page.keyboard.press('Backspace');
    await editor.type('Radius', 'x');
    await editor.dragOnPage(await editor.onPage([30, 80]));
    const parts = async () => (await editor.blurs()).map(({ area }) => area.length);
    expect(await parts()).toEqual([3, 1, 1]);

    await editor.add('Background');
    await editor.choose('Eraser');
    await editor.button('Undo').click();
    await editor.drag(CENTRES[1]);
    expect(await parts()).toEqual([3, 1, 1]);
  },
);

test(
  'the second half of a double click on a button does not reach the picture',
  { tag: '@long' },
  async ({ editor }) => {
    await editor.open(busy(400, 600, { cell: 5 }));
    await editor.add('Hide');
    await editor.choose('Brush');
    await editor.type('Radius', 'x');
    await editor.button('Dismiss').dblclick();
    expect((await editor.blurs())[0].area).toEqual([]);
  },
);

test(
  'a stroke does not join a hide that is too weak for it, and an export warns of that one',
  { tag: '@long' },
  async ({ editor }) => {
    await hideThree(editor);
    await editor.type('Radius', 1);
    await editor.choose('Brush');
    await editor.drag([180, 170], [250, 110]);
    expect((await editor.blurs()).map(({ radius }) => radius[0] > 5)).toEqual([
      true,
      true,
      false,
      true,
    ]);
    await editor.exportAnyway();
    await expect(editor.note).toContainText('One hide is only lightly blurred');
  },
);
