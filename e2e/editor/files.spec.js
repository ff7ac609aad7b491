import { expect } from '@playwright/test';
import sharp from 'sharp';
import { busy, disc, flat, pixelAt } from '../../src/testing/pictures.js';
import {
  BOUNDS,
  difference,
  largestError,
  referenceBlur,
  sameBytes,
} from '../../src/testing/reference.js';
import { sampleOf } from '../support/manual.js';
import { asSharp, toPng } from '../support/png.js';
import { fixture, test } from './editor.js';

const SOURCE = busy(120, 80);

async function expectGaussian(editor, source) {
  await editor.type('Radius', 6);
  const exact = referenceBlur(source, { radius: 6 });
  expect(largestError(await editor.export(), exact)).toBeLessThan(BOUNDS.fast);
}

test(
  'a picture opens by drop and by paste, and undo brings the last one back',
  { tag: '@long' },
  async ({ editor, page }) => {
    for (const [seed, way] of ['drop', 'paste'].entries()) {
      const source = busy(90, 60, { seed });
      await editor.stage.evaluate(
        (stage, [way, bytes]) => {
          const data = new DataTransfer();
          data.items.add(new File([new Uint8Array(bytes)], `${way}.png`));
          const Kind = way === 'drop' ? DragEvent : ClipboardEvent;
          stage.dispatchEvent(
            new Kind(way, {
              bubbles: true,
              cancelable: true,
              dataTransfer: data,
              clipboardData: data,
            }),
          );
        },
        [way, [...(await toPng(source))]],
      );
      await expect(page.locator('#name')).toHaveText(`${way}.png`);
      await expectGaussian(editor, source);
    }
    for (let step = 0; step < 2; step++) await editor.button('Undo').click();
    await expectGaussian(editor, busy(90, 60, { seed: 0 }));
  },
);

test(
  'the content decides the format, and a name is shown as text',
  { tag: '@long' },
  async ({ editor, page }) => {
    for (const name of [
      'UPPER.PNG',
      'wrong.jpg',
      'wrong.json',
      'none',
      'Café ü 写真.png',
      '<img src=x onerror=alert(1)>&amp;.png',
    ]) {
      await editor.open(SOURCE, name);
      await expectGaussian(editor, SOURCE);
    }
    await expect(page.locator('#name *')).toHaveCount(0);
    await editor.open(SOURCE, 'Café.v2.PNG');
    expect((await editor.export()).name).toBe('Café.v2-blurred.png');
  },
);

test(
  'an SVG opens, with or without a size, and its script does not run',
  { tag: '@long' },
  async ({ editor, page }) => {
    const body =
      '<script>document.title = top.document.title = "ran"</script><rect width="30" height="20" fill="#c03"/>';
    const svg = (size) =>
      `<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 30 20" ${size}>${body}</svg>`;
    const files = [
      [Buffer.from(svg('width="90" height="60"')), 90, 60],
      [Buffer.from(svg('')), 2000, 1333],
      [Buffer.from(`\ufeff${svg('width="1in"')}`, 'utf16le'), 96, 64],
    ];
    for (const [index, [bytes, width, height]] of files.entries()) {
      await editor.open(bytes, `drawing ${index}`);
      const pixels = await editor.export();
      expect([pixels.width, pixels.height, ...pixelAt(pixels, 45, 30)]).toEqual([
        width,
        height,
        0xcc,
        0,
        0x33,
        255,
      ]);
    }
    await expect(page).toHaveTitle('Gaussian Blur');
  },
);

test(
  'PNG and WebP keep alpha, and JPEG is flattened on white',
  { tag: '@long' },
  async ({ editor }) => {
    await editor.open(disc(128, [0, 60, 200, 255], [0, 0, 0, 0]));
    await editor.type('Radius', 6);
    for (const [label, format, extension, corner] of [
      ['PNG', 'png', 'png', 0],
      ['WebP', 'webp', 'webp', 0],
      ['JPEG', 'jpeg', 'jpg', 255],
    ]) {
      const file = await editor.export(label);
      expect([(await sharp(file.bytes).metadata()).format, file.name, file.width]).toEqual([
        format,
        `picture-blurred.${extension}`,
        128,
      ]);
      expect(
        difference({ ...flat(1, 1, pixelAt(file, 2, 2)) }, flat(1, 1, Array(4).fill(corner))).max,
      ).toBe(0);
      expect(
        difference(flat(1, 1, pixelAt(file, 64, 64)), flat(1, 1, [0, 60, 200, 255])).max,
      ).toBeLessThan(5);
    }
  },
);

test(
  'the extension follows what the browser really encoded',
  { tag: '@long' },
  async ({ editor, page }) => {
    await editor.open(SOURCE);
    await page.evaluate(() => {
      const { toBlob } = HTMLCanvasElement.prototype;
      HTMLCanvasElement.prototype.toBlob = function (callback) {
        toBlob.call(this, callback, 'image/unknown');
      };
    });
    expect((await editor.export('WebP')).name).toBe('picture-blurred.png');
    await expect(editor.note).toContainText('cannot write that format');
  },
);

test(
  'a picture too wide for WebP is refused, not cropped',
  { tag: '@long' },
  async ({ editor, page }) => {
    await editor.open(flat(17_000, 4, [1, 2, 3, 255]));
    await page.getByLabel('File format').selectOption('WebP');
    await editor.button('Export').click();
    await expect(editor.problem).toContainText('at most 16383');
    expect((await editor.export()).width).toBe(17_000);
  },
);

test(
  'an export shows progress and can be cancelled',
  { tag: '@long' },
  async ({ editor, page }) => {
    const downloads = [];
    page.on('download', (file) => downloads.push(file));
    await editor.type('Radius', 6);
    await editor.settled();
    await page.evaluate(() => {
      // A slow device: each tile takes a while to reach its worker.
      const { postMessage } = Worker.prototype;
      Worker.prototype.postMessage = function (...args) {
        setTimeout(() => postMessage.apply(this, args), 1000);
      };
      window.speedUp = () => (Worker.prototype.postMessage = postMessage);
    });
    await editor.button('Export').click();
    await expect
      .poll(() => page.getByRole('progressbar').evaluate(({ value }) => value))
      .toBeGreaterThan(0);
    await editor.button('Cancel').click();
    await expect(editor.note).toHaveText('Export cancelled.');
    await page.evaluate('speedUp()');
    expect((await editor.export('JPEG')).width).toBe(2400);
    expect(downloads).toHaveLength(1);
  },
);

test(
  'the quality setting makes JPEG and WebP smaller',
  { tag: '@long' },
  async ({ editor, page }) => {
    await editor.open(SOURCE);
    const quality = page.getByRole('slider', { name: 'Quality' });
    await expect(quality).toBeHidden();
    for (const format of ['JPEG', 'WebP']) {
      await page.getByLabel('File format').selectOption(format);
      const files = [];
      for (const percent of ['95', '20']) {
        await quality.fill(percent);
        files.push(await editor.export(format));
      }
      expect(files[1].bytes.length).toBeLessThan(files[0].bytes.length / 2);
    }
  },
);

test(
  'Copy puts the export on the clipboard, and it pastes back',
  { tag: '@long' },
  async ({ editor, page, context }) => {
    await context.grantPermissions(['clipboard-read', 'clipboard-write']);
    await editor.open(SOURCE);
    await editor.add('Hide');
    await editor.drag([10, 10], [60, 50]);
    const expected = await editor.export();
    await editor.button('Copy').click();
    await expect(editor.note).toContainText('Copied');
    await editor.stage.press('Control+v');
    await expect(page.locator('#name')).toHaveText('image.png');
    expect(sameBytes(await editor.export(), expected)).toBe(true);
  },
);

async function badFiles() {
  const png = await toPng(SOURCE);
  const half = (bytes) => bytes.subarray(0, bytes.length >> 1);
  const huge = Buffer.from(png);
  huge.writeUInt32BE(20_000, 16);
  huge.writeUInt32BE(30_000, 20);
  const project = JSON.parse(fixture('project-1.blur.json'));
  const changed = (patch) => JSON.stringify({ ...project, ...patch });
  const edited = (patch) => changed({ edit: { ...project.edit, ...patch } });
  const second = JSON.parse(fixture('project-2.blur.json'));
  const inSecond = (patch) =>
    JSON.stringify({ ...second, edit: { blurs: [{ ...second.edit.blurs[0], ...patch }] } });
  const cutOff = ['png', 'jpeg', 'gif', 'webp', 'avif'].map(async (format) => [
    half(await asSharp(SOURCE).toFormat(format).toBuffer()),
    /cut off/,
  ]);
  return [
    ...(await Promise.all(cutOff)),
    ['', /empty/],
    [png.subarray(0, 10), /cut off/],
    [Buffer.from(png).fill(7, 100, 400), /PNG file is damaged/],
    ['Dear diary', /not a picture/],
    ['<html><svg></svg></html>', /not a picture/],
    ['{"a": 1}', /not a picture, nor a project/],
    [huge, /too large: 20000 × 30000.*150 megapixels/],
    ['<svg xmlns="http://www.w3.org/2000/svg" width="90000" height="9"/>', /too large: 90000 × 9/],
    ['<svg xmlns="http://www.w3.org/2000/svg"><rect', /SVG is damaged/],
    [changed({}).slice(0, 400), /project file is damaged or cut off/],
    [changed({ version: 6 }), /newer editor.*version 6/],
    [changed({ version: 2 }), /damaged.*“blurs”/],
    [inSecond({ on: undefined }), /damaged.*“on”/],
    [inSecond({ colour: 'transparent' }), /damaged.*“colour”/],
    [inSecond({ on: false, area: [{ type: 'rect' }] }), /damaged.*x must be/],
    [changed({ picture: '?' }), /damaged.*base64/],
    [changed({ picture: project.picture.slice(0, 200) }), /damaged.*cut off/],
    [edited({ radius: [4, -1] }), /damaged.*radius.*-1/],
    [edited({ regions: undefined }), /damaged.*regions/],
    [edited({ strokes: [{ type: 'stroke', width: 3 }] }), /damaged.*points/],
  ];
}

test('a bad file gets a message that names the cause, and the work stays', async ({
  editor,
  page,
}) => {
  await editor.open(SOURCE);
  await editor.add('Focus');
  const work = await editor.project();
  await page.evaluate(() => {
    const decodeBlob = createImageBitmap;
    window.createImageBitmap = (blob) => (
      (window.decoded = (window.decoded ?? 0) + (blob instanceof Blob)),
      decodeBlob(blob)
    );
  });
  for (const [index, [content, cause]] of (await badFiles()).entries()) {
    await editor.pick(`<b>${index}</b>.png`, Buffer.from(content));
    await expect(editor.problem).toContainText(`“<b>${index}</b>.png” could not be opened.`);
    await expect(editor.problem).toContainText(cause);
  }
  expect(await page.evaluate('decoded'), 'only the damaged PNG reaches a decoder').toBe(1);
  expect(await editor.project()).toEqual(work);
});

test("the manual's project file opens, and blurs its ellipse", async ({ editor }) => {
  const project = JSON.parse(sampleOf('docs/editor-files.md', '"format"'));
  project.picture = (await toPng(SOURCE)).toString('base64');
  await editor.pick('photo.blur.json', Buffer.from(JSON.stringify(project)));
  await expect(editor.name).toHaveText('photo.jpg');
  const result = await editor.export();
  const exact = referenceBlur(SOURCE, { radius: 12 });
  const centre = 4 * (40 * SOURCE.width + 55);
  for (const [channel, value] of pixelAt(result, 55, 40).entries())
    expect(Math.abs(value - exact[centre + channel])).toBeLessThan(BOUNDS.fast);
  expect(pixelAt(result, 110, 40)).toEqual(pixelAt(SOURCE, 110, 40));
});
