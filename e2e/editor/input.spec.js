// Fingers, keyboards of other layouts, and screens that change.
import { expect } from '@playwright/test';
import { PHONE, test } from './editor.js';
import { FOUND, openFaces } from './faces.js';
import { SOURCE } from './grain.js';

const LONG = { tag: '@long' };

async function centreOf(control) {
  await control.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await control.boundingBox();
  return [x + width / 2, y + height / 2];
}

test.describe('on a phone', LONG, () => {
  test.use(PHONE);

  test('a finger that scrolls from a slider leaves it alone, and one that slides or taps moves it', async ({
    editor,
    page,
  }) => {
    await openFaces(editor);
    await page.getByLabel('File format').selectOption('JPEG');
    await editor.drag(FOUND[0]);
    const scrolled = () => page.locator('#panel').evaluate(({ scrollTop }) => scrollTop);
    for (const [slider, way] of [
      [editor.slider, -1],
      [page.getByLabel('Export quality'), 1],
    ]) {
      const [x, y] = await centreOf(slider);
      const before = [await slider.inputValue(), await editor.blurs(), await scrolled()];
      await editor.dragOnPage(...[0, 1, 2, 3, 4, 5].map((n) => [x - 40 + 2 * n, y + way * 12 * n]));
      await expect.poll(scrolled).not.toBe(before[2]);
      await page.waitForTimeout(600);
      expect([await slider.inputValue(), await editor.blurs()]).toEqual(before.slice(0, 2));
    }
    const radius = async () => (await editor.blurs())[0].radius[0];
    const [x, y] = await centreOf(editor.slider);
    await editor.dragOnPage(...[0, 1, 2, 3].map((n) => [x + 15 * n, y + n]));
    expect(await radius()).toBeGreaterThan(100);
    await editor.dragOnPage([x - 50, y]);
    expect(await radius()).toBeLessThan(20);
    for (let step = 0; step < 2; step++) await editor.button('Undo').click();
    expect(await radius()).toBe(17);
  });

  test('a tap that slides selects, and neither draws nor moves', async ({ editor }) => {
    await openFaces(editor);
    const before = await editor.blurs();
    const [x, y] = await editor.onPage(FOUND[1]);
    for (let tap = 0; tap < 2; tap++)
      await editor.dragOnPage([x, y], [x + 3, y + 2], [x + 6, y + 4]);
    await expect(editor.page.getByRole('radio', { name: 'Face 2' })).toBeChecked();
    expect(await editor.blurs()).toEqual(before);
  });

  test('at 320 pixels the page fits, and a notice neither covers nor moves the picture', async ({
    editor,
    page,
  }) => {
    await page.setViewportSize({ width: 320, height: 640 });
    await editor.openMany([
      ['a.png', SOURCE],
      ['b.png', SOURCE],
    ]);
    const stage = await editor.stage.boundingBox();
    await editor.type('Radius', 'x');
    expect((await editor.problem.boundingBox()).y).toBeGreaterThan(stage.y + stage.height);
    expect(await editor.stage.boundingBox()).toEqual(stage);
    expect(await page.evaluate('[innerWidth, document.documentElement.scrollWidth]')).toEqual([
      320, 320,
    ]);
    for (const name of [
      'Undo',
      'Recent',
      'Compare',
      'Zoom out',
      'Take out of the set',
      'Export all',
      'Export',
    ])
      await expect(editor.button(name)).toBeInViewport({ ratio: 1 });
  });
});

test(
  'shortcuts work on a Cyrillic layout, and Ctrl+Insert copies',
  LONG,
  async ({ editor, page, context }) => {
    await context.grantPermissions(['clipboard-read', 'clipboard-write']);
    const session = await context.newCDPSession(page);
    const press = (key, code) =>
      session.send('Input.dispatchKeyEvent', { type: 'keyDown', key, code, modifiers: 2 });
    await editor.hideSomething('picture.png');
    await press('я', 'KeyZ');
    expect((await editor.blurs())[0].area).toEqual([]);
    for (const copy of [() => press('с', 'KeyC'), () => page.keyboard.press('Control+Insert')]) {
      await copy();
      await expect(editor.note).toContainText('Copied');
      await editor.button('Dismiss').click();
    }
  },
);

test(
  'Delete works after a click on a row, and "Solid colour" after undo and redo',
  LONG,
  async ({ editor, page }) => {
    await editor.open(SOURCE);
    await editor.drag([20, 20], [120, 90]);
    for (const name of ['Undo', 'Redo']) await editor.button(name).click();
    await editor.checkSolid();
    expect(await editor.blurs()).toMatchObject([{ solid: true, area: [{ type: 'rect' }] }]);
    await editor.choose('Hide');
    await page.keyboard.press('Delete');
    expect(await editor.blurs()).toEqual([]);
  },
);

test('the canvas follows the pixel ratio', LONG, async ({ editor, page, context }) => {
  await editor.open(SOURCE);
  const session = await context.newCDPSession(page);
  const metrics = { width: 640, height: 720, deviceScaleFactor: 2, mobile: false };
  await session.send('Emulation.setDeviceMetricsOverride', metrics);
  await expect
    .poll(() => page.locator('#canvas').evaluate((canvas) => canvas.width / canvas.clientWidth))
    .toBe(2);
  await editor.button('100%').click();
  expect((await page.locator('#checkerboard').boundingBox()).width).toBe(SOURCE.width / 2);
});
