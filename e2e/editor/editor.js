// The built editor, served under a sub-path, as a person uses it.
import { readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { unzipSync } from 'fflate';
import { serverFixture } from '../support/fixtures.js';
import { decode, toPng } from '../support/png.js';
import { ROOT, serveFolder } from '../support/server.js';
import { SOURCE } from './grain.js';

const BASE = '/some/where';

const DATABASE = 'fabric-gaussian-blur-editor';

/** Runs in the page. From then on, storage refuses every write. */
export function fillStorage() {
  IDBObjectStore.prototype.put = () => {
    throw new DOMException('injected', 'QuotaExceededError');
  };
}

/**
 * Puts records into the browser's storage, each with any picture in base64. With `locked`, the page
 * has them open.
 */
export const storeRecords = (page, records, { version, locked } = {}) =>
  page.evaluate(
    async ([name, version, records, locked]) => {
      const request = indexedDB.open(name, version);
      request.onupgradeneeded = () =>
        ['edits', 'pictures'].map((store) => request.result.createObjectStore(store));
      await new Promise((resolve) => (request.onsuccess = resolve));
      window.database = request.result;
      const transaction = request.result.transaction(['edits', 'pictures'], 'readwrite');
      for (const { record, picture, id = record.id } of records) {
        transaction.objectStore('edits').put(record, id);
        if (locked) void navigator.locks.request(`${name} ${id}`, () => new Promise(() => {}));
        if (!picture) continue;
        const bytes = Uint8Array.from(atob(picture), (letter) => letter.charCodeAt(0));
        transaction.objectStore('pictures').put(new Blob([bytes]), id);
      }
      await new Promise((resolve) => (transaction.oncomplete = resolve));
    },
    [DATABASE, version, records, locked],
  );

export const PHONE = {
  viewport: { width: 390, height: 780 },
  hasTouch: true,
  isMobile: true,
  deviceScaleFactor: 2,
};

export const fixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url));

export class Editor {
  /** With `touch`, a session of Chromium's protocol, it drags with a finger. */
  constructor(page, touch) {
    this.page = page;
    this.touch = touch;
    this.name = page.locator('#name');
    this.stage = page.getByRole('application');
    this.problem = page.getByRole('alert');
    this.question = page.locator('#question');
    this.note = page.getByRole('status');
    this.slider = page.getByRole('slider', { name: 'Radius', exact: true });
  }

  button = (name) => this.page.getByRole('button', { name, exact: true });
  field = (name) => this.page.getByRole('textbox', { name: `${name} in pixels`, exact: true });
  choose = (name) => this.page.getByRole('radio', { name, exact: true }).check();
  add = (kind) => this.button(kind).click();
  advanced = () => this.page.getByText('Advanced', { exact: true }).click();
  switchOf = (name) => this.page.getByRole('switch', { name: `${name} on` });
  checkSolid = () => this.page.getByLabel('Solid colour').check();
  /** Waits until the editor has written what it can to the browser's storage. */
  kept = () => expect(this.page.locator('#kept')).toHaveAttribute('aria-busy', 'false');
  warnsOfLeaving = () =>
    this.page.evaluate(() => !dispatchEvent(new Event('beforeunload', { cancelable: true })));

  async forgetAll() {
    await this.button('Forget kept work').click();
    await this.button('Forget').click();
    await expect(this.note).toContainText('Forgotten');
  }

  async recentNames() {
    await this.kept();
    await this.button('Recent').click();
    await expect(this.page.getByRole('dialog')).toBeVisible();
    const names = await this.page.locator('#recent-list button:first-child').allInnerTexts();
    await this.button('Close').click();
    return names;
  }

  /** The addresses of all that the page has fetched. */
  loaded = () =>
    this.page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map(({ name }) => name)
        .join(),
    );
  settled = () => expect(this.stage).toHaveAttribute('aria-busy', 'false');

  async pick(name, buffer) {
    await expect(this.name, 'the editor has started').not.toBeEmpty();
    await this.page.setInputFiles('#picker', {
      name,
      buffer,
      mimeType: 'application/octet-stream',
    });
  }

  /** `content` is pixels or a file's bytes. */
  async open(content, name = 'picture.png') {
    await this.pick(name, content.data ? await toPng(content) : content);
    await expect(this.name).toHaveText(name);
    await this.settled();
  }

  /** `files` are pairs of a name and pixels or bytes. */
  async pickMany(files) {
    const list = [];
    for (const [name, content] of files) {
      const buffer = content.data ? await toPng(content) : Buffer.from(content);
      list.push({ name, buffer, mimeType: 'application/octet-stream' });
    }
    await this.page.setInputFiles('#picker', list);
  }

  async openMany(files) {
    await this.pickMany(files);
    await expect(this.page.locator('.notices')).toContainText(/Opened \d+ pictures/);
    await this.settled();
  }

  /** Expects the pictures of the strip, by what a screen reader calls them. */
  expectStrip = (names) =>
    expect
      .poll(() =>
        this.page
          .locator('#pictures button')
          .evaluateAll((all) => all.map((each) => each.ariaLabel)),
      )
      .toEqual(names);

  /** The files in the ZIP, by name. */
  async exportAll(answer) {
    const { bytes } = await this.download(async () => {
      await this.button('Export all').click();
      if (answer) await this.button(answer).click();
    });
    return unzipSync(bytes);
  }

  async paste(name, content) {
    const bytes = [...(content.data ? await toPng(content) : content)];
    await this.page.evaluate(
      ([name, bytes]) => {
        const files = [new File([new Uint8Array(bytes)], name)];
        dispatchEvent(Object.assign(new Event('paste'), { clipboardData: { files } }));
      },
      [name, bytes],
    );
  }

  async type(name, value) {
    await this.field(name).fill(String(value));
    await this.field(name).press('Enter');
  }

  /** Presses a button that runs a model, and gives the note that it ends with. */
  async find(id) {
    await this.page.locator(`#${id}`).click();
    await expect(this.page.locator('#finding')).toBeHidden({ timeout: 90_000 });
    return (await this.note.innerText()).trim();
  }

  async download(start) {
    const [file] = await Promise.all([this.page.waitForEvent('download'), start()]);
    return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
  }

  /** `answer` is the button to press if the editor asks first. */
  async export(format = 'PNG', answer) {
    await this.page.getByLabel('File format').selectOption(format);
    const file = await this.download(async () => {
      await this.button('Export').click();
      if (answer) await this.button(answer).click();
    });
    return { ...file, ...(await decode(file.bytes)) };
  }

  /** For work that may have a hide that is off or weak. */
  async exportAsIs() {
    await this.page.getByLabel('File format').selectOption('PNG');
    const file = await this.download(async () => {
      await this.button('Export').click();
      if (await this.question.isVisible()) await this.button('Export anyway').click();
    });
    return { ...file, ...(await decode(file.bytes)) };
  }

  exportAnyway = () => this.export('PNG', 'Export anyway');

  async project() {
    const { bytes } = await this.download(() => this.button('Save project').click());
    return JSON.parse(bytes);
  }

  async setProject() {
    const { bytes } = await this.download(() => this.button('Save project').click());
    return JSON.parse(Buffer.from(unzipSync(bytes)['project.json']));
  }

  /** As they are kept, which leaves the focus and the notices alone. */
  async blurs() {
    await this.kept();
    return this.page.evaluate(async (name) => {
      const done = (request) =>
        new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const edits = (await done(indexedDB.open(name))).transaction('edits').objectStore('edits');
      return (await done(edits.get(sessionStorage.getItem(name)))).saved.edit.blurs;
    }, DATABASE);
  }

  async hideSomething(name, source = SOURCE) {
    await this.open(source, name);
    await this.add('Hide');
    await this.drag([20, 20], [120, 90]);
    await this.kept();
    return this.export();
  }

  async newTab(url = this.page.url()) {
    const editor = new Editor(await this.page.context().newPage());
    await editor.page.goto(url);
    await editor.settled();
    return editor;
  }

  /** Closes another tab. The browser frees a tab's locks a moment after it has closed. */
  async closeTab(tab) {
    const holders = async () => {
      const { held } = await this.page.evaluate(() => navigator.locks.query());
      return new Set(held.map(({ clientId }) => clientId)).size;
    };
    const before = await holders();
    await tab.close();
    await expect.poll(holders).toBe(before - 1);
  }

  /** Where a point of the picture is on the page, while all of the picture is in view. */
  async onPage([x, y]) {
    const box = await this.page.locator('#checkerboard').boundingBox();
    const zoom = box.width / parseInt(await this.page.locator('#size').textContent());
    return [box.x + x * zoom, box.y + y * zoom];
  }

  async drag(...points) {
    await this.dragOnPage(...(await Promise.all(points.map((point) => this.onPage(point)))));
  }

  /** One point makes a click. */
  async dragOnPage(first, ...rest) {
    if (this.touch) {
      const send = (type, ...points) =>
        this.touch.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: points.map(([x, y]) => ({ x, y })),
        });
      await send('touchStart', first);
      for (const point of rest) await send('touchMove', point);
      return send('touchEnd');
    }
    await this.page.mouse.move(...first);
    await this.page.mouse.down();
    for (const point of rest) await this.page.mouse.move(...point, { steps: 2 });
    await this.page.mouse.up();
  }

  /** What is on screen of the picture. */
  async view() {
    await this.settled();
    return decode(
      await this.page.screenshot({ clip: await this.page.locator('#checkerboard').boundingBox() }),
    );
  }
}

export const test = base.extend({
  site: serverFixture(() => serveFolder(join(ROOT, 'site'), { base: BASE })),
  async editor({ page, site, hasTouch }, use) {
    const surprises = [];
    page.on('pageerror', (error) => surprises.push(error.stack));
    page.on('request', (request) => {
      const own = request.method() === 'GET' && request.url().startsWith(`${site}${BASE}/`);
      if (!own && !/^(blob|data):/.test(request.url())) surprises.push(request.url());
    });
    await page.goto(`${site}${BASE}/`);
    const editor = new Editor(page, hasTouch && (await page.context().newCDPSession(page)));
    await editor.settled();
    await use(editor);
    expect(surprises, 'uncaught errors, and requests that leave the site').toEqual([]);
  },
});
