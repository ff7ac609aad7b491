// "Find faces" and "Select person", on the real models. The fixture fails any test whose requests leave the site.
import { expect } from '@playwright/test';
import sharp from 'sharp';
import { crop, flat, pixelAt } from '../../src/testing/pictures.js';
import { sameBytes } from '../../src/testing/reference.js';
import { decode } from '../support/png.js';
import { FACES, sharpnessIn, street } from './crowd.js';
import { PHONE, test } from './editor.js';
import { SOURCE } from './grain.js';
import {
  astronaut,
  FACE,
  grained,
  isHidden,
  isSharpAt,
  MODEL_JOBS,
  photo,
  portraitOf,
} from './people.js';

const MODELS = /\.(tflite|wasm)$/;
const [findsStreet, selectsPerson] = Object.values(MODEL_JOBS);
const rowsOf = (page) => page.locator('#blurs li');
const centreOf = ([left, top, right, bottom]) => [(left + right) / 2, (top + bottom) / 2];

/** Holds the models back, until what it returns is called. */
async function holdModels(page) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route(MODELS, (route) => released.then(() => route.continue()));
  return release;
}

test('the models load at the first press, and without a face or a person nothing changes', async ({
  editor,
}) => {
  await editor.open(SOURCE);
  await editor.add('Background');
  const before = await editor.blurs();
  expect(await editor.loaded()).not.toMatch(/tflite|wasm|worker/);
  expect(await editor.find('find-faces')).toContain('No faces were found');
  expect(await editor.loaded()).toMatch(/face_detection/);
  expect(await editor.find('select-person')).toContain('No person was found');
  expect(await editor.blurs()).toEqual(before);
});

test(
  'it shows progress, leaves the editor usable, and can be cancelled',
  { tag: '@long' },
  async ({ editor, page }) => {
    const release = await holdModels(page);
    await editor.button('Find faces').click();
    await expect(page.getByRole('progressbar', { name: 'Loading the model…' })).toBeVisible();
    await editor.add('Hide');
    await editor.drag([200, 200], [400, 400]);
    release();
    await expect(page.getByRole('progressbar', { name: 'Looking for faces…' })).toBeVisible();
    await editor.button('Cancel').click();
    await expect(editor.note).toHaveText('Cancelled. Nothing has changed.');
    await expect
      .poll(() => page.workers().filter((each) => each.url().startsWith('http')))
      .toEqual([]);
    expect(await editor.blurs()).toHaveLength(1);
  },
);

test(
  'a model or a worker that fails to load is reported, loses nothing, and is tried again',
  { tag: '@long' },
  async ({ editor, page }) => {
    const expected = await editor.hideSomething('picture.png');
    for (const [url, fault] of [
      [/\.wasm$/, (route) => route.abort()],
      [/\.tflite$/, (route) => route.fulfill({ status: 404 })],
      [/\.tflite$/, (route) => route.fulfill({ body: '<!doctype html>' })],
      [/\/worker-.*\.js$/, (route) => route.abort()],
    ]) {
      await page.route(url, fault);
      await editor.find('find-faces');
      await expect(editor.problem).toContainText('could not look for faces. Nothing has changed.');
      await page.unroute(url);
    }
    expect(await editor.find('find-faces')).toContain('No faces were found');
    expect(sameBytes(await editor.export(), expected)).toBe(true);
  },
);

test(
  'an export writes nothing if the search that it waits for fails',
  { tag: '@long' },
  async ({ editor, page }) => {
    let downloads = 0;
    page.on('download', () => downloads++);
    const asked = new Promise((resolve) => page.route(/\.tflite$/, resolve));
    await editor.button('Find faces').click();
    await editor.button('Export').click();
    await expect(page.getByText('Waiting for the search…')).toBeVisible();
    await (await asked).abort();
    await expect(editor.problem).toContainText('could not be exported');
    expect(downloads).toBe(0);
  },
);

test.describe('on a phone', () => {
  test.use(PHONE);

  test('"Find faces" is in view with every kind of blur', { tag: '@long' }, async ({ editor }) => {
    for (const kind of ['Hide', 'Background', 'Focus', 'Whole picture']) {
      await editor.add(kind);
      await expect(editor.button('Find faces')).toBeInViewport({ ratio: 1 });
    }
  });
});

test.describe('on public pictures', { tag: '@long' }, () => {
  test.skip(!process.env.TEST_IMAGES, 'Set TEST_IMAGES to the folder of test pictures');

  test('a street: one step, no duplicates, and each face can be changed alone', async ({
    editor,
    page,
  }) => {
    const found = await findsStreet(editor);
    const source = await decode(await street());
    const count = await rowsOf(page).count();
    await editor.button('Undo').click();
    await expect(rowsOf(page)).toHaveCount(0);
    await editor.button('Redo').click();
    expect(await editor.find('find-faces')).toContain(`Hidden already: ${count}.`);
    expect(sameBytes(await editor.export(), found)).toBe(true);

    const removed = FACES[19];
    const solid = FACES[7];
    const moved = FACES[0];
    await editor.drag(centreOf(removed));
    await page.keyboard.press('Delete');
    await editor.drag(centreOf(solid));
    await editor.checkSolid();
    await editor.drag(centreOf(moved));
    await editor.drag(centreOf(moved), [435, 400]);
    const pixels = await editor.exportAnyway();
    const shown = (each) => FACES.filter((face) => face !== solid && !isHidden(each, source, face));
    expect(shown(pixels).filter((face) => !shown(found).includes(face))).toEqual([moved, removed]);
    expect(sameBytes(crop(pixels, 428, 140, 14, 17), flat(14, 17, [0, 0, 0, 255]))).toBe(true);
  });

  test('an export waits for the faces, and the settings then apply to all of them', async ({
    editor,
  }) => {
    await editor.open(await street(), 'street.jpg');
    await editor.button('Find faces').click();
    const pixels = await editor.export();
    const source = await decode(await street());
    expect(FACES.filter((face) => isHidden(pixels, source, face)).length).toBeGreaterThanOrEqual(
      15,
    );
    await editor.checkSolid();
    const solid = await editor.export();
    const isBlack = (face) =>
      `${pixelAt(solid, ...centreOf(face).map(Math.round))}` === '0,0,0,255';
    expect(FACES.filter(isBlack).length).toBeGreaterThanOrEqual(15);
  });

  test('a weak, partial or erased hide does not count, and one that is off is named', async ({
    editor,
  }) => {
    const source = await decode(await astronaut().toBuffer());
    const box = () => editor.drag([160, 40], [290, 190]);
    const cases = {
      weak: () => box().then(() => editor.type('Radius', 2)),
      partial: () => editor.drag([180, 90], [270, 125]),
      async erased() {
        await box();
        await editor.choose('Eraser');
        await editor.type('Brush size', 20);
        await editor.drag([246, 103], [247, 103]);
      },
    };
    for (const [name, prepare] of Object.entries(cases)) {
      await editor.open(source, name);
      await editor.add('Hide');
      await prepare();
      expect(await editor.find('find-faces'), name).not.toContain('already');
      expect(isHidden(await editor.exportAsIs(), source, FACE), name).toBe(true);
    }
    await editor.switchOf('Face').uncheck();
    expect(await editor.find('find-faces')).toContain('their hide is switched off: 1.');
  });

  test('a result waits for the end of a drag, and keeps what was drawn meanwhile', async ({
    editor,
    page,
  }) => {
    await editor.open(await astronaut().toBuffer());
    await editor.add('Background');
    await editor.choose('Rectangle');
    const release = await holdModels(page);
    await editor.button('Select person').click();
    await page.mouse.move(...(await editor.onPage([400, 20])));
    await page.mouse.down();
    await page.mouse.move(...(await editor.onPage([500, 300])), { steps: 3 });
    const worker = page.waitForEvent('worker', (each) => each.url().startsWith('http'));
    release();
    await (await worker).waitForEvent('close');
    await page.mouse.move(...(await editor.onPage([450, 70])));
    await page.mouse.up();
    await expect(editor.note).toContainText('The person is selected');
    const [{ area }] = await editor.blurs();
    expect(area).toMatchObject([
      { type: 'bitmap' },
      { type: 'rect', height: expect.closeTo(50, -1) },
    ]);

    const own = await editor.export();
    await editor.type('Feather', 30);
    expect(sameBytes(await editor.export(), own), 'a feather softens her outline').toBe(false);
  });

  test('in a group, those in front keep their heads', async ({ editor }) => {
    await editor.open(await street(), 'street.jpg');
    await editor.add('Background');
    await editor.find('select-person');
    const pixels = await editor.export();
    const source = await decode(await street());
    for (const face of [0, 2, 3, 15, 19].map((index) => FACES[index]))
      expect(sharpnessIn(pixels, face) / sharpnessIn(source, face), `${face}`).toBeGreaterThan(0.6);
  });

  test('a face of 16 pixels, and one that fills the picture, are hidden with the whole head', async ({
    editor,
  }) => {
    const small = await portraitOf(16);
    const landscape = photo('photos/spacex.jpg').resize(900);
    const scenes = [
      [landscape.composite([{ input: small.input, left: 610, top: 330 }]), small.at(610, 330)],
      [
        astronaut().extract({ left: 170, top: 65, width: 110, height: 115 }).resize(880),
        [80, 80, 800, 840],
      ],
      [astronaut(), [165, 30, 290, 175]],
    ];
    for (const [index, [scene, box]] of scenes.entries()) {
      const source = grained(await decode(await scene.png().toBuffer()));
      await editor.open(source, `${index}.png`);
      await editor.find('find-faces');
      expect(isHidden(await editor.export(), source, box), `scene ${index}`).toBe(true);
    }
  });

  test('a face is found where it is seen, in a picture that its metadata turns', async ({
    editor,
  }) => {
    const bytes = await astronaut().rotate(-90).withMetadata({ orientation: 6 }).jpeg().toBuffer();
    await editor.open(bytes, 'turned.jpg');
    const source = await editor.export();
    await editor.find('find-faces');
    expect(isHidden(await editor.export(), source, FACE)).toBe(true);
  });

  test('a crowd of 300 is hidden, and the last one can be removed from the list', async ({
    editor,
    page,
  }) => {
    const { input, at } = await portraitOf(28);
    const places = Array.from({ length: 300 }, (_, n) => [
      10 + 70 * (n % 20),
      10 + 75 * Math.floor(n / 20),
    ]);
    const bytes = await sharp({
      create: { width: 1420, height: 1140, channels: 3, background: 'gray' },
    })
      .composite(places.map(([left, top]) => ({ input, left, top })))
      .png()
      .toBuffer();
    await editor.open(bytes, 'crowd.png');
    expect(await editor.find('find-faces')).toContain('Found 300 faces');
    const source = await decode(bytes);
    const shownIn = (pixels) => places.filter((place) => !isHidden(pixels, source, at(...place)));
    expect(shownIn(await editor.export())).toEqual([]);
    await editor.button('Delete Face 300').click();
    expect(shownIn(await editor.exportAnyway())).toHaveLength(1);
    await expect(editor.button('Find faces')).toBeInViewport();
    await expect(rowsOf(page)).toHaveCount(299);
  });

  test('a picture that is opened meanwhile gets no hides, and the first keeps its work', async ({
    editor,
    page,
  }) => {
    const first = await editor.hideSomething('street.jpg', await street());
    await editor.button('Find faces').click();
    await expect(page.getByRole('progressbar', { name: 'Looking for faces…' })).toBeVisible();
    await editor.open(SOURCE);
    await expect(page.locator('#finding')).toBeHidden();
    await expect
      .poll(() => page.workers().filter((each) => each.url().startsWith('http')))
      .toEqual([]);
    expect(sameBytes(await editor.export(), SOURCE)).toBe(true);
    await editor.button('Undo').click();
    expect(sameBytes(await editor.export(), first)).toBe(true);
  });

  test('a person is mended, and opens with her found face without the models', async ({
    editor,
    page,
  }) => {
    const { source } = await selectsPerson(editor);
    await editor.choose('Lasso');
    await editor.drag([860, 60], [980, 60], [980, 180], [860, 180]);
    await editor.choose('Brush');
    await editor.drag([60, 100], [60, 200]);
    await editor.choose('Eraser');
    await editor.drag([300, 800], [400, 800]);
    await editor.find('find-faces');
    const pixels = await editor.export();
    const mended = [[920, 120], [60, 150], [350, 800], [350, 650]]; // prettier-ignore
    expect(mended.map((point) => isSharpAt(pixels, source, point))).toEqual([
      true,
      true,
      false,
      true,
    ]);
    expect(pixelAt(pixels, 450, 240)).not.toEqual(pixelAt(source, 450, 240));

    const project = await editor.project();
    await page.route(MODELS, (route) => route.abort());
    await editor.kept();
    await page.reload();
    await editor.settled();
    expect(sameBytes(await editor.export(), pixels), 'kept').toBe(true);
    await editor.pick('project.json', Buffer.from(JSON.stringify({ ...project, name: 'saved' })));
    await expect(editor.name).toHaveText('saved');
    expect(sameBytes(await editor.export(), pixels), 'saved').toBe(true);
  });

  test('no person is found in a launch, a plant or a waterfall', async ({ editor }) => {
    for (const path of ['photos/spacex.jpg', 'photos/ashim-dsilva.jpg', 'exif/Landscape_1.jpg']) {
      await editor.open(await photo(path).resize(900).jpeg().toBuffer(), path.split('/')[1]);
      await editor.add('Background');
      expect(await editor.find('select-person'), path).toContain('No person was found');
    }
  });
});
