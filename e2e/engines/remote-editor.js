// The built editor in Firefox or WebKit, with the driver's real mouse.
import { expect } from '@playwright/test';
import { decode } from '../support/png.js';

/** No driver picks files or reports downloads, so a file is dropped and a download is read off its link. */
export class RemoteEditor {
  constructor(driver) {
    this.driver = driver;
  }

  textOf = (selector) =>
    this.driver.evaluate((selector) => document.querySelector(selector)?.textContent, selector);

  expectText = (selector, text) => expect.poll(() => this.textOf(selector)).toContain(text);

  async goto(url) {
    await this.driver.goto(url);
    await this.settled();
    await this.driver.evaluate(() => {
      HTMLAnchorElement.prototype.click = function () {
        window.downloaded = this.href;
      };
    });
  }

  settled = () =>
    expect.poll(() => this.textOf('#stage[aria-busy=false]')).toEqual(expect.any(String));

  async click(selector) {
    const centre = await this.driver.evaluate((selector) => {
      const element = document.querySelector(selector);
      element.scrollIntoView({ block: 'nearest' });
      const { x, y, width, height } = element.getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    }, selector);
    await this.driver.drag([centre]);
  }

  add = (kind) => this.click(`#add-${kind.toLowerCase()}`);
  async checkSolid() {
    if (!(await this.driver.evaluate(() => document.querySelector('#solid').checked)))
      await this.click('#solid');
  }

  async find(id) {
    await this.click(`#${id}`);
    await expect.poll(() => this.textOf('#finding[hidden]'), { timeout: 90_000 }).toBeTruthy();
    return `${await this.textOf('#note')}${await this.textOf('#problem')}`.trim();
  }

  async open(bytes, name) {
    await this.driver.evaluate(
      ([base64, name]) => {
        const file = new File([Uint8Array.from(atob(base64), (each) => each.charCodeAt(0))], name);
        dispatchEvent(Object.assign(new Event('drop'), { dataTransfer: { files: [file] } }));
      },
      [bytes.toString('base64'), name],
    );
    await this.expectText('#name', name);
    await this.settled();
  }

  async drag(...points) {
    const [x, y, zoom] = await this.driver.evaluate(() => {
      const { x, y, width } = document.querySelector('#checkerboard').getBoundingClientRect();
      return [x, y, width / parseInt(document.querySelector('#size').textContent)];
    });
    await this.driver.drag(points.map((point) => [x + zoom * point[0], y + zoom * point[1]]));
  }

  async export() {
    await this.driver.evaluate(() => {
      window.downloaded = null;
      const format = Object.assign(document.querySelector('#format'), { value: 'image/png' });
      format.dispatchEvent(new Event('input'));
    });
    await this.click('#export');
    await expect.poll(() => this.driver.evaluate(() => window.downloaded)).toBeTruthy();
    const url = await this.driver.evaluate(async () => {
      const reader = new FileReader();
      reader.readAsDataURL(await (await fetch(window.downloaded)).blob());
      return new Promise((resolve) => (reader.onload = () => resolve(reader.result)));
    });
    const bytes = Buffer.from(url.split(',')[1], 'base64');
    return { bytes, ...(await decode(bytes)) };
  }
}
