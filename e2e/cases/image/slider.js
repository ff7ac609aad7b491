import { assert } from 'chai';
import { config, filters } from 'fabric';
import { applyFiltersAsync, BlurImage, BlurPool, whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy, paint } from '../../../src/testing/pictures.js';
import { difference } from '../../../src/testing/reference.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  assertSame,
  frame,
  imgOf,
  read,
  rejection,
  sleep,
  until,
} from '../../support/pixels.js';
import {
  forbidMainThreadBlur,
  KINDS,
  placeOfStep,
  previewAndFinal,
  recordFrames,
  rendered,
  sceneOf,
  shown,
  sigmaOfStep,
} from '../../support/scene.js';
import { watchWorkers } from '../../support/workers.js';

const step = (width, height) =>
  paint(width, height, (x) => (x < width / 2 ? [0, 0, 0, 255] : [255, 255, 255, 255]));

for (const Kind of KINDS) {
  test(
    `a drag on a ${Kind.type} shows new, whole pictures and never steps back`,
    async () => {
      const { canvas, image, filter } = await sceneOf(
        Kind,
        step(1600, 1200),
        { radius: 16 },
        { scale: 0.25 },
      );
      await applyFiltersAsync(image);
      const frames = recordFrames(canvas, () =>
        [0, 150, 299].map((y) => sigmaOfStep(shown(canvas), y, 200) * 4),
      );
      const calls = [];
      // The drag goes on until it has been seen to move, however slow the machine is.
      for (let turn = 0; turn < 30 || new Set(frames.map(([sigma]) => sigma)).size < 5; turn++) {
        const radius = (filter.radius = 16 + (120 * turn) / (turn + 60));
        calls.push(
          applyFiltersAsync(image).then(() => assert.isAtLeast(frames.at(-1)[0], 0.95 * radius)),
        );
        await sleep(8);
      }
      await Promise.all(calls);
      let before = 16;
      for (const [top, middle, bottom] of frames) {
        assert.closeTo(top, middle, 0.5, 'no half-finished picture');
        assert.closeTo(bottom, middle, 0.5, 'no half-finished picture');
        assert.isAtLeast(middle, 0.97 * before, 'never sharp, never an older radius');
        assert.isBelow(middle, 140, 'never blank');
        before = middle;
      }
      assert.closeTo(before / filter.radius, 1, 0.03);
    },
    fabricsFor(Kind),
  );

  test(
    `on a ${Kind.type} nothing queues up, and stale work stops between tiles`,
    async () => {
      const watch = watchWorkers();
      const pool = new BlurPool({ size: 2, createWorker: watch.createWorker });
      const source = busy(24, 6144);
      const { image, filter } = await sceneOf(Kind, source, { radius: 1 }, { scale: 0.125 });
      const calls = [];
      const overtake = (done) => {
        for (let n = 0; done > 0.45 && calls.length < 200; n++) {
          filter.radius = 2 + n / 100;
          calls.push(applyFiltersAsync(image, { pool }));
        }
      };
      await applyFiltersAsync(image, { pool, onProgress: overtake });
      await Promise.all(calls);
      assert.isBelow(
        watch.count('blurToBytes'),
        24 + 12,
        'one job of 24 tiles, and part of another',
      );
    },
    fabricsFor(Kind),
  );

  test(
    `only the caller's own signal aborts a call on a ${Kind.type}`,
    async () => {
      const source = busy(100, 300);
      const { canvas, image, filter } = await sceneOf(Kind, source, { radius: 2 });
      const stopper = new AbortController();
      const first = applyFiltersAsync(image, { signal: stopper.signal });
      filter.radius = 5;
      const second = applyFiltersAsync(image);
      stopper.abort();
      assert.equal((await rejection(first)).name, 'AbortError');
      await second;
      assertGaussian(shown(canvas), source, { radius: 5 });
    },
    fabricsFor(Kind),
  );
}

test(
  'the swap from preview to full result is not visible',
  async () => {
    const element = await imgOf(busy(1603, 1201, { cell: 57 }));
    const mask = {
      shapes: [
        { type: 'ellipse', x: 300, y: 200, width: 900, height: 600, angle: 20, feather: 40 },
      ],
    };
    const focus = { type: 'band', x: 0, y: 500, width: 1600, height: 200, falloff: 300 };
    const variants = [
      { radius: 0.6 },
      { radius: 3 },
      { radius: 25 },
      { radius: 300 },
      { radius: [40, 0] },
      { radius: 60, edge: 'mirror' },
      { radius: 60, edge: 'wrap' },
      { radius: 60, edge: 'transparent' },
      { radius: 20, linearLight: true },
      { radius: 20, expand: true },
      { radius: 20, mask },
      { radius: 20, focus },
    ];
    for (const settings of variants) {
      const { canvas, image } = await sceneOf(BlurImage, element, settings, {
        scale: 0.25,
        size: [400, 300],
      });
      const [preview, final] = await previewAndFinal(canvas, image);
      assert.isBelow(difference(preview, final).mean, 1.5, JSON.stringify(settings));
      image.dispose();
    }
  },
  { ...FROM_FABRIC_6, long: true },
);

test(
  'the preview runs the filters before and after the blur',
  async () => {
    const { canvas, image, filter } = await sceneOf(
      BlurImage,
      busy(1600, 1200, { cell: 57 }),
      { radius: 12 },
      { scale: 0.25 },
    );
    image.filters = [
      new filters.Brightness({ brightness: 0.2 }),
      filter,
      new filters.Contrast({ contrast: 0.2 }),
    ];
    const [preview, final] = await previewAndFinal(canvas, image);
    assert.isBelow(difference(preview, final).mean, 1.5);
  },
  FROM_FABRIC_6,
);

test(
  'σ and place of a step are the same at every zoom and pixel ratio, preview included',
  async () => {
    const element = await imgOf(step(2400, 1600));
    for (const [zoom, ratio] of [
      [0.125, 1],
      [0.2, 2],
      [0.3, 1.5],
      [1, 1],
      [2, 1],
    ]) {
      config.devicePixelRatio = ratio;
      const stage = { enableRetinaScaling: true };
      const { canvas, image } = await sceneOf(
        BlurImage,
        element,
        { radius: 24 },
        { size: [300, 100], stage },
      );
      canvas.setViewportTransform([zoom, 0, 0, zoom, 150 - 1200 * zoom, 50 - 800 * zoom]);
      canvas.renderAll();
      for (const pixels of await previewAndFinal(canvas, image)) {
        assert.closeTo(
          sigmaOfStep(pixels, 40, 150 * ratio) / (zoom * ratio),
          24,
          0.8,
          `σ at zoom ${zoom}`,
        );
        // A software canvas samples at sixteenths of a preview's cell, here half a source pixel.
        const slack = Math.max(0.3, zoom / 2);
        assert.closeTo(placeOfStep(pixels, 40), 150 * ratio, slack, `place at zoom ${zoom}`);
      }
      image.dispose();
    }
  },
  { ...FROM_FABRIC_6, long: true },
);

test(
  'zoomed in, what is on screen comes first, and a pan meanwhile is not sharp or blank',
  async () => {
    const source = busy(2400, 1800, { cell: 9 });
    const { canvas, image, filter } = await sceneOf(
      BlurImage,
      source,
      { radius: 2 },
      { size: [200, 150] },
    );
    canvas.setViewportTransform([1, 0, 0, 1, -1000, -900]);
    canvas.renderAll();
    const [preview, final] = await previewAndFinal(canvas, image);
    assertClose(preview, final);

    filter.radius = 3;
    let panned;
    canvas.once('after:render', () =>
      queueMicrotask(() => {
        canvas.viewportTransform = [1, 0, 0, 1, -100, -100];
        panned = rendered(canvas);
      }),
    );
    await applyFiltersAsync(image);
    const contrastOf = ({ data }) =>
      data.reduce(
        (most, byte, at) => Math.max(most, at % 800 > 3 ? Math.abs(byte - data[at - 4]) : 0),
        0,
      );
    assert.isBelow(contrastOf(panned), 60);
    assert.isTrue(panned.data.every((byte, at) => at % 4 < 3 || byte === 255));
  },
  { ...FROM_FABRIC_6, long: true },
);

test(
  'a BlurImage follows its settings at the next render, and whenSettled waits for it',
  async () => {
    const source = busy(700, 500);
    const { canvas, filter } = await sceneOf(BlurImage, source, { radius: 2 });
    await whenSettled(canvas);
    assertGaussian(shown(canvas), source, { radius: 2 });
    const before = shown(canvas);
    filter.radius = 3;
    canvas.requestRenderAll();
    await frame();
    await until(() => difference(shown(canvas), before).mean > 1, 'it has repainted by itself');
    await whenSettled(canvas);
    assertGaussian(shown(canvas), source, { radius: 3 });
  },
  FROM_FABRIC_6,
);

test(
  'after an abort in mid-preview, the next render finishes the picture',
  async () => {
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
  },
  FROM_FABRIC_6,
);

test(
  'a hit test by pixels uses the preview, and does not block',
  async () => {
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
  },
  FROM_FABRIC_6,
);

test(
  'whenSettled applies other filters too, so that an export need not block',
  async () => {
    const source = busy(80, 60);
    const { canvas, image } = await sceneOf(BlurImage, source, { radius: 3 });
    forbidMainThreadBlur();
    await whenSettled(canvas);
    const before = shown(canvas);
    image.filters.push(new filters.Invert());
    await whenSettled(canvas);
    assert.isAbove(difference(shown(canvas), before).mean, 30);
    assertSame(read(canvas.toCanvasElement()), shown(canvas));
  },
  FROM_FABRIC_6,
);
