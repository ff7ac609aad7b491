import { join } from 'node:path';
import { expect } from '@playwright/test';
import { difference } from '../../src/testing/reference.js';
import { HEIC_JOBS, wideGamutPng } from '../editor/colours.js';
import { expectLinesHidden, JOBS, street } from '../editor/crowd.js';
import { readsStatedEncodings } from '../editor/encodings.js';
import { MODEL_JOBS } from '../editor/people.js';
import { serverFixture } from '../support/fixtures.js';
import { decode } from '../support/png.js';
import { ROOT, serveFolder } from '../support/server.js';
import { ENGINES, firefox } from './drivers.js';
import { RemoteEditor } from './remote-editor.js';

for (const [engine, base] of Object.entries(ENGINES)) {
  const test = base.extend({
    onScreen: [true, { scope: 'worker' }],
    site: serverFixture(() => serveFolder(join(ROOT, 'site'))),
    async editor({ driver, site }, use) {
      const editor = new RemoteEditor(driver);
      await editor.goto(site);
      await use(editor);
    },
  });

  for (const [name, job] of Object.entries(JOBS))
    test(`${engine} editor: ${name}`, ({ editor }) => job(editor));

  for (const [name, job] of Object.entries({ ...HEIC_JOBS, ...MODEL_JOBS }))
    test.describe(() => {
      test.skip(!process.env.TEST_IMAGES, 'Set TEST_IMAGES to the folder of test pictures');
      test(`${engine} editor: ${name}`, ({ editor }) => job(editor));
    });

  test(`${engine} editor: an SVG is read in its stated encoding`, ({ editor }) =>
    readsStatedEncodings(editor));

  test(`${engine} editor: a P3 picture falls back to sRGB, in its right colours`, async ({
    editor,
  }) => {
    const bytes = await wideGamutPng();
    await editor.open(bytes, 'wide');
    await editor.expectText('#note', 'beyond sRGB, in this browser');
    expect(difference(await editor.export(), await decode(bytes)).mean).toBeLessThan(1);
  });

  // WebKit's driver opens a private window, whose IndexedDB refuses a Blob.
  test(`${engine} editor: work is kept for each picture, and copied`, async ({ editor, site }) => {
    await JOBS['six adjacent lines of text'](editor);
    await editor.open(await street(), 'another');
    const mayLeave = () => dispatchEvent(new Event('beforeunload', { cancelable: true }));
    await expect.poll(() => editor.driver.evaluate(mayLeave)).toBe(true);
    await editor.goto(site);
    await editor.expectText('#name', 'another');
    await editor.click('#recent');
    await editor.expectText('#recent-list li:nth-child(2) button:has([src])', 'text');
    await editor.click('#recent-list li:nth-child(2) button');
    await editor.expectText('#name', 'text');
    expectLinesHidden(await editor.export());
    await editor.click('#copy');
    await editor.expectText('#note', 'Copied');
    expect(await editor.textOf('#export-caution'), 'the clipboard was cleared').toBe('');
  });
}

ENGINES.firefox(
  'firefox editor: where canvases give noise, the editor says so at once',
  async () => {
    const site = await serveFolder(join(ROOT, 'site'));
    const driver = await firefox({ 'privacy.resistFingerprinting': true });
    try {
      const editor = new RemoteEditor(driver);
      await driver.goto(site.origin);
      await editor.expectText('#problem', 'could not start. This browser scrambles canvas');
    } finally {
      await driver.close();
      site.close();
    }
  },
);
