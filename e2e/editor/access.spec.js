import { createRequire } from 'node:module';
import { expect } from '@playwright/test';
import { decode, toPng } from '../support/png.js';
import { PHONE, test } from './editor.js';
import { blurredAt, SOURCE } from './grain.js';

async function expectAccessible(editor) {
  const { page } = editor;
  await page.addScriptTag({ path: createRequire(import.meta.url).resolve('axe-core') });
  const violations = () =>
    page.evaluate(async () =>
      (await window.axe.run()).violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
    );
  await editor.button('Compare').click();
  await editor.advanced();
  await page.getByLabel('Link horizontal and vertical').uncheck();
  await editor.type('Radius', 'x');
  await page.getByLabel('File format').selectOption('JPEG');
  for (const kind of ['Background', 'Focus', 'Whole picture', 'Hide']) {
    await editor.add(kind);
    expect(await violations(), kind).toEqual([]);
  }
  await page.getByLabel('Solid colour').check();
  expect(await violations(), 'with a solid colour').toEqual([]);
  await editor.button('Recent').click();
  await expect(page.locator('#recent-list img[src]')).toBeVisible();
  expect(await violations(), 'with the recent pictures').toEqual([]);
  await editor.button('Close').click();
  await page.route(/\.tflite$/, () => undefined);
  await editor.button('Find faces').click();
  expect(await violations(), 'while a model loads').toEqual([]);
  await editor.button('Cancel').click();
  await page.evaluate(() => (HTMLCanvasElement.prototype.toBlob = () => undefined));
  await editor.button('Export').click();
  expect(await violations(), 'while exporting').toEqual([]);
}

test('axe finds no violation with any kind of blur', { tag: '@long' }, ({ editor }) =>
  expectAccessible(editor),
);

test('it works wholly by keyboard', { tag: '@long' }, async ({ editor, page }) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  async function tabTo(locator) {
    for (
      let tabs = 0;
      tabs < 50 && !(await locator.evaluate((element) => element.matches(':focus')));
      tabs++
    )
      await press('Tab');
    await expect(locator).toBeFocused();
  }
  const exported = async (...answer) =>
    decode((await editor.download(() => press('Control+e', ...answer))).bytes);
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    tabTo(editor.slider).then(() => press('Control+o')),
  ]);
  await chooser.setFiles({ name: 'keys.png', mimeType: 'image/png', buffer: await toPng(SOURCE) });
  await expect(page.locator('#name')).toHaveText('keys.png');

  await tabTo(editor.button('Hide'));
  await press('Enter');
  await tabTo(editor.button('Place one in the middle'));
  await press('Enter', ...Array(30).fill('ArrowLeft'), 'Shift+ArrowUp', ']');
  const region = await exported();
  expect([blurredAt(region, 65, 100), blurredAt(region, 150, 100)]).toEqual([true, false]);
  await tabTo(editor.button('Delete Hide'));
  await press('Enter');

  await tabTo(editor.button('Hide'));
  await press('Enter');
  await tabTo(page.getByRole('radio', { name: 'Rectangle' }));
  await press('ArrowRight', 'ArrowRight');
  await tabTo(editor.stage);
  await page.keyboard.down('Shift');
  await press(...Array(20).fill('ArrowRight'));
  await page.keyboard.up('Shift');
  const stroke = await exported();
  expect([
    blurredAt(stroke, 65, 100),
    blurredAt(stroke, 155, 100),
    blurredAt(stroke, 195, 100),
  ]).toEqual([false, true, true]);

  await tabTo(editor.switchOf('Hide'));
  await press('Space');
  await tabTo(editor.button('Focus'));
  await press('Enter');
  await tabTo(editor.stage);
  await press(...Array(18).fill(']'));
  // The hide is off, so the editor asks. "Export anyway" comes after the safe answer.
  const upright = await exported('Tab', 'Enter');
  expect([blurredAt(upright, 150, 10), blurredAt(upright, 10, 100)]).toEqual([false, true]);
});

test.describe('on a phone', () => {
  test.use(PHONE);

  test('axe finds no violation', ({ editor }) => expectAccessible(editor));

  test(
    'everything fits, one finger draws, and two zoom without drawing',
    { tag: '@long' },
    async ({ editor, page }) => {
      await editor.open(SOURCE, `${'a long name '.repeat(9)}.png`);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
      for (const control of [editor.button('Export'), editor.slider, editor.button('Compare')])
        await expect(control).toBeInViewport({ ratio: 1 });
      const session = await page.context().newCDPSession(page);
      async function swipe(...fingers) {
        const paths = await Promise.all(
          fingers.map((ends) => Promise.all(ends.map((point) => editor.onPage(point)))),
        );
        const at = (t) =>
          paths.map(([[x, y], [farX, farY]], id) => ({
            id,
            x: x + t * (farX - x),
            y: y + t * (farY - y),
          }));
        const touch = (type, touchPoints) =>
          session.send('Input.dispatchTouchEvent', { type, touchPoints });
        await touch('touchStart', at(0));
        for (const t of [0.25, 0.5, 0.75, 1]) await touch('touchMove', at(t));
        await touch('touchEnd', []);
      }
      for (const kind of ['Focus', 'Whole picture', 'Hide']) await editor.button(kind).tap();
      for (const name of ['Focus', 'Whole picture']) await editor.switchOf(name).tap();
      await editor.choose('Hide');
      for (const control of [
        editor.button('Hide'),
        editor.slider,
        page.getByRole('radio', { name: 'Eraser' }),
      ])
        await expect(control).toBeInViewport({ ratio: 1 });
      expect(await page.locator('#panel').evaluate((panel) => panel.scrollTop)).toBe(0);
      // 30 pixels on the screen.
      await swipe([
        [57.5, 57.5],
        [82.5, 82.5],
      ]);
      await editor.drag([70, 70]);
      await swipe([
        [70, 70],
        [220, 70],
      ]);
      await page.getByRole('radio', { name: 'Brush' }).tap();
      await swipe([
        [20, 170],
        [280, 170],
      ]);
      const zoom = async () => parseInt(await page.locator('#zoom').textContent());
      const before = await zoom();
      await swipe(
        [
          [60, 60],
          [30, 60],
        ],
        [
          [120, 60],
          [150, 60],
        ],
      );
      expect((await zoom()) / before).toBeCloseTo(2, 1);
      const pixels = await editor.export();
      expect([
        blurredAt(pixels, 220, 70),
        blurredAt(pixels, 150, 170),
        blurredAt(pixels, 60, 60),
      ]).toEqual([true, true, false]);
      expect((await editor.project()).edit.blurs[2].area[0].width).toBeCloseTo(25, 0);
    },
  );
});
