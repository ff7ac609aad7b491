// Nothing is lost: the browser's storage, and project files of every version.
import { expect } from '@playwright/test';
import { blur } from 'fabric-gaussian-blur/core';
import { busy } from '../../src/testing/pictures.js';
import { difference, sameBytes } from '../../src/testing/reference.js';
import { decode } from '../support/png.js';
import { fillStorage, fixture, test } from './editor.js';
import { SOURCE } from './grain.js';

test(
  'the work is back after a reload, and after a crash',
  { tag: '@long' },
  async ({ editor, page, context }) => {
    const expected = await editor.hideSomething('face.png');
    await expect(
      page.getByText('with the original picture, is kept in this browser'),
    ).toBeVisible();
    await page.reload();
    await expect(editor.name).toHaveText('face.png');
    expect(sameBytes(await editor.export(), expected)).toBe(true);

    const url = page.url();
    const session = await context.newCDPSession(page);
    await Promise.all([
      page.waitForEvent('crash'),
      void session.send('Page.crash').catch(() => undefined),
    ]);
    const next = await editor.newTab(url);
    await expect(next.name).toHaveText('face.png');
    expect(sameBytes(await next.export(), expected)).toBe(true);
  },
);

test(
  'two tabs keep their own work, and forgetting spares the other',
  { tag: '@long' },
  async ({ editor, page }) => {
    const first = await editor.hideSomething('first.png');
    const other = await editor.newTab();
    await expect(other.name).toHaveText('Harbour.jpg');
    const second = await other.hideSomething('second.png', busy(300, 200, { seed: 4 }));
    for (const [tab, expected] of [
      [editor, first],
      [other, second],
    ]) {
      await tab.page.reload();
      await tab.settled();
      expect(sameBytes(await tab.export(), expected)).toBe(true);
    }

    await editor.forgetAll();
    await expect(editor.note).toContainText('Forgotten');
    await editor.type('Radius', 9);
    for (const [tab, name] of [
      [editor, 'Harbour.jpg'],
      [other, 'second.png'],
    ]) {
      await tab.kept();
      await tab.page.reload();
      await expect(tab.name).toHaveText(name);
    }
    const pictures = await page.evaluate(async () => {
      const done = (request) =>
        new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const database = await done(indexedDB.open('fabric-gaussian-blur-editor'));
      return done(database.transaction('pictures').objectStore('pictures').count());
    });
    expect(pictures).toBe(1);
  },
);

const FAULTS = {
  refused: () =>
    (IDBFactory.prototype.open = () => {
      throw new DOMException('injected', 'SecurityError');
    }),
  full: fillStorage,
};

for (const [name, fault] of Object.entries(FAULTS)) {
  test(
    `where storage is ${name}, the editor says so and warns before the page is left`,
    { tag: '@long' },
    async ({ editor, page }) => {
      await page.addInitScript(fault);
      await page.reload();
      await editor.settled();
      await editor.open(SOURCE);
      await editor.type('Radius', 4);
      await expect(page.locator('#kept')).toContainText('not kept');
      await expect(editor.problem).toContainText('not kept');
      const [dialog] = await Promise.all([
        page.waitForEvent('dialog'),
        // A refused `close` would race with that of the test's context.
        page.evaluate(() => void setTimeout(() => location.reload(), 50)),
      ]);
      expect(dialog.type()).toBe('beforeunload');
      await dialog.dismiss();
      await expect(editor.field('Radius')).toHaveValue('4');
    },
  );
}

test(
  'a saved project opens with its picture and every setting',
  { tag: '@long' },
  async ({ editor, page }) => {
    const expected = await editor.hideSomething('picture.png');
    const file = await editor.download(() => page.keyboard.press('Control+s'));
    await expect(editor.note).toContainText('holds the original picture');
    expect(file.name).toBe('picture.blur.json');
    await editor.open(busy(9, 9), 'other.png');
    await editor.pick(file.name, file.bytes);
    await expect(editor.name).toHaveText('picture.png');
    expect(sameBytes(await editor.export(), expected)).toBe(true);
  },
);

/** What a blur of each format lacks. */
const ADDED = {
  2: { dither: false, found: false, face: null, kept: false, autoFeather: false },
  3: { face: null, kept: false, autoFeather: false },
  4: { autoFeather: false },
  5: {},
};

for (const [version, added] of Object.entries(ADDED)) {
  const tag = version === '5' ? [] : '@long';
  test(`the project of format ${version} opens whole`, { tag }, async ({ editor }) => {
    const file = fixture(`project-${version}.blur.json`);
    const saved = JSON.parse(file);
    await editor.pick('project.json', file);
    await expect(editor.name).toHaveText('Café.png');
    const blurs = saved.edit.blurs.map((each) => ({ ...each, ...added }));
    expect(await editor.project()).toMatchObject({
      ...saved,
      version: 5,
      edit: { ...saved.edit, blurs },
    });
    const expected = await decode(fixture(`project-${version}.png`));
    expect(difference(await editor.exportAsIs(), expected).max).toBeLessThanOrEqual(1);
  });
}

test(
  'the project of format 1 opens whole, also as Windows editors save it',
  { tag: '@long' },
  async ({ editor }) => {
    const text = String(fixture('project-1.blur.json'));
    const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    for (const bytes of [
      Buffer.from(text),
      Buffer.from(windows),
      Buffer.from(windows, 'utf16le'),
    ]) {
      await editor.open(SOURCE);
      await editor.pick('project.json', bytes);
      await expect(editor.name).toHaveText('Café.png');
      expect(difference(await editor.export(), await decode(fixture('project-1.png'))).max).toBe(0);
    }
  },
);

test(
  'format 1 gives its pixels in every mode, and keeps what the mode did not show',
  { tag: '@long' },
  async ({ editor }) => {
    const project = JSON.parse(fixture('project-1.blur.json'));
    const source = await decode(Buffer.from(project.picture, 'base64'));
    const patches = ['whole', 'regions', 'brush', 'focus'].flatMap((mode) =>
      [false, true].map((invert) => ({ mode, invert })),
    );
    patches.push(
      ...[false, true].map((invert) => ({ mode: 'regions', invert, regions: [], strokes: [] })),
    );
    for (const [index, patch] of patches.entries()) {
      const edit = { ...project.edit, ...patch };
      await editor.pick(
        'project.json',
        Buffer.from(JSON.stringify({ ...project, name: `${index}`, edit })),
      );
      await expect(editor.name).toHaveText(`${index}`);
      // What format 1 asked of the library.
      const { mode, feather, invert, focus, ...options } = edit;
      const area = [...edit.regions, ...edit.strokes];
      const mask = { shapes: area.map((shape) => ({ ...shape, feather })), invert };
      const zone = { whole: {}, focus: { focus } }[mode] ?? { mask };
      expect(
        difference(await editor.exportAsIs(), blur(source, { ...options, ...zone })).max,
        mode,
      ).toBe(0);
      const { version, edit: saved } = await editor.project();
      const masked = saved.blurs
        .filter((each) => each.area.length > 0)
        .map(({ on, area }) => ({ on, area }));
      expect([version, saved.blurs[0].focus, masked]).toMatchObject([
        5,
        focus,
        area.length ? [{ on: !!zone.mask, area }] : [],
      ]);
    }
  },
);

test(
  'an SVG in a project of format 1 keeps its size, also once it is saved again',
  { tag: '@long' },
  async ({ editor, page }) => {
    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="20em" height="10em"/>';
    const project = {
      ...JSON.parse(fixture('project-1.blur.json')),
      name: 'old.svg',
      picture: btoa(svg),
    };
    await editor.pick('project.json', Buffer.from(JSON.stringify(project)));
    await expect(page.locator('#size')).toHaveText('2000 × 1500');
    const saved = await editor.project();
    await editor.open(Buffer.from(svg), 'new.svg');
    await expect(page.locator('#size')).toHaveText('320 × 160');
    await editor.pick('project.json', Buffer.from(JSON.stringify(saved)));
    await expect(page.locator('#size')).toHaveText('2000 × 1500');
  },
);
