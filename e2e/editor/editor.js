// The built editor, served under a sub-path, as a person uses it.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test as base, expect } from '@playwright/test';
import { serverFixture } from '../support/fixtures.js';
import { decode, toPng } from '../support/png.js';
import { ROOT, serveFolder } from '../support/server.js';

const BASE = '/some/where';

export class Editor {
  constructor(page) {
    this.page = page;
    this.stage = page.getByRole('application');
    this.problem = page.getByRole('alert');
    this.note = page.getByRole('status');
    this.slider = page.getByRole('slider', { name: 'Radius', exact: true });
  }

  button = (name) => this.page.getByRole('button', { name, exact: true });
  field = (name) => this.page.getByRole('textbox', { name: `${name} in pixels`, exact: true });
  choose = (name) => this.page.getByRole('radio', { name, exact: true }).check();
  add = (kind) => this.button(kind).click();
  advanced = () => this.page.getByText('Advanced', { exact: true }).click();
  switchOf = (name) => this.page.getByRole('switch', { name: `${name} on` });
  settled = () => expect(this.stage).toHaveAttribute('aria-busy', 'false');

  async pick(name, buffer) {
    const [chooser] = await Promise.all([
      this.page.waitForEvent('filechooser'),
      this.button('Open').click(),
    ]);
    await chooser.setFiles({ name, buffer, mimeType: 'application/octet-stream' });
  }

  /** `content` is pixels or a file's bytes. */
  async open(content, name = 'picture.png') {
    await this.pick(name, content.data ? await toPng(content) : content);
    await expect(this.page.locator('#name')).toHaveText(name);
    await this.settled();
  }

  async type(name, value) {
    await this.field(name).fill(String(value));
    await this.field(name).press('Enter');
  }

  async download(start) {
    const [file] = await Promise.all([this.page.waitForEvent('download'), start()]);
    return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
  }

  async export(format = 'PNG') {
    await this.page.getByLabel('File format').selectOption(format);
    const file = await this.download(() => this.button('Export').click());
    return { ...file, ...(await decode(file.bytes)) };
  }

  async project() {
    const { bytes } = await this.download(() => this.button('Save project').click());
    return JSON.parse(bytes);
  }

  /** Where a point of the picture is on the page, while all of the picture is in view. */
  async onPage([x, y]) {
    const box = await this.page.locator('#checkerboard').boundingBox();
    const zoom = box.width / parseInt(await this.page.locator('#size').textContent());
    return [box.x + x * zoom, box.y + y * zoom];
  }

  async drag(...points) {
    const [first, ...rest] = await Promise.all(points.map((point) => this.onPage(point)));
    await this.page.mouse.move(...first);
    await this.page.mouse.down();
    for (const point of rest) await this.page.mouse.move(...point, { steps: 5 });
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
  async editor({ page, site }, use) {
    const surprises = [];
    page.on('pageerror', (error) => surprises.push(error.stack));
    page.on('request', (request) => {
      const own = request.method() === 'GET' && request.url().startsWith(`${site}${BASE}/`);
      if (!own && !/^(blob|data):/.test(request.url())) surprises.push(request.url());
    });
    await page.goto(`${site}${BASE}/`);
    const editor = new Editor(page);
    await editor.settled();
    await use(editor);
    expect(surprises, 'uncaught errors, and requests that leave the site').toEqual([]);
  },
});
