// One set of tests for an app that knows only Fabric's `Blur`, with the line and without it.
import { assert } from 'chai';
import { FabricImage, filters, Group, version } from 'fabric';
import { installGaussianBlur, radiusFromFabricBlur, whenSettled } from 'fabric-gaussian-blur';
import { crop, paint } from '../../../src/testing/pictures.js';
import { test as anyTest } from '../../support/cases.js';
import {
  assertGaussian,
  assertSame,
  dataUrlOf,
  frame,
  isBlank,
  loadImg,
  read,
} from '../../support/pixels.js';
import { recordFrames, shown, sigmaOfStep, TOP_LEFT } from '../../support/scene.js';
import { StockApp } from '../../support/stock-app.js';

const step = (width, height) =>
  paint(width, height, (x) => (x < width / 2 ? [0, 0, 0, 255] : [255, 255, 255, 255]));
const PHOTO = step(400, 300);
const BLUR = 0.5;
/** As a share of the picture's height, which is its shorter side. */
const SIGMA = 0.0489 * BLUR;

/** Whether the step is as soft as `BLUR` makes it. Fabric's own filter is off by up to a quarter. */
function assertSoft(pixels, what) {
  const { width, height } = pixels;
  const middle = crop(pixels, width / 4, height >> 1, width / 2, 1);
  assert.isFalse(isBlank(middle), `blank: ${what}`);
  assert.closeTo(sigmaOfStep(middle, 0, width / 4) / height / SIGMA, 1, 0.3, what);
}

function test(name, run) {
  for (const hasLine of [true, false]) {
    anyTest(
      `${name}, ${hasLine ? 'with' : 'without'} the line`,
      async () => {
        if (hasLine) installGaussianBlur();
        // Fabric's filter jitters its taps at random. Ours must bear this habit of visual tests.
        Math.random = () => 0.5;
        const app = new StockApp(400, 300, { enableRetinaScaling: false });
        await app.open(dataUrlOf(PHOTO));
        app.tick('Blur');
        app.slide('Blur', 'blur', BLUR);
        await run(app, hasLine);
      },
      { long: !hasLine },
    );
  }
}

/** Runs `act` while the canvas is painted in every frame, and checks all that the page could show. */
async function assertNoFlash(app, act, what) {
  await whenSettled(app.canvas);
  const frames = recordFrames(app.canvas);
  let isDone = false;
  const acting = act().finally(() => (isDone = true));
  for (; !isDone; await frame()) (frames.push(shown(app.canvas)), app.canvas.renderAll());
  await acting;
  for (const pixels of frames.splice(0)) assertSoft(pixels, what);
}

test('a slider blurs, and unticking takes the blur off', async (app, hasLine) => {
  for (const value of [BLUR, String(BLUR), -BLUR]) {
    const result = app.slide('Blur', 'blur', value);
    assert.strictEqual(result, version.startsWith('5') ? app.photo : undefined);
    await whenSettled(app.canvas);
    assertSoft(shown(app.canvas), value);
    if (hasLine)
      assertGaussian(shown(app.canvas), PHOTO, { radius: radiusFromFabricBlur(BLUR, app.photo) });
  }
  assert.instanceOf(app.photo.filters[3], filters.Blur);
  app.untick('Blur');
  assertSame(shown(app.canvas), PHOTO);
});

test('every reader gets the blur in the same task', async (app) => {
  const readers = {
    thumbnail: () => loadImg(app.thumbnail(0.5)),
    object: () => loadImg(app.photo.toDataURL()),
    element: () => app.photo.getElement(),
    'the canvas element': () => loadImg(app.canvas.lowerCanvasEl.toDataURL()),
    'the canvas element, after a thumbnail': () => (
      app.thumbnail(0.2),
      loadImg(app.canvas.lowerCanvasEl.toDataURL())
    ),
    svg: () => loadImg(/href="([^"]+)"/.exec(app.canvas.toSVG())[1]),
    pattern() {
      const photo = new FabricImage(app.photo._originalElement, {
        ...TOP_LEFT,
        filters: app.photo.filters,
      });
      return app.patternOf(photo).toCanvasElement();
    },
  };
  for (const [name, reader] of Object.entries(readers)) {
    app.slide('Blur', 'blur', 0);
    app.slide('Blur', 'blur', BLUR);
    assertSoft(read(await reader()), name);
  }
});

test('the file is what Fabric writes', async (app) => {
  app.tick('Brightness');
  await whenSettled(app.canvas);
  const saved = app.save();
  assert.deepEqual(JSON.parse(saved).objects[0].filters, [
    { type: 'Brightness', brightness: 0 },
    { type: 'Blur', blur: BLUR },
  ]);
  const bare = new StockApp(400, 300);
  await bare.open(dataUrlOf(PHOTO));
  assert.equal(saved.replace(/"filters":\[.*?\]/, '"filters":[]'), bare.save());
  await app.undo();
  assert.equal(app.save(), saved);
});

test('undo and duplicate never flash', async (app) => {
  await assertNoFlash(app, () => app.undo(app.save()), 'undo');
  await assertNoFlash(app, () => app.duplicate(), 'duplicate');
  const group = new Group([app.photo]);
  app.canvas.clear();
  app.canvas.add(group);
  await assertNoFlash(app, () => app.undo(app.save()), 'undo, in a group');
  await assertNoFlash(app, () => app.duplicate(app.canvas.item(0)), 'duplicate a group');
});

test('a background and an overlay come back with undo', async (app, hasLine) => {
  const { photo, canvas } = app;
  for (const place of ['backgroundImage', 'overlayImage']) {
    canvas.clear();
    canvas[place] = photo;
    const undo = () => app.undo(app.save());
    // Fabric 5 by itself clears the canvas while they load.
    await (hasLine ? assertNoFlash(app, undo, place) : undo());
    assert.notStrictEqual(canvas[place], photo);
    assertSoft(shown(canvas), place);
  }
});

test('a picture of another size takes the same share of blur', async (app) => {
  for (const [width, height] of [
    [800, 600],
    [200, 150],
  ]) {
    await assertNoFlash(app, () => app.replacePicture(dataUrlOf(step(width, height))), width);
    assert.equal(app.photo.width, width);
    assertSoft(read(app.photo.getElement()), width);
  }
  app.photo.setElement(await loadImg(dataUrlOf(step(600, 450))));
  app.photo.scale(400 / 600);
  app.canvas.renderAll();
  assertSoft(shown(app.canvas), 'setElement');
});

test('of quick undos, the last one stays', async (app) => {
  const blurred = app.save();
  app.untick('Blur');
  app.tick('Sepia');
  const sepia = app.save();
  app.untick('Sepia');
  const bare = app.save();
  await Promise.all([blurred, sepia, blurred, bare].map((saved) => app.undo(saved)));
  assertSame(shown(app.canvas), PHOTO);
});
