// Files that a browser shows wrongly or in part, and parts of the editor that do not load.
import { expect } from '@playwright/test';
import sharp from 'sharp';
import { tiledHeic } from '../../editor/files/heic-samples.js';
import { changed } from '../../editor/files/samples.js';
import { busy } from '../../src/testing/pictures.js';
import { difference, sameBytes } from '../../src/testing/reference.js';
import { asSharp, decode } from '../support/png.js';
import { test } from './editor.js';
import { projectWithFaces } from './faces.js';
import { SOURCE } from './grain.js';

const LONG = { tag: '@long' };

const webpOf = (orientation) =>
  asSharp(SOURCE)
    .withExif({ IFD0: {} })
    .withMetadata({ orientation })
    .webp({ lossless: true })
    .toBuffer();
const uprightOf = async (image) => decode(await image.rotate().png().toBuffer());

test('a WebP is upright by its EXIF orientation', LONG, async ({ editor }) => {
  for (let orientation = 1; orientation <= 8; orientation++) {
    const file = await webpOf(orientation);
    await editor.open(file, `${orientation}.webp`);
    expect(difference(await editor.export(), await uprightOf(sharp(file))).max).toBeLessThanOrEqual(
      1,
    );
  }
});

test(
  'work that was saved on a sideways WebP has its hides in their places',
  LONG,
  async ({ editor }) => {
    const project = JSON.parse(await projectWithFaces());
    const open = (name, saved) =>
      editor.open(Buffer.from(JSON.stringify({ ...saved, name })), name);
    await open('plain', project);
    const sideways = await asSharp(await editor.export())
      .withMetadata({ orientation: 6 })
      .png()
      .toBuffer();
    await open('old', { ...project, picture: (await webpOf(6)).toString('base64') });
    const pixels = await editor.export();
    expect(difference(pixels, await uprightOf(sharp(sideways))).max).toBeLessThanOrEqual(3);
    await open('saved again', await editor.project());
    expect(sameBytes(await editor.export(), pixels)).toBe(true);
  },
);

test(
  'a file whose last fifth is zeros does not pass for whole, and a plain one does',
  LONG,
  async ({ editor, page }) => {
    const kinds = [['jpeg'], ['png'], ['webp'], ['webp', { lossless: true }], ['avif']];
    for (const [index, [format, options]] of kinds.entries()) {
      const encode = (image) => image.toFormat(format, options).toBuffer();
      const plain = asSharp(busy(200, 100)).extend({ bottom: 900, background: 'white' });
      await editor.open(await encode(plain), `whole ${index}`);
      await expect(editor.note, format).toBeEmpty();
      const whole = await encode(asSharp(SOURCE));
      await editor.pick(
        `cut ${index}`,
        changed(whole, (bytes) => bytes.fill(0, Math.floor(0.8 * bytes.length))),
      );
      await expect(page.locator('.notices'), format).toContainText(/ends early|cut off|damaged/);
    }
  },
);

test(
  'a linked picture and a high dynamic range are not lost without a word',
  LONG,
  async ({ editor }) => {
    const svg = (href) =>
      Buffer.from(
        `<svg xmlns="http://www.w3.org/2000/svg" xmlns:x="http://www.w3.org/1999/xlink" width="9" height="9"><image x:href="${href}"/></svg>`,
      );
    await editor.open(svg('photo.jpg'), 'linked.svg');
    await expect(editor.note).toContainText('the pictures that this SVG links to');
    await editor.open(svg('data:image/png;base64,'), 'embedded.svg');
    await expect(editor.note).toBeEmpty();

    // The profile's box becomes one that names sRGB's primaries with the PQ curve.
    const avif = await asSharp(SOURCE).withIccProfile('srgb').avif().toBuffer();
    const nclx = Buffer.from('nclx\0\x01\0\x10\0\x06\x80', 'latin1');
    await editor.open(
      changed(avif, (bytes) => nclx.copy(bytes, bytes.indexOf('colr') + 4)),
      'pq.avif',
    );
    await expect(editor.note).toContainText('high dynamic range');
  },
);

for (const outcome of ['comes', 'fails']) {
  test(
    `Export waits for a HEIC whose decoder ${outcome} late`,
    LONG,
    async ({ editor, page, context }) => {
      await editor.open(SOURCE, 'before.png');
      const held = new Promise((resolve) => context.route(/libheif/, resolve));
      await editor.pick('photo.heic', tiledHeic());
      await expect(page.locator('#opening')).toContainText('Opening…');
      await expect(page.locator('#opening')).toBeVisible();
      await editor.button('Export').click();
      const route = await held;
      if (outcome === 'comes') {
        expect((await editor.download(() => route.continue())).name).toBe('photo-blurred.jpg');
      } else {
        await route.abort();
        await expect(editor.problem).toContainText(
          /could not be exported.*The decoder for HEIC could not be loaded. Check your connection/,
        );
      }
    },
  );
}

test(
  'a model that cannot be fetched is named in plain words',
  LONG,
  async ({ editor, context }) => {
    await context.route(/tflite$/, (route) => route.abort());
    await editor.button('Find faces').click();
    await expect(editor.problem).toContainText(
      'The model could not be loaded. Check your connection',
    );
  },
);

test(
  'where canvases give noise, a search and a solid export say so',
  { tag: '@long' },
  async ({ editor, page }) => {
    await editor.hideSomething('kept.png');
    await editor.checkSolid();
    await editor.kept();
    await page.addInitScript(() => {
      const { getImageData } = OffscreenCanvasRenderingContext2D.prototype;
      OffscreenCanvasRenderingContext2D.prototype.getImageData = function (...box) {
        const pixels = getImageData.apply(this, box);
        pixels.data.fill(99);
        return pixels;
      };
      // The setting reaches workers too, which a page's script cannot.
      window.Worker = undefined;
    });
    await page.reload();
    await editor.settled();
    await editor.button('Find faces').click();
    await expect(editor.problem).toContainText(/could not look for faces.*scrambles canvas/s);
    await editor.button('Export').click();
    await expect(editor.problem).toContainText(/could not be exported.*scrambles canvas/s);
  },
);
