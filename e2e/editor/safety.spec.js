// The obvious act is the safe one.
import { expect } from '@playwright/test';
import { heicAfterThumbnail, tiledHeic, translucentHeic } from '../../editor/files/heic-samples.js';
import { busy, pixelAt } from '../../src/testing/pictures.js';
import { sameBytes } from '../../src/testing/reference.js';
import { decode, toPng } from '../support/png.js';
import { FACES, sharpnessIn, street } from './crowd.js';
import { fixture, test } from './editor.js';
import { blurredAt, SOURCE } from './grain.js';
import { astronaut, FACE, isHidden } from './people.js';

const LONG = { tag: '@long' };

test('a drag on a new picture hides, and "Make all solid" is one step', async ({ editor }) => {
  await editor.open(SOURCE);
  await editor.drag([20, 20], [120, 90]);
  await editor.drag([170, 20], [270, 90]);
  const blurred = await editor.export();
  const points = [
    [70, 50],
    [220, 50],
    [150, 150],
  ];
  expect(points.map((point) => blurredAt(blurred, ...point))).toEqual([true, true, false]);
  await editor.button('Make all solid').click();
  expect((await editor.blurs()).map(({ solid }) => solid)).toEqual([true, true]);
  await editor.button('Undo').click();
  expect((await editor.blurs()).map(({ solid }) => solid)).toEqual([false, false]);
});

test(
  'after a search without a find, a drag hides, whatever was being edited',
  LONG,
  async ({ editor }) => {
    for (const kind of ['Background', 'Focus', 'Whole picture']) {
      await editor.open(SOURCE, kind);
      await editor.add(kind);
      expect(await editor.find('find-faces')).toContain('drag over them');
      await editor.drag([20, 20], [120, 60]);
      expect((await editor.blurs()).at(-1), kind).toMatchObject({
        kind: 'hide',
        area: [{ type: 'rect' }],
      });
    }
  },
);

test('a file with kept work offers that, by its content and not its name', async ({ editor }) => {
  const expected = await editor.hideSomething('first.png');
  await editor.open(busy(300, 200, { seed: 9 }), 'other.png');
  await editor.open(busy(300, 200, { seed: 8 }), 'first.png');
  await editor.kept();
  await expect(editor.button('Restore that work')).toBeHidden();
  await editor.open(SOURCE, 'renamed.png');
  await editor.button('Restore that work').click();
  expect(sameBytes(await editor.export(), expected)).toBe(true);
});

for (const way of ['pick', 'drop', 'paste']) {
  test(
    `a file opens that comes by ${way} while the editor is starting`,
    LONG,
    async ({ editor, page }) => {
      const held = new Promise((resolve) => page.route(/start-.*\.js$/, resolve));
      await page.reload({ waitUntil: 'commit' });
      const route = await held;
      const buffer = await toPng(SOURCE);
      if (way === 'pick')
        await page.setInputFiles('#picker', { name: 'early.png', mimeType: 'image/png', buffer });
      else
        await page.evaluate(
          ([way, bytes]) => {
            const data = { files: [new File([new Uint8Array(bytes)], 'early.png')] };
            dispatchEvent(
              Object.assign(new Event(way), { dataTransfer: data, clipboardData: data }),
            );
          },
          [way, [...buffer]],
        );
      await route.continue();
      await expect(editor.name).toHaveText('early.png');
    },
  );
}

test(
  'storage is asked to persist, except where that would show a prompt',
  LONG,
  async ({ editor, page }) => {
    for (const [agent, asks] of [
      ['Firefox/140.0', false],
      ['Safari/605', true],
    ]) {
      await page.evaluate((value) => {
        Object.defineProperty(navigator, 'userAgent', { value, configurable: true });
        navigator.storage.persist = async () => (window.asked = true);
      }, agent);
      await editor.open(SOURCE, agent);
      await editor.kept();
      expect(await page.evaluate('!!window.asked')).toBe(asks);
    }
  },
);

test('a face is kept by a click and a button, and rows show their faces', async ({
  editor,
  page,
}) => {
  await editor.pick('project.json', fixture('project-4.blur.json'));
  const kept = await decode(fixture('project-4.png'));
  const pictures = page.locator('#blurs canvas');
  await expect(pictures).toHaveCount(3);
  const isDrawn = (canvas) => canvas.getContext('2d').getImageData(28, 28, 1, 1).data[3] === 255;
  await expect.poll(() => pictures.first().evaluate(isDrawn)).toBe(true);
  await editor.settled();
  await editor.drag([150, 100]);
  await expect(editor.button('Keep this face')).toHaveAttribute('aria-pressed', 'true');
  await editor.button('Keep this face').click();
  expect(blurredAt(await editor.export(), 150, 100)).toBe(true);
  await editor.button('Keep this face').click();
  expect(sameBytes(await editor.export(), kept)).toBe(true);
  expect([110, 135, 165, 190].map((x) => blurredAt(kept, x, 100))).toEqual([
    true,
    false,
    false,
    true,
  ]);
});

test(
  'a HEIC has its primary item’s colours and straight alpha, and is refused without all its tiles',
  LONG,
  async ({ editor }) => {
    async function expectColour(bytes, name, colour) {
      await editor.open(bytes, name);
      const pixels = await editor.export();
      const actual = pixelAt(pixels, pixels.width - 9, pixels.height - 9);
      expect(Math.max(...actual.map((value, n) => Math.abs(value - colour[n]))), name).toBeLessThan(
        5,
      );
    }
    await expectColour(tiledHeic(), 'tiled', [100, 50, 25, 255]);
    await expectColour(heicAfterThumbnail(9, 1), 'after a wide thumbnail', [100, 50, 25, 255]);
    await expectColour(translucentHeic({ premultiplied: false }), 'straight', [100, 50, 25, 128]);
    await expectColour(
      translucentHeic({ premultiplied: true }),
      'premultiplied',
      [199, 100, 50, 128],
    );
    const cut = tiledHeic().subarray(0, -45);
    for (const [name, bytes] of Object.entries({
      cut,
      zeros: Buffer.concat([cut, Buffer.alloc(45)]),
    })) {
      await editor.pick(name, bytes);
      await expect(editor.problem).toContainText(
        `“${name}” could not be opened. This HEIC file is cut off`,
      );
    }
    // An earlier release took such a file, so a project may hold one.
    const project = {
      ...JSON.parse(fixture('project-3.blur.json')),
      picture: cut.toString('base64'),
    };
    await editor.pick('project.json', Buffer.from(JSON.stringify(project)));
    await expect(editor.note).toContainText('ends early');
  },
);

test.describe('on public pictures', LONG, () => {
  test.skip(!process.env.TEST_IMAGES, 'Set TEST_IMAGES to the folder of test pictures');

  test('a face is hidden in a JPEG whose EXIF corrects its density', async ({ editor }) => {
    const entry = (tag, type, value) => [tag >> 8, tag & 255, 0, type, 0, 0, 0, 1, ...value];
    const long = (value) => [0, 0, value >> 8, value & 255];
    const exif = [
      ...Buffer.from('Exif\0\0MM\0*'),
      ...long(8),
      ...[0, 4, ...entry(0x11a, 5, long(92)), ...entry(0x11b, 5, long(92))],
      ...[...entry(0x128, 3, [0, 2, 0, 0]), ...entry(0x8769, 4, long(62)), ...long(0)],
      ...[0, 2, ...entry(0xa002, 4, long(512)), ...entry(0xa003, 4, long(512)), ...long(0)],
      ...[...long(144), ...long(1)],
    ];
    const plain = await astronaut().resize(1024).jpeg().toBuffer();
    const segment = Buffer.from([0xff, 0xe1, 0, exif.length + 2, ...exif]);
    await editor.open(
      Buffer.concat([plain.subarray(0, 2), segment, plain.subarray(2)]),
      'dense.jpg',
    );
    const source = await editor.export();
    expect(source.width).toBe(512);
    await editor.find('find-faces');
    expect(isHidden(await editor.export(), source, FACE)).toBe(true);
  });

  test('in a crowd, one face stays sharp and those that touch it stay hidden, also after another search', async ({
    editor,
  }) => {
    await editor.open(await street(), 'street.jpg');
    const source = await editor.export();
    await editor.find('find-faces');
    const before = await editor.export();
    const face = FACES[3];
    await editor.drag([241, 135]);
    await editor.button('Keep this face').click();
    expect(await editor.find('find-faces')).toContain('Kept sharp: 1.');
    const pixels = await editor.export();
    expect(sharpnessIn(pixels, face)).toBe(sharpnessIn(source, face));
    const shown = (each) => FACES.filter((box) => !isHidden(each, source, box));
    expect(shown(pixels).filter((box) => !shown(before).includes(box))).toEqual([face]);
  });
});
