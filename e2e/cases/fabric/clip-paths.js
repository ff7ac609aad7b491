// Our objects as clip paths, of which Fabric tells them nothing.
import { assert } from 'chai';
import { FabricImage, Group, Rect } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy, disc } from '../../../src/testing/pictures.js';
import { FROM_FABRIC_6, test } from '../../support/cases.js';
import { box, CENTRED } from '../../support/groups.js';
import { assertClose, canvasOf, imgOf, read, sleep } from '../../support/pixels.js';
import { createStage, exported, rendered, shown, TOP_LEFT } from '../../support/scene.js';

const HOSTS = {
  'a BlurImage': (canvas, element, clipPath) =>
    canvas.add(new BlurImage(element, { ...TOP_LEFT, clipPath })),
  'a group': (canvas, element, clipPath) =>
    canvas.add(new Group([new BlurImage(element, TOP_LEFT)], { clipPath })),
  'the canvas': (canvas, element, clipPath) =>
    canvas.set({ clipPath: clipPath.set(TOP_LEFT) }).add(new FabricImage(element, TOP_LEFT)),
};

for (const [name, host] of Object.entries(HOSTS)) {
  test(
    `a BlurImage as the clip path of ${name} is a soft mask, and never stale`,
    async () => {
      const element = await imgOf(busy(96, 96));
      const shape = disc(96, [0, 0, 0, 255], [0, 0, 0, 0]);
      const centred = { originX: 'center', originY: 'center' };
      const expected = (radius) => {
        const stock = createStage(96, 96);
        host(stock, element, new FabricImage(canvasOf(blur(shape, { radius })), centred));
        return rendered(stock);
      };
      const canvas = createStage(96, 96);
      const filter = new GaussianBlur({ radius: 2 });
      host(canvas, element, new BlurImage(canvasOf(shape), { ...centred, filters: [filter] }));
      assertClose(rendered(canvas), expected(2));
      filter.radius = 6;
      await whenSettled(canvas);
      assertClose(shown(canvas), expected(6));
      filter.radius = 10;
      assertClose(read(canvas.toCanvasElement()), expected(10));
    },
    FROM_FABRIC_6,
  );
}

test(
  'a BlurImage that is only a clip path is never stale',
  async () => {
    Error.stackTraceLimit = 0;
    const shape = disc(96, [0, 0, 0, 255], [0, 0, 0, 0]);
    const centred = { originX: 'center', originY: 'center' };
    const boxes = (clipPath) =>
      [0, 96].map(
        (left) => new Rect({ ...TOP_LEFT, left, width: 96, height: 96, strokeWidth: 0, clipPath }),
      );
    for (const grouped of [false, true]) {
      const stageOf = (clip) => {
        const canvas = createStage(192, 96);
        canvas.add(...(grouped ? [new Group(boxes(clip))] : boxes(clip)));
        return canvas;
      };
      const filter = new GaussianBlur({ radius: 0 });
      const clip = new BlurImage(canvasOf(shape), { ...centred, filters: [filter] });
      const canvas = stageOf(clip);
      canvas.renderAll();
      await sleep(10);
      for (const [radius, apply, look] of [
        [12, applyFiltersAsync, exported],
        [0, () => undefined, exported],
        [5, (image) => image.applyFilters(), rendered],
      ]) {
        filter.radius = radius;
        await apply(clip);
        assert.isFalse(canvas.toSVG().includes('undefined') || clip.absolutePositioned);
        const stock = stageOf(new FabricImage(canvasOf(blur(shape, { radius })), centred));
        assertClose(look(canvas), rendered(stock));
      }
    }
  },
  FROM_FABRIC_6,
);

test(
  'a clip path is followed inside a group, and as the clip path of a clip path',
  async () => {
    const shape = disc(96, [0, 0, 0, 255], [0, 0, 0, 0]);
    const wraps = [
      (image) => new Group([image], CENTRED),
      (image) => box(0, 0, 96, 96, { ...CENTRED, clipPath: image }),
    ];
    for (const wrap of wraps) {
      const stageOf = (image) => {
        const canvas = createStage(96, 96);
        canvas.add(new Group([box(0, 0, 96, 96, { clipPath: wrap(image) })]));
        return canvas;
      };
      const filter = new GaussianBlur({ radius: 0 });
      const canvas = stageOf(new BlurImage(canvasOf(shape), { ...CENTRED, filters: [filter] }));
      canvas.renderAll();
      filter.radius = 9;
      const stock = stageOf(new FabricImage(canvasOf(blur(shape, { radius: 9 })), CENTRED));
      assertClose(rendered(canvas), rendered(stock));
    }
  },
  FROM_FABRIC_6,
);

test('a plain image as a clip path shows its new blur once the canvas has settled', async () => {
  const shape = disc(96, [0, 0, 0, 255], [0, 0, 0, 0]);
  const [[canvas, image], [stock]] = [shape, blur(shape, { radius: 9 })].map((pixels) => {
    const stage = createStage(96, 96);
    const clipPath = new FabricImage(canvasOf(pixels), CENTRED);
    stage.add(box(0, 0, 96, 96, { clipPath }));
    stage.renderAll();
    return [stage, clipPath];
  });
  image.filters = [new GaussianBlur({ radius: 9 })];
  void applyFiltersAsync(image);
  await whenSettled(canvas);
  assertClose(shown(canvas), shown(stock));
});
