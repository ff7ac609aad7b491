// A set's work is never lost, and a part of a set never passes for the whole.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { unzipSync, zipSync } from 'fflate';
import { sameBytes } from '../../src/testing/reference.js';
import { decode, toPng } from '../support/png.js';
import { Editor, fillStorage, fixture, PHONE, storeRecords, test } from './editor.js';
import { projectWithFaces } from './faces.js';
import { numbered, SOURCE } from './grain.js';

const LONG = { tag: '@long' };

/** From then on, only so many pictures are loaded. `resume()` lets the rest through. */
function loadOnly(count) {
  const { arrayBuffer } = Blob.prototype;
  const resumed = new Promise((resolve) => (window.resume = resolve));
  Blob.prototype.arrayBuffer = function () {
    const isHeld = this.size > 999 && count-- <= 0;
    return (isHeld ? resumed : Promise.resolve()).then(() => arrayBuffer.call(this));
  };
}

const SET_STRIP = [
  '1. Café.png, 3 faces, looked at',
  '2. b.png, not searched, looked at',
  '3. b.png, none found',
];

async function expectFixtureSet(editor) {
  await editor.expectStrip(SET_STRIP);
  await expect(editor.page.locator('#position')).toHaveText('2 of 3');
  await expect(editor.note).toContainText(/lacks 1 picture.*“lost.png”/s);
  const [first] = Object.values(await editor.exportAll('Export anyway'));
  expect(sameBytes(await decode(Buffer.from(first)), await decode(fixture('project-5.png')))).toBe(
    true,
  );
}

test('the project of a set opens whole, also unpacked and packed again', async ({ editor }) => {
  await editor.pick('trip.blurset', fixture('set-5.blurset'));
  await expectFixtureSet(editor);
  await editor.open(SOURCE);
  const entries = Object.entries(unzipSync(fixture('set-5.blurset')));
  const again = entries.map(([name, bytes]) => [`trip/${name.normalize('NFD')}`, bytes]);
  await editor.pick('Archive.zip', Buffer.from(zipSync(Object.fromEntries(again))));
  await expectFixtureSet(editor);
});

test('kept work of format 3 opens whole', LONG, async ({ editor, page }) => {
  await storeRecords(page, JSON.parse(fixture('kept-3.json')).records);
  await page.reload();
  await expectFixtureSet(editor);
});

test(
  'a saved set opens in a new profile, with its order and its searches',
  LONG,
  async ({ editor, page, browser }) => {
    await editor.openMany([['a.json', await projectWithFaces('a.png')], ...numbered(3).reverse()]);
    await editor.button('Next picture').click();
    await editor.find('find-faces');
    await editor.drag([5, 5], [30, 25]);
    const expected = await editor.exportAll('Export anyway');
    const file = await editor.download(() => page.keyboard.press('Control+s'));
    expect(file.name).toBe('a and 3 more.blurset');
    await expect(editor.note).toContainText('holds 4 original pictures');
    await editor.paste(file.name, file.bytes);
    await expect(editor.note).toHaveText('Skipped 4 pictures that the set has already.');

    const other = new Editor(await browser.newPage());
    await other.page.goto(page.url());
    await other.pick(file.name, file.bytes);
    await other.expectStrip([
      '1. a.png, not searched, looked at',
      '2. 2.png, none found, looked at',
      '3. 1.png, not searched',
      '4. 0.png, not searched',
    ]);
    await expect(other.name).toHaveText('2.png');
    expect(await other.exportAll('Export anyway')).toEqual(expected);
    await other.page.close();
  },
);

test('a damaged project of a set names the cause', LONG, async ({ editor }) => {
  const whole = fixture('set-5.blurset');
  const files = unzipSync(whole);
  const manifest = JSON.parse(Buffer.from(files['project.json']));
  const changed = (patch) =>
    zipSync({ ...files, 'project.json': Buffer.from(JSON.stringify({ ...manifest, ...patch })) });
  for (const [bytes, cause] of [
    [whole.subarray(0, -99), 'damaged or cut off'],
    [zipSync({ 'a.png': whole }), 'no project of this editor'],
    [changed({ version: 6 }), 'newer editor'],
    [changed({ pictures: [] }), '“pictures” are missing'],
    [files['project.json'], 'Open the whole .blurset file'],
    [
      zipSync({ ...files, 'pictures/b.png': {} }),
      '“b.png” could not be opened. The project file lacks it.',
    ],
  ]) {
    await editor.pick('set.blurset', Buffer.from(bytes));
    await expect(editor.problem).toContainText(cause);
  }
});

test(
  'after a reload while files open, the editor and "Export all" say what is missing',
  LONG,
  async ({ editor, page }) => {
    await page.evaluate(loadOnly, 2);
    await editor.pickMany(numbered(5));
    await expect(page.locator('#pictures li')).toHaveCount(2);
    await editor.kept();
    await page.reload();
    await expect(editor.note).toContainText('Only 2 of your set’s 5 files are open.');
    await editor.drag([5, 5], [30, 25]);
    await page.keyboard.press('Escape');
    await expect(editor.note).toContainText('“2.png”, “3.png”, “4.png”');
    await editor.button('Export all').click();
    await expect(editor.question).toContainText(/Only 2 of the set’s 5 files.*“4.png”/s);
    await editor.download(() => editor.button('Export anyway').click());
    await expect(editor.note).toContainText('without 3 files of the set');
    await editor.paste('3.png', numbered(5)[3][1]);
    await expect(editor.note).toContainText('“2.png”, “4.png”');
    await editor.button('Leave out').click();
    await editor.kept();
    await page.reload();
    await expect(editor.note).toHaveText('Your work is back, as you left it.');
  },
);

test(
  'a set that is stopped as it comes back is named, and "Export all" can open the rest',
  LONG,
  async ({ editor, page }) => {
    await editor.openMany(numbered(4));
    await editor.button('Next picture').click();
    await editor.kept();
    await page.addInitScript(loadOnly, 2);
    await page.reload();
    await expect(editor.name).toHaveText('1.png');
    // One picture can be exported while the rest of its set is opening.
    await editor.export();
    await editor.button('Stop').click();
    await expect(editor.note).toContainText('stopped: “2.png”, “3.png”');
    await page.evaluate('resume()');
    await editor.button('Export all').click();
    await editor.button('Open the rest: Missing').click();
    await expect(editor.question).toContainText('4 of 4 pictures');
  },
);

test('forgetting says what will go, and later files are kept', LONG, async ({ editor, page }) => {
  await editor.hideSomething('single.png');
  await editor.openMany(numbered(3));
  await editor.drag([5, 5], [30, 25]);
  await editor.button('Forget kept work').click();
  await expect(editor.question).toContainText(
    /Forget 4 pictures.*0.png and 2 more work on 1 picture.*single.png with your work/s,
  );
  await page.keyboard.press('Enter');
  expect(await editor.recentNames()).toHaveLength(2);
  await editor.forgetAll();
  await editor.paste('later.png', SOURCE);
  await expect(editor.note).toContainText('Added 1 picture');
  expect([await editor.recentNames(), await editor.warnsOfLeaving()]).toEqual([
    ['later.png'],
    false,
  ]);
});

test(
  'with storage full, Recent and Open ask before unkept work goes',
  LONG,
  async ({ editor, page }) => {
    await editor.hideSomething('earlier.png');
    await editor.openMany(numbered(2));
    await editor.kept();
    await page.evaluate(fillStorage);
    await editor.drag([5, 5], [30, 25]);
    await editor.button('Make room').click();
    await editor.button('earlier.png').click();
    await expect(editor.question).toContainText(/not kept.*0.png/s);
    await editor.button('Cancel').click();
    await editor.pick('other.png', await toPng(SOURCE));
    await expect(editor.question).toBeVisible();
    await expect(page.locator('#blurs li')).toHaveCount(1);
    await editor.button('Open anyway').click();
    await expect(editor.name).toHaveText('other.png');
  },
);

test(
  'the list of failures and the offer of earlier work stay until they are dismissed',
  LONG,
  async ({ editor, page }) => {
    await editor.hideSomething('earlier.png');
    await editor.openMany([['again.png', SOURCE], ['film.mov', 'no picture'], ...numbered(1)]);
    await editor.find('find-all');
    await editor.button('Next picture').click();
    await editor.export();
    await page.keyboard.press('Escape');
    await expect(editor.problem).toContainText('“film.mov” could not be opened');
    await editor.button('Restore that work').click();
    await editor.button('Dismiss').click();
    await expect(page.locator('.notices')).toHaveText('');
    await editor.button('Previous picture').click();
    await expect(page.locator('#blurs li')).toHaveCount(1);
  },
);

test(
  'a large export goes straight to disk, and leaves no file if it is cancelled',
  LONG,
  async ({ editor, page }) => {
    // Bytes after a PNG's end make it look like one whose export is large.
    const folder = test.info().outputPath('large');
    mkdirSync(folder);
    for (const [name, pixels] of numbered(2))
      writeFileSync(join(folder, name), Buffer.concat([await toPng(pixels), Buffer.alloc(151e6)]));
    await page.setInputFiles('#folder-picker', folder);
    await expect(editor.note).toContainText('Opened 2 pictures');
    await page.evaluate(async () => {
      // The picker is the system's dialog. The file that it gives is a real one.
      window.folder = await navigator.storage.getDirectory();
      window.showSaveFilePicker = () => window.folder.getFileHandle('chosen.zip', { create: true });
    });
    for (const name of ['Export all', 'Export anyway']) await editor.button(name).click();
    await expect(editor.note).toHaveText('Exported 2 pictures as “chosen.zip”.');
    const bytes = await page.evaluate(async () => {
      const file = await (await window.showSaveFilePicker()).getFile();
      HTMLCanvasElement.prototype.toBlob = (use) => (window.finish = () => use(null));
      return [...new Uint8Array(await file.arrayBuffer())];
    });
    const [, second] = Object.values(unzipSync(Uint8Array.from(bytes)));
    expect(sameBytes(await decode(Buffer.from(second)), numbered(2)[1][1])).toBe(true);

    for (const name of ['Export all', 'Export anyway']) await editor.button(name).click();
    await page.waitForFunction('window.finish');
    await editor.button('Cancel').click();
    await page.evaluate('finish()');
    await expect.poll(() => page.evaluate('Array.fromAsync(folder.keys())')).toEqual([]);
    rmSync(folder, { recursive: true });
  },
);

test(
  'a file that is dropped during "Export all" is named as not in the ZIP',
  LONG,
  async ({ editor }) => {
    await editor.openMany(numbered(2));
    await editor.button('Export all').click();
    await editor.paste('late.png', SOURCE);
    await editor.download(() => editor.button('Export anyway').click());
    await expect(editor.page.locator('#pictures li')).toHaveCount(3);
    await expect(editor.note).toContainText('without 1 file of the set');
  },
);

test.describe('on a phone', LONG, () => {
  test.use(PHONE);

  test('an offer is in view beside a list of failures', async ({ editor }) => {
    await editor.hideSomething('earlier.png');
    await editor.openMany([
      ['again.png', SOURCE],
      ...numbered(1),
      ['a.mov', 'no'],
      ['b.mov', 'no'],
    ]);
    await expect(editor.button('Restore that work')).toBeInViewport({ ratio: 1 });
  });
});
