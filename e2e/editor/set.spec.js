// A whole set of photos: opening, searching, exporting and keeping it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from '@playwright/test';
import axe from 'axe-core';
import { busy, crop } from '../../src/testing/pictures.js';
import { sameBytes } from '../../src/testing/reference.js';
import { asSharp, decode, toPng } from '../support/png.js';
import { FACES, sharpnessIn, street } from './crowd.js';
import { fixture, PHONE, storeRecords, test } from './editor.js';
import { blurredAt, numbered, SOURCE } from './grain.js';
import { astronaut, FACE, isHidden } from './people.js';

const LONG = { tag: '@long' };

const pixelsOf = (bytes) => decode(Buffer.from(bytes));

async function thumbnailOf(page, index) {
  const canvas = page.locator('#pictures li').nth(index).locator('canvas');
  const url = await canvas.evaluate((element) => element.toDataURL());
  return decode(Buffer.from(url.split(',')[1], 'base64'));
}

/** Writes a folder with a picture at each of the paths, and drops it on the page. */
async function dropFolder(page, paths) {
  const folder = test.info().outputPath('trip');
  for (const path of paths) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), await toPng(busy(9, 9)));
  }
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: [folder], dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
}

test('a set is opened, edited picture by picture, kept, and exported as a ZIP', async ({
  editor,
  page,
}) => {
  const jpeg = await asSharp(SOURCE).jpeg().toBuffer();
  await editor.openMany([
    ['a.png', SOURCE],
    ['notes.txt', 'Dear diary'],
    ['a.png', SOURCE],
    ['..\\up.jpg', jpeg],
  ]);
  await expect(editor.problem).toContainText(
    '“notes.txt” could not be opened. It is not a picture',
  );
  await editor.problem.getByRole('button', { name: 'Dismiss' }).click();
  await editor.drag([20, 20], [120, 90]);
  await editor.button('Next picture').click();
  await expect(editor.button('Undo')).toBeDisabled();
  await editor.drag([170, 100], [270, 170]);
  const single = await editor.download(() => editor.button('Export').click());
  const hidden = [14, 14, 60, 44];
  const sharp = [95, 58, 140, 88];
  const thumbnail = await thumbnailOf(page, 0);
  expect(sharpnessIn(thumbnail, hidden)).toBeLessThan(sharpnessIn(thumbnail, sharp) / 5);

  await editor.kept();
  await page.reload();
  await editor.expectStrip([
    '1. a.png, not searched, looked at',
    '2. a.png, not searched, looked at',
    '3. ..\\up.jpg, not searched',
  ]);
  await editor.button('Export all').click();
  await expect(page.getByRole('dialog')).toContainText(
    '3. ..\\up.jpg not searched, nothing hidden',
  );
  await editor.button('Cancel').click();
  const files = await editor.exportAll('Export anyway');
  expect(Object.keys(files)).toEqual(['a-blurred.png', 'a-blurred (2).png', '__up-blurred.jpg']);
  const first = await pixelsOf(files['a-blurred.png']);
  expect([blurredAt(first, 70, 50), blurredAt(first, 220, 130)]).toEqual([true, false]);
  expect(Buffer.from(files['a-blurred (2).png']).equals(single.bytes)).toBe(true);
});

test(
  'a picture that fails is left out and named, and the export can be cancelled',
  LONG,
  async ({ editor, page }) => {
    await editor.openMany([['wide.png', busy(17_000, 2)], ...numbered(2)]);
    await page.getByLabel('File format').selectOption('WebP');
    expect(Object.keys(await editor.exportAll('Export anyway'))).toEqual([
      '0-blurred.webp',
      '1-blurred.webp',
    ]);
    await expect(editor.problem).toContainText(
      /Exported 2 pictures.*Left out:\s+“wide.png”.*16383/,
    );

    let downloads = 0;
    page.on('download', () => downloads++);
    await page.evaluate(() => {
      const { toBlob } = HTMLCanvasElement.prototype;
      const resumed = new Promise((resolve) => (window.resume = resolve));
      HTMLCanvasElement.prototype.toBlob = function (...parts) {
        void resumed.then(() => toBlob.apply(this, parts));
      };
    });
    for (const name of ['Export all', 'Export anyway', 'Cancel']) await editor.button(name).click();
    await expect(editor.note).toHaveText('Export cancelled.');
    await page.evaluate('resume()');
    await editor.exportAll('Export anyway');
    expect(downloads).toBe(1);
  },
);

test(
  'a large set takes one place in Recent, comes back whole, and is forgotten as one',
  LONG,
  async ({ editor, page }) => {
    await editor.hideSomething('earlier.png');
    await editor.openMany(numbered(14));
    await editor.button('Take out of the set').click();
    expect(await editor.recentNames()).toEqual(['1.png and 12 more', 'earlier.png']);
    await editor.button('Undo').click();
    await editor.button('Take out of the set').click();
    await editor.button('Put it back').click();
    await editor.open(busy(9, 9), 'later.png');
    await expect(page.locator('#strip')).toBeHidden();
    expect(await editor.recentNames()).toEqual(['later.png', '0.png and 13 more', 'earlier.png']);
    await editor.button('Recent').click();
    await editor.button('0.png and 13 more').click();
    await expect(page.locator('#pictures li')).toHaveCount(14);
    const files = await editor.exportAll('Export anyway');
    for (const [index, [, pixels]] of numbered(14).entries())
      expect(sameBytes(await pixelsOf(Object.values(files)[index]), pixels)).toBe(true);

    const other = await editor.newTab();
    await other.button('Recent').click();
    await other.button('0.png and 13 more').click();
    await expect(other.page.locator('#pictures li')).toHaveCount(14);
    expect((await other.recentNames()).slice(0, 2)).toEqual([
      '0.png and 13 more (copy)',
      '0.png and 13 more',
    ]);
    await editor.closeTab(other.page);
    await editor.forgetAll();
    await editor.button('Next picture').click();
    expect(await editor.recentNames()).toEqual([]);
  },
);

test(
  'where storage is full, the editor names the pictures that are not kept',
  LONG,
  async ({ editor, page }) => {
    await page.evaluate(() => {
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (value, key) {
        if (value.saved?.edit && /[23]/.test(value.saved.name))
          throw new DOMException('injected', 'QuotaExceededError');
        return put.call(this, value, key);
      };
    });
    const files = await Promise.all(
      numbered(4).map(async ([name, pixels]) => ({
        name,
        mimeType: 'image/png',
        buffer: await toPng(pixels),
      })),
    );
    await editor.page.setInputFiles('#picker', files);
    await expect(page.locator('#kept')).toContainText('are not kept: “2.png”, “3.png”.');
  },
);

test(
  'a dropped folder opens with what is in it, and too many files are refused at once',
  LONG,
  async ({ editor, page }) => {
    await dropFolder(page, [
      '10.png',
      '9.png',
      '.hidden',
      'Thumbs.db',
      'day 2/desktop.ini',
      'day 2/1.png',
    ]);
    await editor.expectStrip([
      '1. 9.png, not searched, looked at',
      '2. 10.png, not searched',
      '3. 1.png, not searched',
    ]);
    await dropFolder(page, []);
    await expect(editor.note).toHaveText('Skipped 3 pictures that the set has already.');
    await page.setInputFiles('#folder-picker', test.info().outputPath('trip'));
    await expect(editor.note).toHaveText('Opened 3 pictures.');
    await expect(page.locator('#pictures li').last().getByRole('button')).toHaveAttribute(
      'title',
      '1.png',
    );
    await page.evaluate(() => {
      const files = Array(998).fill(new File(['x'], 'x.png'));
      dispatchEvent(Object.assign(new Event('paste'), { clipboardData: { files } }));
    });
    await expect(editor.problem).toContainText('at most 1000 pictures, and these would make 1001');
  },
);

test(
  'what cannot be read in a dropped folder is named, and the rest open',
  LONG,
  async ({ editor, page }) => {
    // The browser has no global names for the classes of entries, so they are reached by a drop.
    await page.evaluate(() => {
      const refuse = (_, reject) => reject(new DOMException('injected', 'NotReadableError'));
      function withFaults(entry) {
        if (entry.name === 'gone.png') return Object.assign(entry, { file: refuse });
        if (!entry.isDirectory) return entry;
        const reader = entry.createReader();
        const list = (resolve) => reader.readEntries((batch) => resolve(batch.map(withFaults)));
        const readEntries = entry.name === 'locked' ? refuse : list;
        return Object.assign(entry, { createReader: () => ({ readEntries }) });
      }
      const { webkitGetAsEntry } = DataTransferItem.prototype;
      DataTransferItem.prototype.webkitGetAsEntry = function () {
        return withFaults(webkitGetAsEntry.call(this));
      };
    });
    await dropFolder(page, ['a.png', 'gone.png', 'locked/b.png', 'z/c.png']);
    await editor.expectStrip(['1. a.png, not searched, looked at', '2. c.png, not searched']);
    await expect(editor.problem).toContainText(
      '2 files could not be opened. injected (“trip/gone.png”, “trip/locked”)',
    );
  },
);

test(
  'a damaged photo is named before a list of videos, which leaves the picture in view',
  LONG,
  async ({ editor, page }) => {
    const videos = Array.from({ length: 200 }, (_, n) => [`${n}.mov`, 'no picture']);
    const cut = (await toPng(SOURCE)).subarray(0, 999);
    await editor.openMany([...numbered(2), ...videos, ['cut.png', cut]]);
    await expect(editor.problem).toContainText(
      /“cut.png” could not.*\s+200 files could not be opened. It is not a picture.*“0.mov”, .*“199.mov”/,
    );
    expect((await editor.problem.boundingBox()).height).toBeLessThan(
      page.viewportSize().height / 3,
    );
  },
);

test('a drag ends on the picture where it began', LONG, async ({ editor, page }) => {
  await editor.openMany([
    ['a.png', SOURCE],
    ['b.png', SOURCE],
  ]);
  await page.mouse.move(...(await editor.onPage([20, 20])));
  await page.mouse.down();
  await page.mouse.move(...(await editor.onPage([120, 90])), { steps: 2 });
  await page.keyboard.press('n');
  await page.mouse.move(...(await editor.onPage([150, 120])), { steps: 2 });
  await page.mouse.up();
  const files = await editor.exportAll('Export anyway');
  expect(blurredAt(await pixelsOf(files['a-blurred.png']), 70, 50)).toBe(true);
  expect(sameBytes(await pixelsOf(files['b-blurred.png']), SOURCE)).toBe(true);
});

test('kept work of every format opens', LONG, async ({ editor, page }) => {
  const third = JSON.parse(fixture('project-3.blur.json'));
  const { records } = JSON.parse(fixture('kept-2.json'));
  const single = {
    record: { id: 'old', time: 1, saved: { version: 3, name: 'third.png', edit: third.edit } },
    picture: third.picture,
  };
  await storeRecords(page, [single, ...records]);
  await page.reload();
  await editor.expectStrip(['1. first.png, 1 face, looked at', '2. second.png, not searched']);
  await expect(editor.note).toContainText('cut off, with 1 picture to go');
  expect((await editor.setProject()).pictures[0].edit).toMatchObject(records[0].record.saved.edit);
  await editor.button('Recent').click();
  await editor.button('third.png').click();
  await expect(editor.name).toHaveText('third.png');
  expect((await editor.project()).edit).toMatchObject(third.edit);
});

for (const [device, options] of Object.entries({
  desktop: {},
  tablet: { ...PHONE, viewport: { width: 768, height: 1024 } },
  phone: PHONE,
})) {
  test.describe(`on a ${device}`, LONG, () => {
    test.use(options);

    test('the strip is in reach, works by keyboard, and has its names', async ({
      editor,
      page,
    }) => {
      await editor.openMany(numbered(12));
      for (const name of [
        'Next picture',
        'Take out of the set',
        'Find faces in all',
        'Export all',
        'Export',
      ])
        await expect(editor.button(name)).toBeInViewport({ ratio: 1 });
      await editor.button('Take out of the set').click({ trial: true });
      expect((await editor.stage.boundingBox()).height).toBeGreaterThan(300);
      await editor.stage.press('n');
      await page.locator('#pictures [aria-current=true]').press('End');
      await page.keyboard.press('ArrowLeft');
      await expect(editor.button('11. 10.png, not searched, looked at')).toBeFocused();
      await page.evaluate(axe.source);
      expect((await page.evaluate('axe.run()')).violations).toEqual([]);
      await editor.button('Export all').press('Enter');
      await expect(editor.button('Find faces first')).toBeFocused();
      expect((await page.evaluate('axe.run()')).violations).toEqual([]);
    });
  });
}

test.describe('on public pictures', LONG, () => {
  test.skip(!process.env.TEST_IMAGES, 'Set TEST_IMAGES to the folder of test pictures');

  test('every face is hidden in the ZIP, with the models loaded once and the picture on show first', async ({
    editor,
    page,
  }) => {
    const turned = await astronaut().rotate(-90).withMetadata({ orientation: 6 }).jpeg().toBuffer();
    await editor.openMany([
      ['street.jpg', await street()],
      ['turned.jpg', turned],
      ['none.png', SOURCE],
    ]);
    await editor.button('Next picture').click();
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.evaluate(() => {
      const searched = () =>
        [...document.querySelectorAll('#pictures button')].map(
          ({ ariaLabel }) => !ariaLabel.includes('not searched'),
        );
      window.steps = new Set();
      new MutationObserver(() =>
        window.steps.add(
          `${searched()} ${/left/.test(document.querySelector('#finding').textContent)}`,
        ),
      ).observe(document.body, { subtree: true, attributes: true, childList: true });
    });
    await editor.button('Find faces in all').click();
    await page.getByLabel('File format').selectOption('PNG');
    await editor.button('Export all').click();
    await expect(page.getByRole('dialog')).toContainText('1 of 3 pictures', { timeout: 90_000 });
    await editor.button('Cancel').click();
    const files = await editor.exportAll('Export anyway');
    expect(await page.evaluate('[...steps]')).toContain('false,true,false true');
    expect(requests.filter((url) => url.endsWith('.tflite'))).toHaveLength(1);
    const [crowd, portrait] = await Promise.all(Object.values(files).map(pixelsOf));
    const source = await decode(await street());
    expect(FACES.filter((face) => isHidden(crowd, source, face)).length).toBeGreaterThanOrEqual(15);
    expect(isHidden(portrait, await decode(await astronaut().toBuffer()), FACE)).toBe(true);
    await expect(editor.button('3. none.png, none found')).toBeVisible();
  });

  test('a found face that was uncovered is named, also after a reload', async ({
    editor,
    page,
  }) => {
    const portrait = await astronaut().toBuffer();
    await editor.openMany([
      ['a.png', portrait],
      ['b.png', portrait],
    ]);
    await editor.find('find-all');
    await editor.drag([400, 400], [480, 480]);
    await page.locator('#blurs li').first().getByRole('button').first().click();
    await editor.stage.press('Delete');
    await editor.kept();
    await page.reload();
    await editor.expectStrip(['1. a.png, 1 of 1 showing, looked at', '2. b.png, 1 face']);
    await editor.button('Export all').click();
    await expect(page.locator('#question-list')).toContainText('1. a.png A found face shows');
  });

  test('a file is offered the hides that were drawn on it, before a later search alone', async ({
    editor,
    page,
  }) => {
    const portrait = await astronaut().toBuffer();
    await editor.open(portrait, 'mended.png');
    await editor.find('find-faces');
    await editor.drag([400, 400], [480, 480]);
    await editor.open(portrait, 'searched.png');
    await editor.find('find-faces');
    await editor.kept();
    await editor.open(portrait, 'again.png');
    await editor.button('Restore that work').click();
    await expect(page.locator('#blurs li')).toHaveCount(2);
  });

  test('a search that is cancelled or cut off keeps what is done, and can go on', async ({
    editor,
    page,
  }) => {
    const slow = await asSharp(crop(SOURCE, 0, 0, 300, 200))
      .resize(1500)
      .png()
      .toBuffer();
    const portrait = await astronaut().toBuffer();
    await editor.openMany([
      ['a.png', portrait],
      ...['b', 'c', 'd'].map((name) => [`${name}.png`, slow]),
    ]);
    await editor.button('Find faces in all').click();
    await expect(editor.button('1. a.png, 1 face, looked at')).toBeVisible();
    await editor.button('Cancel').click();
    await expect(editor.note).toContainText('Cancelled. Found 1 face');
    await editor.button('Find faces in all').click();
    await expect(page.locator('#finding')).toContainText('1 of');
    await editor.kept();
    await page.reload();
    await editor.button('Go on').click();
    await expect(editor.button('4. d.png, none found')).toBeVisible({ timeout: 90_000 });
    await expect(page.locator('#blurs li')).toHaveCount(1);
  });
});
