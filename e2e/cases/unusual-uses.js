// Ways of using an image that take Fabric off its usual path.
import { assert } from 'chai';
import { FabricImage, filters, Group } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy, disc } from '../../src/testing/pictures.js';
import { difference } from '../../src/testing/reference.js';
import { test } from '../support/cases.js';
import {
  assertClose,
  assertGaussian,
  assertSame,
  canvasOf,
  dataUrlOf,
  imgOf,
  isBlank,
  read,
  rejection,
  until,
} from '../support/pixels.js';
import { createStage, rendered, sceneOf, shown, TOP_LEFT } from '../support/scene.js';

function forbidMainThreadBlur() {
  WebAssembly.Memory = function () {
    console.error('The main thread started a kernel');
  };
}

test('an export that fails throws its cause and leaves the canvas intact', async () => {
  const { canvas, image, filter } = await sceneOf(BlurImage, busy(80, 60), { radius: 3 });
  await applyFiltersAsync(image);
  const good = shown(canvas);
  filter.radius = NaN;
  for (const root of [canvas, image])
    assert.throws(() => root.toDataURL({ multiplier: 3 }), RangeError, /NaN/);
  filter.radius = 3;
  assert.deepEqual([canvas.width, canvas.getZoom()], [80, 1]);
  await whenSettled(canvas);
  assertSame(shown(canvas), good);
});

test('a failing background that does not know its canvas is logged and left out of an export', async ({
  logged,
}) => {
  const [canvas, image] = [createStage(80, 60), new BlurImage(await imgOf(busy(80, 60)), TOP_LEFT)];
  canvas.backgroundImage = image;
  image.filters = [new GaussianBlur({ radius: 2500 })];
  assert.isTrue(isBlank(read(canvas.toCanvasElement(2))));
  assert.match(logged.errors.splice(0).join(), /2500/);
  assert.equal(canvas.width, 80);
});

const HOSTS = {
  'a BlurImage': (canvas, element, clipPath) =>
    canvas.add(new BlurImage(element, { ...TOP_LEFT, clipPath })),
  'a group': (canvas, element, clipPath) =>
    canvas.add(new Group([new BlurImage(element, TOP_LEFT)], { clipPath })),
  'the canvas': (canvas, element, clipPath) =>
    canvas.set({ clipPath: clipPath.set(TOP_LEFT) }).add(new FabricImage(element, TOP_LEFT)),
};

for (const [name, host] of Object.entries(HOSTS)) {
  test(`a BlurImage as the clip path of ${name} is a soft mask, and never stale`, async () => {
    const [element, shape] = [await imgOf(busy(96, 96)), disc(96, [0, 0, 0, 255], [0, 0, 0, 0])];
    const centred = { originX: 'center', originY: 'center' };
    const expected = (radius) => {
      const stock = createStage(96, 96);
      host(stock, element, new FabricImage(canvasOf(blur(shape, { radius })), centred));
      return rendered(stock);
    };
    const [canvas, filter] = [createStage(96, 96), new GaussianBlur({ radius: 2 })];
    host(canvas, element, new BlurImage(canvasOf(shape), { ...centred, filters: [filter] }));
    assertClose(rendered(canvas), expected(2));
    filter.radius = 6;
    await whenSettled(canvas);
    assertClose(shown(canvas), expected(6));
    filter.radius = 10;
    assertClose(read(canvas.toCanvasElement()), expected(10));
  });
}

test('after an abort in mid-preview, the next render finishes the picture', async () => {
  const source = busy(1200, 900);
  const { canvas, image, filter } = await sceneOf(
    BlurImage,
    source,
    { radius: 8 },
    { scale: 0.25 },
  );
  const stopper = new AbortController();
  canvas.requestRenderAll = () => stopper.abort();
  await rejection(applyFiltersAsync(image, { signal: stopper.signal }));
  assert.isUndefined(image._filteredEl);
  canvas.renderAll();
  await until(() => image._filteredEl, 'the full result is there');
  assertClose(read(image._filteredEl), blur(source, filter));
});

test('a hit test by pixels uses the preview, and does not block', async () => {
  const { canvas, image } = await sceneOf(
    BlurImage,
    busy(1200, 900),
    { radius: 8 },
    { scale: 0.25 },
  );
  forbidMainThreadBlur();
  const misses = [];
  canvas.requestRenderAll = () => misses.push(canvas.isTargetTransparent(image, 100, 100));
  await applyFiltersAsync(image);
  assert.deepEqual(misses, [false]);
});

test('whenSettled applies other filters too, so that an export need not block', async () => {
  const source = busy(80, 60);
  const { canvas, image } = await sceneOf(BlurImage, source, { radius: 3 });
  forbidMainThreadBlur();
  await whenSettled(canvas);
  const before = shown(canvas);
  image.filters.push(new filters.Invert());
  await whenSettled(canvas);
  assert.isAbove(difference(shown(canvas), before).mean, 30);
  assertSame(read(canvas.toCanvasElement()), shown(canvas));
});

test('applyFilters([]) shows the source, but an export is still blurred', async () => {
  const source = busy(80, 60);
  const { canvas, image } = await sceneOf(BlurImage, source, { radius: 3 });
  await applyFiltersAsync(image);
  image.applyFilters([]);
  assertSame(rendered(canvas), source);
  assertGaussian(read(canvas.toCanvasElement()), source, { radius: 3 });
});

test('a new src on the same <img> reaches exports and the screen', async () => {
  const element = await imgOf(busy(80, 60));
  const blurred = await sceneOf(BlurImage, element, { radius: 3 });
  const small = await sceneOf(BlurImage, element, { radius: 0 }, { scale: 0.5 });
  await Promise.all([blurred, small].map(({ canvas }) => whenSettled(canvas)));
  const next = busy(80, 60, { seed: 5 });
  await new Promise((onload) => Object.assign(element, { onload, src: dataUrlOf(next) }));
  assertGaussian(read(blurred.canvas.toCanvasElement()), next, { radius: 3 });
  await whenSettled(small.canvas);
  assert.isBelow(difference(shown(small.canvas), read(element, 40, 30)).mean, 2);
});

for (const Kind of [FabricImage, BlurImage]) {
  test(`a result that becomes the source of a ${Kind.type} is never drawn over`, async () => {
    const { canvas, image, filter } = await sceneOf(Kind, busy(80, 60), { radius: 3 });
    await applyFiltersAsync(image);
    const baked = shown(canvas);
    filter.radius = 0;
    image.setElement(Kind === BlurImage ? image._filteredEl : image.getElement());
    for (filter.radius of [10, 15, 20, 0]) await applyFiltersAsync(image);
    assertSame(shown(canvas), baked);
  });

  test(`a filter that changes its own fields runs once on a ${Kind.type}`, async () => {
    class Counting extends filters.Invert {
      runs = 0;
      applyTo(state) {
        Object.assign(this, { runs: this.runs + 1, scratch: new ImageData(1, 1) });
        assert.isBelow(this.runs, 5);
        super.applyTo(state);
      }
    }
    const { canvas, image, filter } = await sceneOf(Kind, busy(80, 60), { radius: 0 });
    image.filters = [new Counting(), filter];
    await applyFiltersAsync(image);
    await whenSettled(canvas);
    canvas.toDataURL();
    assert.equal(image.filters[0].runs, 1);
  });
}

test('the element that a BlurImage has handed out stays as it was', async () => {
  const source = busy(80, 60);
  const { image, filter } = await sceneOf(BlurImage, source, { radius: 3 });
  await applyFiltersAsync(image);
  const kept = image.getElement();
  for (filter.radius of [10, 15, 20]) await applyFiltersAsync(image);
  assertGaussian(read(kept), source, { radius: 3 });
});
