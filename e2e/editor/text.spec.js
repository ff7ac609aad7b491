// What a new hide does over text, on screenshots that the browser draws.
import { expect } from '@playwright/test';
import sharp from 'sharp';
import { busy, crop } from '../../src/testing/pictures.js';
import { sameBytes } from '../../src/testing/reference.js';
import { decode, toPng } from '../support/png.js';
import { astronaut } from './people.js';
import { FACES, street } from './crowd.js';
import { PHONE, test } from './editor.js';

const LONG = { tag: '@long' };
const BASELINE = 200;

/** Three lines of text in a table's cell. The middle one is `secret`, and starts at x = 100. */
async function screenshot(page, secret, options = {}) {
  const url = await page.evaluate(
    ([secret, baseline, options]) => {
      const { width = 900, size = 20, font = 'sans-serif', type = 'image/png' } = options;
      const { ground = '#fff', ink = '#222' } = options;
      const canvas = Object.assign(document.createElement('canvas'), {
        width,
        height: (9 * width) / 16,
      });
      const context = Object.assign(canvas.getContext('2d'), { fillStyle: ground });
      if (options.fadesTo) {
        context.fillStyle = context.createLinearGradient(0, 0, 500, 0);
        [ground, options.fadesTo].forEach((colour, n) => context.fillStyle.addColorStop(n, colour));
      }
      context.fillRect(0, 0, width, width);
      Object.assign(context, { fillStyle: ink, font: `${options.weight ?? ''} ${size}px ${font}` });
      ['A jumpy line high above it', secret, 'The line that lies below'].forEach((line, n) =>
        context.fillText(line, 100, baseline + 1.5 * size * (n - 1), 300),
      );
      context.fillRect(95, 20, 1, 400);
      return canvas.toDataURL(type, 0.8);
    },
    [secret, BASELINE, options],
  );
  return Buffer.from(url.split(',')[1], 'base64');
}

const rowsOf = (pixels, top, bottom) => crop(pixels, 0, top, 900, bottom - top);

test('a hide over text starts solid, so the text leaves no trace, and one click blurs it', async ({
  editor,
  page,
}) => {
  const files = [];
  for (const secret of ['PIN 4711, quickly', 'Key: hunter2']) {
    await editor.open(await screenshot(page, secret), secret);
    await editor.drag([98, 182], [402, 206]);
    files.push((await editor.export()).bytes);
  }
  expect(files[0].equals(files[1])).toBe(true);
  await page.getByLabel('Solid colour').uncheck();
  expect(await editor.blurs()).toMatchObject([{ solid: false, feather: 3 }]);
});

const LOOKS = {
  plain: {},
  'dark and bold': { ground: '#1e1e1e', ink: '#ddd', weight: 'bold' },
  'small, in a JPEG': { size: 12, type: 'image/jpeg' },
  'large, with serifs': { size: 44, font: 'serif' },
  'on a gradient': { size: 28, ground: '#63c', fadesTo: '#09f', ink: '#fff' },
  'large, with a drift': { size: 64, drift: 9 },
  'on a 4K screen': { width: 3840 },
};

for (const [pointer, device] of Object.entries({ mouse: {}, touch: PHONE })) {
  test.describe(`by ${pointer}`, LONG, () => {
    test.use(device);

    test('a swipe along a line covers that line, and leaves those beside it', async ({
      editor,
      page,
    }) => {
      for (const [name, look] of Object.entries(LOOKS)) {
        const { size = 20, drift = 1 } = look;
        const bytes = await screenshot(page, 'Highly 4711 typed (gy)', look);
        await editor.open(bytes, name);
        await editor.drag([90, BASELINE - size / 3], [410, BASELINE - size / 3 + drift]);
        const [{ solid, area }] = await editor.blurs();
        const { y, height } = area[0];
        expect(
          [solid, y < BASELINE - 0.72 * size, y + height > BASELINE + 0.2 * size],
          name,
        ).toEqual([true, true, true]);
        const [pixels, source] = await Promise.all([editor.export(), decode(bytes)]);
        for (const baseline of look.type ? [] : [BASELINE - 1.5 * size, BASELINE + 1.5 * size]) {
          const line = (each) => rowsOf(each, Math.floor(baseline - 0.7 * size), baseline + 1);
          expect(sameBytes(line(pixels), line(source)), name).toBe(true);
        }
      }
    });
  });
}

test(
  'a brush over text is solid too, and a hide on a photo is a blur that is no sliver',
  LONG,
  async ({ editor, page }) => {
    test.skip(!process.env.TEST_IMAGES, 'Set TEST_IMAGES to the folder of test pictures');
    await editor.open(await screenshot(page, 'PIN 4711'), 'text');
    await editor.add('Hide');
    await editor.choose('Brush');
    await editor.drag([100, 193], [200, 193]);
    expect(await editor.blurs()).toMatchObject([{ solid: true }]);

    await editor.open(await street(), 'street');
    for (const [left, top, right, bottom] of FACES) await editor.drag([left, top], [right, bottom]);
    expect((await editor.blurs()).filter(({ solid }) => solid)).toEqual([]);
    await editor.drag([300, 230], [400, 230]);
    expect((await editor.blurs()).at(-1).area[0].height).toBeGreaterThan(20);
  },
);

test(
  'an ellipse, a thin brush and a drag across two lines cover whole lines',
  LONG,
  async ({ editor, page }) => {
    const bytes = await screenshot(page, 'Highly 4711 typed (gy)');
    for (const [tool, from, to, lastBaseline] of [
      ['Ellipse', 182, 206, BASELINE],
      ['Brush', 193, 193, BASELINE],
      ['Rectangle', 193, 223, BASELINE + 30],
    ]) {
      await editor.open(bytes, tool);
      await editor.add('Hide');
      await editor.choose(tool);
      if (tool === 'Brush') await editor.type('Brush size', 6);
      await editor.drag([98, from], [402, to]);
      const [{ solid, area }, ...others] = await editor.blurs();
      const { type, y, height } = area[0];
      expect([solid, type, y < BASELINE - 14, y + height > lastBaseline, others], tool).toEqual([
        true,
        'rect',
        true,
        true,
        [],
      ]);
    }
  },
);

test('a face stays a blur in a dark photo', LONG, async ({ editor }) => {
  test.skip(!process.env.TEST_IMAGES, 'Set TEST_IMAGES to the folder of test pictures');
  await editor.open(await astronaut().linear(0.15).png().toBuffer(), 'dark');
  await editor.drag([155, 10], [295, 190]);
  expect(await editor.blurs()).toMatchObject([{ solid: false }]);
});

test(
  'a hide that is placed by a button turns solid when it is moved onto text',
  LONG,
  async ({ editor, page }) => {
    const photo = { input: await toPng(busy(400, 300)), left: 420, top: 100 };
    await editor.open(
      await sharp(await screenshot(page, 'PIN 4711'))
        .composite([photo])
        .toBuffer(),
    );
    await editor.button('Place one in the middle').click();
    expect(await editor.blurs()).toMatchObject([{ solid: false }]);
    for (let step = 0; step < 20; step++) await page.keyboard.press('ArrowLeft');
    expect(await editor.blurs()).toMatchObject([{ solid: true }]);
    await page.reload();
    await editor.settled();
    await editor.drag([600, 150], [700, 250]);
    expect(await editor.blurs(), 'that was no choice').toMatchObject([
      { solid: true },
      { solid: false },
    ]);
  },
);
