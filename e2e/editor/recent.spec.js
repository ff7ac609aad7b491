// Each picture's work is kept, listed, and forgotten for good.
import { expect } from '@playwright/test';
import { busy, crop } from '../../src/testing/pictures.js';
import { difference, sameBytes } from '../../src/testing/reference.js';
import { decode } from '../support/png.js';
import { sharpnessIn } from './crowd.js';
import { fixture, storeRecords, test } from './editor.js';
import { SOURCE } from './grain.js';

const KEPT = JSON.parse(fixture('kept-1.json'));

const withoutLocks = () => delete Navigator.prototype.locks;

async function reopen(editor, name) {
  await editor.button('Recent').click();
  await editor.button(name).click();
  await expect(editor.name).toHaveText(name);
}

async function thumbnailOf(editor, name) {
  await editor.button('Recent').click();
  const image = editor.button(name).locator('img');
  await expect(image).toHaveAttribute('src', /^data:/);
  const url = await image.getAttribute('src');
  await editor.button('Close').click();
  return decode(Buffer.from(url.split(',')[1], 'base64'));
}

async function forget(editor, name) {
  await editor.button('Recent').click();
  await editor.button(`Forget ${name}`).click();
  await editor.button('Forget').click();
}

/** Stores records as format 1 did. */
const store = (page, records, options) =>
  storeRecords(page, records, { version: KEPT.version, ...options });

const expectFixture = async (editor) =>
  expect(
    difference(await editor.export(), await decode(fixture('project-2.png'))).max,
  ).toBeLessThanOrEqual(1);

test('each picture keeps its work, and its thumbnail shows the edit', async ({ editor, page }) => {
  const first = await editor.hideSomething('<b>first</b>.png');
  const second = await editor.hideSomething('second.png', busy(300, 200, { seed: 4 }));
  await page.reload();
  await expect(editor.name).toHaveText('second.png');
  expect(await editor.recentNames()).toEqual(['second.png', '<b>first</b>.png']);
  const inside = [14, 14, 60, 44];
  const outside = [90, 60, 150, 100];
  const thumbnail = await thumbnailOf(editor, '<b>first</b>.png');
  expect(sharpnessIn(thumbnail, inside)).toBeLessThan(sharpnessIn(thumbnail, outside) / 10);

  await reopen(editor, '<b>first</b>.png');
  expect(sameBytes(await editor.export(), first)).toBe(true);
  await editor.drag([160, 105], [295, 195]);
  const later = await thumbnailOf(editor, '<b>first</b>.png');
  expect(sharpnessIn(later, outside)).toBeLessThan(sharpnessIn(thumbnail, outside) / 10);
  await reopen(editor, 'second.png');
  expect(sameBytes(await editor.export(), second)).toBe(true);
  expect(await editor.recentNames()).toEqual(['second.png', '<b>first</b>.png']);
});

test(
  'undoing back to an earlier picture leaves the later one its work',
  { tag: '@long' },
  async ({ editor }) => {
    await editor.hideSomething('a.png');
    const expected = await editor.hideSomething('b.png');
    for (let step = 0; step < 3; step++) await editor.button('Undo').click();
    await expect(editor.note).toContainText('now on “a.png”');
    await editor.kept();
    await reopen(editor, 'b.png');
    expect(sameBytes(await editor.export(), expected)).toBe(true);
  },
);

test(
  'all work is kept, and the last ten pictures without any',
  { tag: '@long' },
  async ({ editor }) => {
    await editor.hideSomething('work.png');
    const names = Array.from({ length: 12 }, (_, n) => `${n}.png`);
    for (const name of names) await editor.open(crop(SOURCE, 0, 0, 20, 20), name);
    await editor.kept();
    expect(await editor.recentNames()).toEqual([...names.slice(2).reverse(), 'work.png']);
  },
);

test(
  'an untouched picture of an older format still has no work once it is kept anew',
  { tag: '@long' },
  async ({ editor, page }) => {
    const saved = { ...KEPT.record.saved, edit: { blurs: [] } };
    await store(page, [{ ...KEPT, record: { ...KEPT.record, saved } }]);
    await reopen(editor, 'Café.png');
    await editor.kept();
    await editor.button('Recent').click();
    await editor.button('Forget Café.png').click();
    await expect(editor.question).toContainText('no work');
  },
);

test(
  'work of format 1 opens, as a copy while another tab has it',
  { tag: '@long' },
  async ({ editor, page, context }) => {
    const old = await context.newPage();
    await old.route('**/old', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
    await old.goto(`${page.url()}old`);
    await store(old, [KEPT], { locked: true });
    await page.reload();
    await expect(editor.name).toHaveText('Harbour.jpg');
    expect((await thumbnailOf(editor, 'Café.png')).width).toBeGreaterThan(50);
    await editor.button('Recent').click();
    await editor.button('Forget Café.png').click();
    await expect(editor.question).toContainText('with your work, open in another tab');
    await editor.button('Cancel').click();
    await editor.button('Café.png').click();
    await expect(editor.name).toHaveText('Café.png');
    await expect(editor.note).toContainText('This is a copy');
    await expectFixture(editor);
    await editor.add('Whole picture');
    await editor.kept();
    expect(await editor.recentNames()).toEqual(['Café.png (copy)', 'Café.png']);

    await editor.forgetAll();
    await expect(editor.note).toContainText('other tabs (1)');
    await editor.closeTab(old);
    await page.reload();
    await expect(editor.name).toHaveText('Café.png');
    await expectFixture(editor);
  },
);

test(
  'what was forgotten stays forgotten, through undo and redo',
  { tag: '@long' },
  async ({ editor, page }) => {
    for (const name of ['a.png', 'b.png', 'c.png']) await editor.hideSomething(name);
    async function undoAndRedo() {
      for (const key of ['Control+z', 'Control+y'])
        for (let step = 0; step < 9; step++) await editor.stage.press(key);
      await editor.kept();
    }
    await forget(editor, 'b.png');
    await editor.button('Close').click();
    await undoAndRedo();
    expect(await editor.recentNames()).toEqual(['c.png', 'a.png']);
    await editor.forgetAll();
    await expect(page.locator('#kept')).toContainText('not kept');
    await undoAndRedo();
    expect(await editor.recentNames()).toEqual([]);
    await editor.hideSomething('d.png');
    expect(await editor.recentNames()).toEqual(['d.png']);
  },
);

test(
  'without Web Locks, no tab loses work while it says that it is kept',
  { tag: '@long' },
  async ({ editor, page, context }) => {
    await context.addInitScript(withoutLocks);
    await page.reload();
    await editor.hideSomething('first.png');
    const other = await editor.newTab();
    await other.hideSomething('second.png');
    await editor.forgetAll();
    await expect(editor.note).toContainText('other tabs (1)');
    await other.page.reload();
    await expect(other.name).toHaveText('second.png');

    // Both change one picture, and each keeps its own result.
    await reopen(editor, 'second.png');
    const results = new Map();
    for (const [index, tab] of [editor, other].entries()) {
      await tab.drag([150, 20 + 90 * index], [250, 90 + 90 * index]);
      await tab.kept();
      results.set(tab, await tab.export());
    }
    for (const [tab, result] of results) {
      await tab.page.reload();
      await expect(tab.name).toHaveText('second.png');
      expect(sameBytes(await tab.export(), result)).toBe(true);
    }

    await other.hideSomething('third.png');
    await forget(editor, 'third.png');
    await expect(other.note).toContainText('forgotten in another tab');
    await editor.button('Close').click();
    await other.drag([150, 20], [250, 90]);
    await other.kept();
    expect(await editor.recentNames()).not.toContain('third.png');
  },
);

test(
  'unreadable records hide no others, and can be forgotten',
  { tag: '@long' },
  async ({ editor, page }) => {
    const { record, picture } = KEPT;
    const later = (id, saved) => ({
      id,
      time: record.time + 1,
      saved: { ...record.saved, ...saved },
    });
    await store(page, [
      { record, picture },
      { id: 'junk', record: null, picture },
      { record: later('throws', {}), picture },
      { record: later('cut', { name: 'cut.png' }), picture: picture.slice(0, 200) },
      { record: later('newer', { name: 'newer.png', version: 99 }), picture },
    ]);
    await page.addInitScript(() => {
      const { get } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.get = function (key) {
        if (key === 'throws') throw new DOMException('injected', 'NotReadableError');
        return get.call(this, key);
      };
    });
    await page.reload();
    await expect(editor.name).toHaveText('Café.png');
    await expect(editor.problem).toContainText('could not be read');
    await expectFixture(editor);
    await editor.button('Recent').click();
    await expect(page.getByRole('listitem').filter({ hasText: 'cut.png' })).toContainText(
      'Cannot be read',
    );
    await editor.button('cut.png').click();
    await expect(editor.problem).toContainText(/“cut.png” could not be opened.*cut off/);
    await forget(editor, 'newer.png');
    await editor.button('Close').click();
    expect(await editor.recentNames()).toEqual(['cut.png', 'Café.png', 'Untitled', 'Untitled']);
  },
);
