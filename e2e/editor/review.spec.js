// One review on every way out.
import { expect } from '@playwright/test';
import { busy } from '../../src/testing/pictures.js';
import { sameBytes } from '../../src/testing/reference.js';
import { decode } from '../support/png.js';
import { PHONE, test } from './editor.js';
import { FOUND, openFaces, projectWithFaces } from './faces.js';
import { blurredAt, SOURCE } from './grain.js';

const LONG = { tag: '@long' };

const hiddenFaces = (pixels) => FOUND.map((centre) => blurredAt(pixels, ...centre));

function allowSharing() {
  navigator.canShare = () => true;
  navigator.share = async () => (window.shared = true);
}

test('a found face whose hide is gone is asked about, led to, and mended', async ({
  editor,
  page,
}) => {
  await openFaces(editor);
  await editor.button('Delete Face 3').click();
  await editor.kept();
  await page.reload();
  await editor.settled();
  await editor.button('Export').click();
  await expect(editor.question).toContainText('A found face shows');
  const fitted = await editor.onPage(FOUND[2]);
  await editor.button('Show: A found face').click();
  // The face is in the middle now, so a drag around the middle hides it.
  const { x, y, width, height } = await editor.stage.boundingBox();
  const left = x + width / 2 - 130;
  const top = y + height / 2 - 130;
  expect(fitted[0] - (x + width / 2)).toBeGreaterThan(100);
  await editor.dragOnPage([left, top], [left + 260, top + 260]);
  await editor.export();
  await editor.button('Undo').click();
  await editor.button('Fit').click();
  expect(hiddenFaces(await editor.export('PNG', 'Mend it and go on'))).toEqual([true, true, true]);
  await editor.export();
});

test(
  'each way out names its act, and writes nothing unasked',
  LONG,
  async ({ editor, page, context }) => {
    await context.grantPermissions(['clipboard-read', 'clipboard-write']);
    await page.addInitScript(allowSharing);
    await page.reload();
    await openFaces(editor);
    await editor.drag(FOUND[2]);
    await editor.drag(FOUND[2], [260, 40]);
    for (const [act, done] of Object.entries({
      Copy: 'Copied',
      Share: 'Shared',
      Export: 'Exported',
    })) {
      await editor.button(act).click();
      await editor.button('Cancel').click();
      await expect(editor.note).not.toContainText(done);
      await editor.button(act).click();
      await editor.button(`${act} anyway`).click();
      await expect(editor.note).toContainText(new RegExp(`${done}.*One found face is not hidden`));
    }
  },
);

test(
  'a false find is dismissed in one step, also for the saved project',
  LONG,
  async ({ editor }) => {
    await openFaces(editor);
    await editor.drag(FOUND[0]);
    await editor.button('Not a face').click();
    await editor.button('Delete Face 2').click();
    expect(hiddenFaces(await editor.export('PNG', 'Not a face: A found face'))).toEqual([
      false,
      true,
      false,
    ]);
    const project = await editor.project();
    await editor.open(SOURCE);
    await editor.open(Buffer.from(JSON.stringify({ ...project, name: 'again' })), 'again');
    await editor.export();
  },
);

test(
  'a stroke over a neighbour stays when the face that it touches is kept',
  LONG,
  async ({ editor }) => {
    await openFaces(editor);
    await editor.drag(FOUND[0]);
    await editor.choose('Brush');
    await editor.drag([40, 100], [105, 100]);
    await editor.choose('Face 1');
    await editor.button('Keep this face').click();
    await expect(editor.note).toHaveText('Face 1 is kept, but a part of it lies under Hide.');
    expect(blurredAt(await editor.export(), 40, 100)).toBe(true);
  },
);

test('a hide that its feather makes legible is asked about', LONG, async ({ editor, page }) => {
  await editor.hideSomething('picture.png');
  await editor.advanced();
  await page.getByLabel('Soft border outside').uncheck();
  await editor.type('Feather', 150);
  await editor.button('Export').click();
  await expect(editor.question).toContainText('Hide shows through its feather');
});

test(
  'the answer is for the work that was asked about, whatever is pasted meanwhile',
  LONG,
  async ({ editor }) => {
    const hidden = await editor.hideSomething('asked.png');
    await editor.switchOf('Hide').uncheck();
    await editor.button('Export').click();
    await editor.paste('pasted.png', busy(90, 60));
    await editor.page.waitForTimeout(500);
    const file = await editor.download(() => editor.button('Mend it and go on').dblclick());
    expect(sameBytes(await decode(file.bytes), hidden)).toBe(true);
    await expect(editor.name).toHaveText('pasted.png');
  },
);

for (const [device, options] of Object.entries({ desktop: {}, phone: PHONE })) {
  test.describe(`on a ${device}`, LONG, () => {
    test.use(options);

    test('in a set, the question leads to each place, mends them, and offers the search', async ({
      editor,
    }) => {
      await editor.openMany([
        ['a.json', await projectWithFaces('a.png')],
        ['b.png', SOURCE],
      ]);
      await editor.switchOf('Face 1').uncheck();
      await editor.button('Delete Face 3').click();
      await editor.button('Next picture').click();
      await editor.button('Export all').click();
      await expect(editor.question).toContainText(
        /1. a.png Face 1 is switched off.*1. a.png A found face shows/s,
      );
      await editor.button('Show: 1. a.png').first().click();
      await expect(editor.name).toHaveText('a.png');
      await expect(editor.page.getByRole('radio', { name: 'Face 1' })).toBeChecked();
      for (const name of ['Export all', 'Mend 2 places', 'Find faces first'])
        await editor.button(name).click();
      await expect(editor.question.getByRole('listitem')).toHaveText(/2. b.png nothing hidden/, {
        timeout: 90_000,
      });
      await editor.button('Cancel').click();
      const files = await editor.exportAll('Export anyway');
      const first = await decode(Buffer.from(files['a-blurred.png']));
      expect(hiddenFaces(first)).toEqual([true, true, true]);
    });
  });
}

test(
  'Share of a file over Chromium’s limit names its size, and offers Export',
  LONG,
  async ({ editor, page }) => {
    await page.addInitScript(allowSharing);
    await page.reload();
    await editor.open(SOURCE);
    await page.evaluate(() => {
      HTMLCanvasElement.prototype.toBlob = (use, type) =>
        use(new Blob([new Uint8Array(51 * 2 ** 20)], { type }));
    });
    await editor.button('Share').click();
    await expect(page.getByRole('dialog')).toContainText(
      'has 51 MiB, and this browser shares at most 50',
    );
    expect((await editor.download(() => editor.button('Export it').click())).name).toBe(
      'picture-blurred.png',
    );
    expect(await page.evaluate('window.shared')).toBeUndefined();
  },
);

test('an invalid radius stops an export once, and says why', LONG, async ({ editor, page }) => {
  await editor.hideSomething('picture.png');
  let downloads = 0;
  page.on('download', () => downloads++);
  await editor.field('Radius').fill('3o');
  await page.keyboard.press('Control+e');
  await expect(editor.problem).toContainText('not “3o”. It stays at 17.');
  await expect(editor.field('Radius')).toHaveValue('17');
  await editor.download(() => page.keyboard.press('Control+e'));
  expect(downloads).toBe(1);
  await editor.field('Radius').fill('3o');
  await page.keyboard.press('Control+c');
  await expect(editor.problem).toContainText('Nothing was copied. The clipboard still holds');
});
