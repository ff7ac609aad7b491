// Cost follows the work. Each rule is held by a count, since times belong in the benchmark.
import { assert } from 'chai';
import { Group } from 'fabric';
import {
  applyFiltersAsync,
  bitmapShape,
  BlurImage,
  BlurPool,
  GaussianBlur,
  whenSettled,
} from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy, pixelAt } from '../../../src/testing/pictures.js';
import { fabricsFor, FROM_FABRIC_6, spyOn, test } from '../../support/cases.js';
import { box } from '../../support/groups.js';
import { assertSame, canvasOf, contrastOf, imgOf, sleep, stripes } from '../../support/pixels.js';
import { createStage, exported, KINDS, shown, TOP_LEFT } from '../../support/scene.js';

for (const Kind of KINDS) {
  test(
    `200 of ${Kind.type} are painted at most once a frame, and before their calls resolve`,
    async () => {
      const canvas = createStage(400, 200);
      const element = await imgOf(stripes(20, 20));
      const images = Array.from({ length: 200 }, (_, n) => {
        const place = { left: 20 * (n % 20), top: 20 * Math.floor(n / 20) };
        return new Kind(element, { ...TOP_LEFT, ...place });
      });
      canvas.add(...images);
      const renders = spyOn(canvas, 'renderCanvas');
      let frames = 0;
      requestAnimationFrame(function count() {
        frames++;
        requestAnimationFrame(count);
      });
      for (const image of images) image.filters = [new GaussianBlur({ radius: 8 })];
      const start = performance.now();
      await Promise.all(images.map((image) => applyFiltersAsync(image)));
      // A hidden page has no frames, and is painted ten times a second.
      assert.isAtMost(renders.calls, frames + 2 + (performance.now() - start) / 100);
      assert.isBelow(contrastOf(shown(canvas)), 100);
      assert.isAbove(pixelAt(shown(canvas), 399, 199)[3], 0);
    },
    { ...fabricsFor(Kind), long: true },
  );
}

test(
  'a frame in which nothing changed builds no mask again, but a change in place is noticed',
  async () => {
    const canvas = createStage(60, 60);
    const ring = (n) => [30 + 20 * Math.cos(n / 143.3), 30 + 20 * Math.sin(n / 143.3)];
    const masks = Array.from({ length: 20 }, (_, index) => {
      const points = Array.from({ length: 900 }, (_, n) => ring(n + index));
      const data = new Uint8Array(128 * 128).map((_, at) => (at + index) % 200);
      const bitmap = bitmapShape(
        { data, width: 128, height: 128 },
        { x: 0, y: 0, width: 5, height: 5 },
      );
      return { shapes: [{ type: 'polygon', points }, bitmap] };
    });
    const source = busy(60, 60);
    for (const mask of masks)
      canvas.add(
        new BlurImage(canvasOf(source), {
          ...TOP_LEFT,
          filters: [new GaussianBlur({ radius: 4, mask })],
        }),
      );
    await whenSettled(canvas);

    let characters = 0;
    const { stringify } = JSON;
    JSON.stringify = (value) => ((characters += stringify(value).length), stringify(value));
    const others = [
      spyOn(window, 'atob'),
      spyOn(Float64Array.prototype, 'sort'),
      spyOn(Map.prototype, 'set'),
    ];
    canvas.renderAll();
    await sleep(0);
    assert.deepEqual(
      others.map(({ calls }) => calls),
      [0, 0, 0],
      'decoding and tracing',
    );
    assert.isBelow(characters, 1000 * masks.length, 'serialising');

    const mask = masks.at(-1);
    for (const change of [
      (shapes) => (shapes[0].points[100][0] = 0),
      (shapes) => (shapes[1].width = 60),
    ]) {
      change(mask.shapes);
      assertSame(exported(canvas), blur(source, { radius: 4, mask: structuredClone(mask) }));
    }
  },
  FROM_FABRIC_6,
);

test(
  'a frame does not visit the objects of a cached group, beside or around ours',
  async () => {
    const canvas = createStage(100, 100);
    const [beside, around] = [0, 1].map(() =>
      Array.from({ length: 50 }, (_, n) => box(n, n, 9, 9)),
    );
    const [one, other] = [0, 1].map(
      () =>
        new BlurImage(canvasOf(busy(20, 20)), {
          filters: [new GaussianBlur({ radius: 2, expand: true })],
        }),
    );
    canvas.add(new Group(beside), one, new Group([...around, other]));
    await whenSettled(canvas);
    let visits = 0;
    for (const object of [...beside, ...around]) {
      for (const key of ['clipPath', 'visible', 'backgroundImage']) {
        const value = object[key];
        Object.defineProperty(object, key, { get: () => (visits++, value) });
      }
    }
    canvas.renderAll();
    assert.equal(visits, 0);
  },
  FROM_FABRIC_6,
);

test('a mask goes to each worker once, not with every tile', async () => {
  const data = new Uint8Array(256 * 256).map((_, at) => 1 + (at % 250));
  const mask = {
    shapes: [
      bitmapShape({ data, width: 256, height: 256 }, { x: 0, y: 0, width: 99, height: 999 }),
    ],
  };
  const { postMessage } = Worker.prototype;
  let sent = 0;
  Worker.prototype.postMessage = function (message, transfer) {
    if (message.argumentList?.[0]?.value?.plan?.mask?.length > data.length) sent++;
    postMessage.call(this, message, transfer);
  };
  const source = busy(99, 999);
  const options = { radius: 3, mask };
  assertSame(await new BlurPool({ size: 2 }).blur(source, options), blur(source, options));
  assert.equal(sent, 2);
});
