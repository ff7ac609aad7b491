// Export, Copy and Share: the format, and what they say.
import { expect } from '@playwright/test';
import sharp from 'sharp';
import { busy } from '../../src/testing/pictures.js';
import { sameBytes } from '../../src/testing/reference.js';
import { asSharp, decode } from '../support/png.js';
import { PHONE, test } from './editor.js';
import { SOURCE } from './grain.js';

/** Until `finish()`, encoding does not end. */
function holdEncoding() {
  const { toBlob } = HTMLCanvasElement.prototype;
  const finished = new Promise((resolve) => (window.finish = resolve));
  HTMLCanvasElement.prototype.toBlob = function (...parts) {
    void finished.then(() => toBlob.apply(this, parts));
  };
}

test(
  'an export has the kind of file that came in, until another is chosen',
  { tag: '@long' },
  async ({ editor, page }) => {
    async function formatAfter(format, pixels = SOURCE) {
      await editor.open(
        await asSharp(pixels).toFormat(format).toBuffer(),
        `${format} ${pixels.width}`,
      );
      const { bytes } = await editor.download(() => editor.button('Export').click());
      return (await sharp(bytes).metadata()).format;
    }
    const kinds = { jpeg: 'jpeg', png: 'png', webp: 'webp', avif: 'jpeg', gif: 'png' };
    for (const [given, expected] of Object.entries(kinds))
      expect(await formatAfter(given), given).toBe(expected);
    expect(await formatAfter('avif', busy(64, 64, { alpha: true }))).toBe('png');
    await page.getByLabel('File format').selectOption('WebP');
    expect(await formatAfter('jpeg')).toBe('webp');
  },
);

test('with a hide that is off or weak, Export and Copy ask first, and offer to mend it', async ({
  editor,
  page,
  context,
}) => {
  await context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const hidden = await editor.hideSomething('picture.png');
  let downloads = 0;
  page.on('download', () => downloads++);
  await editor.switchOf('Hide').uncheck();
  await editor.button('Copy').click();
  await expect(page.getByRole('dialog')).toContainText('Hide is switched off');
  await page.keyboard.press('Escape');
  await expect(editor.note).toHaveText('Nothing was copied.');
  await editor.button('Copy').click();
  await editor.button('Copy anyway').click();
  await expect(editor.note).toContainText(/Copied.*One hide is switched off/);
  expect(sameBytes(await editor.exportAnyway(), SOURCE)).toBe(true);

  await editor.type('Radius', 1);
  expect(sameBytes(await editor.export('PNG', 'Mend it and go on'), hidden)).toBe(true);
  expect(downloads).toBe(2);
});

test('Copy writes within the click, as Safari requires', async ({ editor, page }) => {
  await page.evaluate(() => {
    navigator.clipboard.writeText = async () => undefined;
    navigator.clipboard.write = async () => (window.during = window.event?.type);
  });
  await editor.button('Copy').click();
  await expect(editor.note).toContainText('Copied');
  expect(await page.evaluate('during')).toBe('click');
});

test(
  'Copy clears the clipboard at the click, or says that it could not',
  { tag: '@long' },
  async ({ editor, page, context }) => {
    await context.grantPermissions(['clipboard-read', 'clipboard-write']);
    const types = () =>
      page.evaluate(async () => (await navigator.clipboard.read()).flatMap(({ types }) => types));
    await editor.open(SOURCE);
    await editor.type('Radius', 3);
    await page.keyboard.press('Control+c');
    await expect(editor.note).toContainText('Copied');
    expect(await types()).toEqual(['image/png']);
    await page.evaluate(holdEncoding);
    await editor.button('Copy').click();
    await expect.poll(types).not.toContain('image/png');
    await page.evaluate('finish()');
    await expect.poll(types).toEqual(['image/png']);

    await page.evaluate(holdEncoding);
    await page.evaluate(() => {
      navigator.clipboard.writeText = () => Promise.reject(new Error('injected'));
    });
    await editor.button('Copy').click();
    await expect(page.getByRole('dialog')).toContainText('still holds what it held');
    await editor.button('Cancel').click();
    await expect(editor.note).toContainText('still holds what it held');
  },
);

test.describe('on a phone', () => {
  test.use(PHONE);

  test(
    'the format is in reach, and Share is there where the browser has it',
    { tag: '@long' },
    async ({ editor, page }) => {
      await expect(editor.button('Share')).toBeHidden();
      // Chromium on Linux cannot share. Like Safari, this refuses a click that is too long ago.
      await page.addInitScript(() => {
        let calls = 0;
        navigator.canShare = () => true;
        navigator.share = async ({ files: [file] }) => {
          if (++calls === 2) throw new DOMException('injected', 'NotAllowedError');
          window.shared = [file.name, [...new Uint8Array(await file.arrayBuffer())]];
        };
      });
      await page.reload();
      const expected = await editor.hideSomething('face.png');
      const controls = ['Recent', 'Copy', 'Share', 'Export'].map(editor.button);
      for (const control of [...controls, page.getByLabel('File format')])
        await expect(control).toBeInViewport({ ratio: 1 });
      for (const buttons of [['Share'], ['Share', 'Share now']]) {
        await editor.button('Dismiss').tap();
        for (const name of buttons) await editor.button(name).tap();
        await expect(editor.note).toHaveText('Shared.');
        const [name, bytes] = await page.evaluate('shared');
        expect(name).toBe('face-blurred.png');
        expect(sameBytes(await decode(Buffer.from(bytes)), expected)).toBe(true);
      }
    },
  );
});
