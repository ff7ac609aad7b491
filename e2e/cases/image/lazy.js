// A lazy BlurImage works at the resolution at which it is drawn.
import { assert } from 'chai';
import { filters, Group, Shadow } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { bitmapShape, blur } from 'fabric-gaussian-blur/core';
import { busy, crop, flat, paint, pixelAt } from '../../../src/testing/pictures.js';
import { FROM_FABRIC_6, test as anyTest } from '../../support/cases.js';
import { countPixels, exactBlur, photoImg, reducedBy, zoomedScene } from '../../support/lazy.js';
import {
  assertClose,
  assertSame,
  canvasOf,
  contrastOf,
  dataUrlOf,
  frame,
  imgOf,
  isBlank,
  loadImg,
  read,
  rejection,
  sleep,
  stripes,
  translucentLevels,
} from '../../support/pixels.js';
import { createStage, recordFrames, rendered, shown, TOP_LEFT } from '../../support/scene.js';

const test = (name, run, options) => anyTest(name, run, { ...FROM_FABRIC_6, ...options });

const blocks = () => busy(640, 384, { cell: 40 });
const zoomTo = (canvas, zoom, x = 0, y = 0) =>
  canvas.setViewportTransform([zoom, 0, 0, zoom, -x * zoom, -y * zoom]);

test(
  'a lazy image shows the Gaussian reduced, and makes no more pixels than are shown',
  async () => {
    const source = blocks();
    const element = await imgOf(source);
    const count = countPixels();
    for (const edge of ['clamp', 'mirror', 'transparent']) {
      const exact = exactBlur(source, { radius: 12, edge });
      for (const factor of [2, 4, 8]) {
        count.written = 0;
        const { canvas, image } = zoomedScene(element, { radius: 12, edge }, { zoom: 1 / factor });
        await applyFiltersAsync(image);
        assert.isBelow(count.written, (1.2 * 640 * 384) / factor ** 2);
        assertClose(shown(canvas), reducedBy(exact, factor), 6, `${edge}, at 1 / ${factor}`);
      }
    }
  },
  { long: true },
);

test('zoomed in, a lazy image shows what it has, and then refines the part on screen', async () => {
  const element = await photoImg();
  const { canvas, image } = zoomedScene(element, { radius: 3 }, { zoom: 1 / 8 });
  await whenSettled(canvas);
  const full = blur(read(element), { radius: 3 });
  const count = countPixels();
  for (const [x, y] of [
    [700, 500],
    [1700, 30],
  ]) {
    zoomTo(canvas, 1, x, y);
    const enlarged = rendered(canvas);
    assert.isTrue(enlarged.data.every((byte, at) => at % 4 < 3 || byte === 255));
    await whenSettled(canvas);
    assertClose(shown(canvas), crop(full, x, y, 250, 150), 1, 'once refined');
  }
  assert.isBelow(count.written, (2000 * 1200) / 2);
  assert.isUndefined(image._filteredEl);
});

test('zoomed in, a lazy image has its whole shadow, and no seam while it is panned', async () => {
  const element = await imgOf(flat(2000, 1200, [200, 100, 0, 255]));
  const levels = 1 + (await translucentLevels());
  const props = { opacity: 0.6, shadow: new Shadow({ blur: 20, offsetX: 60, offsetY: 400 }) };
  const lazy = zoomedScene(element, { radius: 3 }, { ...props, zoom: 1 / 8 }).canvas;
  const usual = zoomedScene(element, { radius: 3 }, { ...props, zoom: 1 / 8, lazy: false }).canvas;
  for (const canvas of [lazy, usual]) {
    zoomTo(canvas, 1, 1850, 700);
    await whenSettled(canvas);
  }
  assertClose(shown(lazy), shown(usual), levels, 'once settled');
  assertClose(
    read(lazy.toCanvasElement(0.5)),
    read(usual.toCanvasElement(0.5)),
    levels,
    'exported',
  );
  for (const canvas of [lazy, usual]) zoomTo(canvas, 0.3, 1150, 500);
  assertClose(rendered(lazy), rendered(usual), levels, 'before it is refined');
});

test('a lazy image that was shown in full gives that up when it is shown small', async () => {
  const { canvas, image } = zoomedScene(await imgOf(blocks()), { radius: 5 }, { zoom: 1 });
  await whenSettled(canvas);
  assertSame(shown(canvas), blur(blocks(), { radius: 5 }));
  zoomTo(canvas, 1 / 4);
  await whenSettled(canvas);
  assert.isUndefined(image._filteredEl);
  assert.isFalse(isBlank(shown(canvas)));
});

test('a lazy image does no work off screen, hidden or without a canvas', async () => {
  const element = await imgOf(stripes(640, 384));
  const count = countPixels();
  const { canvas, image, filter } = zoomedScene(element, { radius: 8 }, { left: 5000 });
  const places = [
    () => image.set({ left: 5000 }),
    () => image.set({ left: 0, visible: false }),
    () => canvas.remove(image.set({ visible: true })),
  ];
  for (const place of places) {
    place();
    filter.radius++;
    canvas.renderAll();
    await Promise.all([applyFiltersAsync(image), whenSettled(canvas), sleep(50)]);
  }
  assert.deepEqual(count, { read: 0, written: 0 });
  const contrasts = recordFrames(canvas, () => contrastOf(shown(canvas), 12));
  image.setCoords();
  canvas.add(image);
  await whenSettled(canvas);
  assert.isFalse(isBlank(shown(canvas)));
  assert.isBelow(Math.max(...contrasts), 4);
});

test(
  'a lazy image follows a slider, and the scale of its group',
  async () => {
    const source = blocks();
    const { canvas, image, filter } = zoomedScene(
      await imgOf(source),
      { radius: 4 },
      { zoom: 0.5 },
    );
    canvas.remove(image);
    canvas.add(new Group([image]).set({ ...TOP_LEFT, scaleX: 0.5, scaleY: 0.5 }));
    for (const radius of [6, 30, 90, 16]) {
      filter.radius = radius;
      canvas.requestRenderAll();
      await frame();
    }
    await whenSettled(canvas);
    const exact = reducedBy(exactBlur(source, { radius: 16 }), 4);
    assertClose(crop(shown(canvas), 2, 2, 156, 92), crop(exact, 2, 2, 156, 92), 6);
  },
  { long: true },
);

test('an export of a lazy image does not depend on the zoom, and from 1× has the usual bytes', async () => {
  const element = await photoImg({ width: 800, height: 480 });
  const settings = [
    { radius: 9, quality: 'precise' },
    { radius: 9, mask: { shapes: [{ type: 'ellipse', x: 99, y: 50, width: 300, height: 300 }] } },
    { radius: 9, expand: true, edge: 'transparent' },
  ];
  for (const options of settings) {
    const props = { cropX: 40, width: 700, angle: 3 };
    const usual = zoomedScene(element, options, { ...props, lazy: false });
    const { canvas, image } = zoomedScene(element, options, props);
    usual.image.filters.push(new filters.Invert());
    image.filters.push(new filters.Invert());
    const exportAt = (stage, scale) => {
      const { viewportTransform } = stage;
      zoomTo(stage, 1 / 4);
      const pixels = read(stage.toCanvasElement(4 * scale));
      stage.setViewportTransform(viewportTransform);
      return pixels;
    };
    const first = [0.1, 0.25, 0.5].map((scale) => exportAt(canvas, scale));
    for (const zoom of [1 / 16, 1 / 2, 2]) {
      zoomTo(canvas, zoom);
      await whenSettled(canvas);
      for (const [index, scale] of [0.1, 0.25, 0.5].entries())
        assertSame(exportAt(canvas, scale), first[index], `at ${scale}, zoomed to ${zoom}`);
    }
    for (const scale of [1, 1.5])
      assertSame(exportAt(canvas, scale), exportAt(usual.canvas, scale), `at ${scale}`);
    assertSame(read(image.toCanvasElement()), read(usual.image.toCanvasElement()), 'by itself');
  }
});

test('a small export of a lazy image costs by its own pixels, and leaves the screen alone', async () => {
  const element = await photoImg();
  const { canvas, image, filter } = zoomedScene(element, { radius: 20 });
  const full = read(element);
  await whenSettled(canvas);
  const before = shown(canvas);
  canvas.toCanvasElement(0.25);
  assertSame(rendered(canvas), before, 'on screen');
  const count = countPixels();
  filter.radius = 48;
  const thumbnail = canvas.toCanvasElement(0.25);
  assert.isBelow(count.read + count.written, 2 * thumbnail.width * thumbnail.height);
  assertClose(read(thumbnail), reducedBy(blur(full, { radius: 48 }), 16), 6);
  await whenSettled(canvas);
  assert.isUndefined(image._filteredEl);
});

test('getElement and SVG give the full picture of a lazy image, which it then frees', async () => {
  const { canvas, image } = zoomedScene(await imgOf(blocks()), { radius: 6 });
  await whenSettled(canvas);
  const full = blur(blocks(), { radius: 6 });
  const element = image.getElement();
  const [, address] = /href="([^"]+)"/.exec(canvas.toSVG());
  assertSame(read(await loadImg(address)), full, 'in the SVG');
  await whenSettled(canvas);
  assert.isUndefined(image._filteredEl);
  assertSame(read(element), full, 'in the element');
});

test(
  'a lazy image with a chain that cannot be previewed is done in full',
  async () => {
    const element = await imgOf(blocks());
    const pictures = [];
    for (const lazy of [true, false]) {
      const { canvas, image } = zoomedScene(element, { radius: 3 }, { lazy });
      image.filters.push(new filters.Pixelate({ blocksize: 24 }));
      await whenSettled(canvas);
      pictures.push([read(image._filteredEl), read(canvas.toCanvasElement(0.5))]);
    }
    assertSame(pictures[0][0], pictures[1][0], 'in the result');
    assertSame(pictures[0][1], pictures[1][1], 'in an export');
  },
  { long: true },
);

test('lazy is not saved, is cloned, and comes from ownDefaults for loaded images', async () => {
  const src = dataUrlOf(stripes(640, 384));
  const { canvas, image } = zoomedScene(await loadImg(src), { radius: 8 });
  assert.notProperty(image.toObject(), 'lazy');
  assert.isTrue((await image.clone()).lazy);
  const saved = JSON.stringify(canvas);
  await canvas.loadFromJSON(saved);
  assert.isFalse(canvas.item(0).lazy);
  BlurImage.ownDefaults.lazy = true;
  const count = countPixels();
  const loaded = await BlurImage.fromURL(src, {}, { filters: [new GaussianBlur({ radius: 8 })] });
  await canvas.loadFromJSON(saved);
  assert.deepEqual([loaded.lazy, canvas.item(0).lazy, count.written], [true, true, 0]);
  assert.isBelow(contrastOf(rendered(canvas), 12), 4);
  await whenSettled(canvas);
  assert.isFalse(isBlank(shown(canvas)));
  assert.isBelow(count.written, (640 * 384) / 8);
});

test('a lazy image reports bad settings by name, and exports nothing of them', async ({
  logged,
}) => {
  const { canvas, image, filter } = zoomedScene(await imgOf(blocks()), { radius: 4 });
  await whenSettled(canvas);
  image.lazy = 'yes';
  assert.match((await rejection(applyFiltersAsync(image))).message, /lazy.*yes/);
  image.lazy = true;
  filter.radius = -1;
  assert.throws(() => canvas.toCanvasElement(0.5), /radius.*-1/);
  await sleep(50);
  logged.errors.length = 0;
});

test(
  'a lazy image reads a redrawn canvas again',
  async () => {
    const element = canvasOf(flat(640, 384, [200, 0, 0, 255]));
    const { canvas, image } = zoomedScene(element, { radius: 4 });
    for (const apply of [() => applyFiltersAsync(image), () => image.applyFilters()]) {
      for (const green of [50, 150]) {
        canvasOf(flat(640, 384, [0, green, 0, 255]), element);
        await apply();
        assertClose(rendered(canvas), flat(160, 96, [0, green, 0, 255]));
        assertClose(read(canvas.toCanvasElement(0.5)), flat(80, 48, [0, green, 0, 255]));
      }
    }
  },
  { long: true },
);

test('at every scale, what lies under a thin shape shows no more than in the full result', async () => {
  // A white line of three pixels on black, which each of these zones covers.
  const onLine = (x) => x >= 322 && x < 325;
  const source = paint(640, 384, (x) => (onLine(x) ? [255, 255, 255, 255] : [0, 0, 0, 255]));
  const line = { type: 'rect', x: 322, y: 0, width: 3, height: 384 };
  const left = { ...line, x: 0, width: 322 };
  const right = { ...line, x: 325, width: 315 };
  const all = { ...line, x: 0, width: 640 };
  const data = Uint8Array.from({ length: 640 * 384 }, (_, at) => (onLine(at % 640) ? 255 : 0));
  const points = [
    [322, 0],
    [325, 0],
    [325, 384],
    [322, 384],
  ];
  const zones = [
    { mask: { shapes: [line] } },
    { mask: { shapes: [{ type: 'polygon', points }] } },
    { mask: { shapes: [bitmapShape({ data, width: 640, height: 384 }, all)] } },
    { mask: { shapes: [left, right], invert: true } },
    { mask: { shapes: [all, { ...left, erase: true }, { ...right, erase: true }] } },
    { focus: { type: 'ellipse', x: 0, y: -5000, width: 321, height: 10_000, falloff: 0 } },
  ];
  const element = await imgOf(source);
  const brightest = (pixels) => {
    const scale = pixels.width / 640;
    return Math.max(...[322, 323, 324].map((x) => pixelAt(pixels, Math.floor(x * scale), 9)[0]));
  };
  for (const zone of zones) {
    const options = { radius: 24, ...zone };
    const full = blur(source, options);
    assert.isBelow(brightest(full), 20);
    for (const factor of [2, 4, 8, 16]) {
      const { canvas } = zoomedScene(element, options, { zoom: 1 / factor });
      const frames = recordFrames(canvas, () => brightest(shown(canvas)));
      frames.push(brightest(read(canvas.toCanvasElement())));
      await whenSettled(canvas);
      const what = `${JSON.stringify(zone).slice(0, 90)} at 1 / ${factor}`;
      assert.isAtMost(Math.max(...frames), brightest(full) + 2, what);
      await canvas.dispose();
    }
  }
});

test(
  '120 lazy photos show, and none keeps its full size',
  async () => {
    const response = await fetch('photo?width=1600&height=1200');
    const blob = await response.blob();
    const canvas = createStage(12 * 50, 10 * 37);
    const count = countPixels();
    for (let n = 0; n < 120; n++) {
      const place = { left: 50 * (n % 12), top: 37 * Math.floor(n / 12) };
      const props = { ...TOP_LEFT, ...place, scaleX: 1 / 32, scaleY: 1 / 32, lazy: true };
      const image = new BlurImage(await loadImg(URL.createObjectURL(blob)), props);
      image.filters = [new GaussianBlur({ radius: 40 })];
      canvas.add(image);
    }
    await whenSettled(canvas);
    // A photo is decoded once, at an eighth. That is counted as a bitmap, and again as pixels.
    const cells = (120 * 1600 * 1200) / 64;
    assert.closeTo(count.read, 2 * cells, 100);
    assert.isBelow(count.written, cells / 10);
    assert.isTrue(shown(canvas).data.every((byte, at) => at % 4 < 3 || byte === 255));
  },
  { long: true, chromiumOnly: true },
);
