// Whoever draws an image says what is needed.
import { assert } from 'chai';
import { FabricImage, filters, Group, Rect, Shadow } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { crop, pixelAt } from '../../../src/testing/pictures.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import { countPixels, photoImg, zoomedScene } from '../../support/lazy.js';
import {
  assertClose,
  assertGaussian,
  assertSame,
  blankCanvas,
  collectUntil,
  contrastOf,
  dataUrlOf,
  frame,
  imgOf,
  isBlank,
  loadImg,
  read,
  sleep,
  stripes,
} from '../../support/pixels.js';
import {
  createStage,
  forbidMainThreadBlur,
  KINDS,
  recordFrames,
  rendered,
  sceneOf,
  shown,
  TOP_LEFT,
} from '../../support/scene.js';

const RADIUS = { radius: 12 };
const isSharp = (pixels) => contrastOf(pixels) > 40;
const isBlurred = (pixels) => !isBlank(pixels) && !isSharp(pixels);

for (const Kind of KINDS) {
  test(
    `a ${Kind.type} off screen in a group gets a blur, and is never sharp when panned to`,
    async () => {
      const element = await imgOf(stripes(400, 200));
      for (const objectCaching of [true, false]) {
        for (const waits of [true, false]) {
          const canvas = createStage(200, 100);
          const image = new Kind(element, {
            ...TOP_LEFT,
            left: 600,
            scaleX: 0.5,
            scaleY: 0.5,
            lazy: true,
          });
          canvas.add(
            new Group([new Rect({ ...TOP_LEFT, width: 9, height: 9, fill: '' }), image], {
              objectCaching,
            }),
          );
          canvas.renderAll();
          const frames = recordFrames(canvas);
          image.filters = [new GaussianBlur(RADIUS)];
          const applied = applyFiltersAsync(image);
          if (waits) await applied;
          canvas.absolutePan({ x: 600, y: 0 });
          canvas.renderAll();
          await whenSettled(canvas);
          assert.isFalse(frames.some((pixels) => isSharp(crop(pixels, 9, 9, 180, 80))));
          assert.isFalse(isBlank(shown(canvas)));
        }
      }
    },
    fabricsFor(Kind),
  );

  test(
    `a ${Kind.type} on screen in a cached group keeps its picture until the blur comes`,
    async () => {
      const canvas = createStage(200, 100);
      const image = new Kind(await imgOf(stripes(200, 100)), TOP_LEFT);
      canvas.add(new Group([new Group([image])]));
      for (let n = 0; n < 3; n++) canvas.renderAll();
      image.filters = [new GaussianBlur(RADIUS)];
      const applied = applyFiltersAsync(image);
      assertSame(rendered(canvas), stripes(200, 100));
      await applied;
      assertGaussian(shown(canvas), stripes(200, 100), RADIUS);
    },
    fabricsFor(Kind),
  );

  test(
    `a ${Kind.type} as a background or overlay is repainted without knowing its canvas`,
    async () => {
      for (const place of ['backgroundImage', 'overlayImage']) {
        const canvas = createStage(200, 100);
        const image = (canvas[place] = new Kind(await imgOf(stripes(200, 100)), TOP_LEFT));
        canvas.renderAll();
        forbidMainThreadBlur();
        image.filters = [new GaussianBlur(RADIUS)];
        await applyFiltersAsync(image);
        assertGaussian(shown(canvas), stripes(200, 100), RADIUS);
      }
    },
    fabricsFor(Kind),
  );

  test(
    `a subclass of ${Kind.type} that draws its element itself follows a drag`,
    async () => {
      class Framed extends Kind {
        _render(context) {
          context.drawImage(this.getElement(), -this.width / 2, -this.height / 2);
        }
      }
      const { canvas, image, filter } = await sceneOf(Framed, stripes(1200, 800), RADIUS, {
        scale: 0.25,
      });
      await applyFiltersAsync(image);
      forbidMainThreadBlur();
      const frames = recordFrames(canvas);
      for (filter.radius of [14, 16, 18, 20, 22, 24]) (applyFiltersAsync(image), await frame());
      await whenSettled(canvas);
      assert.isTrue(frames.every(isBlurred));
    },
    fabricsFor(Kind),
  );

  test(
    `a canvas that is not in the document gets the final picture of a ${Kind.type}`,
    async () => {
      const source = stripes(200, 100);
      const { canvas, image, filter } = await sceneOf(Kind, source, RADIUS);
      const context = blankCanvas(200, 100).getContext('2d');
      applyFiltersAsync(image);
      image.render(context);
      assertGaussian(read(context.canvas), source, RADIUS);
      canvas.wrapperEl.remove();
      filter.radius = 3;
      applyFiltersAsync(image);
      assertGaussian(rendered(canvas), source, { radius: 3 });
    },
    fabricsFor(Kind),
  );
}

test('a picture of a plain image that was never on screen does not appear with its first blur', async () => {
  const src = dataUrlOf(stripes(200, 100));
  const ways = {
    setSrc: ({ image }) => image.setSrc(src),
    'a new src on its element': ({ image }) =>
      new Promise((onload) => Object.assign(image.getElement(), { onload, src })),
    'Invert before it was added'(scene) {
      scene.canvas.remove(scene.image);
      scene.canvas.renderAll();
      scene.image = new FabricImage(scene.image.getElement(), {
        ...TOP_LEFT,
        filters: [new filters.Invert()],
      });
      scene.canvas.add(scene.image);
    },
  };
  for (const [name, prepare] of Object.entries(ways)) {
    const scene = await sceneOf(FabricImage, stripes(200, 100));
    scene.image.filters = [];
    await prepare(scene);
    scene.image.filters.push(new GaussianBlur(RADIUS));
    const applied = applyFiltersAsync(scene.image);
    assert.isTrue(isBlank(rendered(scene.canvas)), name);
    await applied;
    assert.isTrue(isBlurred(shown(scene.canvas)), name);
  }
});

test(
  'a plain image of 12 MP shows previews under a slider, and exports the final picture in mid-drag',
  async () => {
    const element = await photoImg({ width: 4000, height: 3000 });
    const { canvas, image, filter } = await sceneOf(
      FabricImage,
      element,
      { radius: 0 },
      { scale: 0.25 },
    );
    const row = () => canvas.getContext().getImageData(0, 375, 1000, 1).data;
    const frames = recordFrames(canvas, () => ({
      row: row().join(),
      isPreview: !image._filteredEl && filter.radius > 0,
    }));
    const previews = () =>
      new Set(frames.filter((each) => each.isPreview).map((each) => each.row)).size;
    for (let turn = 1; previews() < 10; turn++, await frame()) {
      filter.radius = 2 + (60 * turn) / (turn + 60);
      applyFiltersAsync(image);
    }
    assert.isFalse(
      frames.some((each) => /^[0,]*$/.test(each.row)),
      'blank',
    );
    filter.radius = 7;
    applyFiltersAsync(image);
    const part = read(canvas.toCanvasElement(4, { left: 0, top: 0, width: 50, height: 50 }));
    assertClose(part, crop(blur(read(element), { radius: 7 }), 0, 0, 200, 200));
  },
  { long: true },
);

test(
  'a lazy image off screen is blurred for an overview, and casts its shadow',
  async () => {
    const element = await imgOf(stripes(640, 384));
    const shadow = new Shadow({ color: 'red', offsetX: -2000 });
    const { canvas, image, filter } = zoomedScene(
      element,
      { radius: 0 },
      { left: 2000, shadow, zoom: 0.5 },
    );
    canvas.skipOffscreen = false;
    const overview = createStage(320, 192, { viewportTransform: [0.5, 0, 0, 0.5, -1000, 0] });
    const drawOverview = () => overview.renderCanvas(overview.getContext(), canvas.getObjects());
    canvas.renderAll();
    filter.radius = 12;
    await applyFiltersAsync(image);
    assert.deepEqual(pixelAt(shown(canvas), 99, 99), [255, 0, 0, 255]);
    image.shadow = null;
    drawOverview();
    assert.isTrue(isBlurred(shown(overview)), 'drawn once');
    canvas.on('after:render', drawOverview);
    forbidMainThreadBlur();
    filter.radius = 20;
    await whenSettled(canvas);
    assert.isTrue(isBlurred(shown(overview)), 'drawn with every frame');
  },
  FROM_FABRIC_6,
);

test(
  'a lazy image that is read in every frame is blurred in full once, and comes to rest',
  async () => {
    const { canvas, image } = zoomedScene(await imgOf(stripes(640, 384)), RADIUS);
    const elements = new Set();
    canvas.on('after:render', () => elements.add(image.getElement()));
    await whenSettled(canvas);
    const frames = recordFrames(canvas);
    await sleep(200);
    assert.isAtMost(frames.length, 1);
    for (let n = 0; n < 5; n++, await frame()) canvas.renderAll();
    assert.equal(elements.size, 1);
    assertGaussian(read([...elements][0]), stripes(640, 384), RADIUS);
  },
  FROM_FABRIC_6,
);

test(
  "the ghost of Fabric's crop mode is neither sharp nor blank on a lazy image",
  async () => {
    const { enterCropMode } =
      await import('../../../node_modules/fabric/dist-extensions/cropping_controls/enterCropMode.mjs');
    const props = {
      cropX: 400,
      cropY: 300,
      width: 400,
      height: 300,
      left: 400,
      top: 300,
      zoom: 0.5,
    };
    const { canvas, image, filter } = zoomedScene(
      await imgOf(stripes(1200, 900)),
      { radius: 40 },
      props,
    );
    await whenSettled(canvas);
    enterCropMode({ target: image });
    const count = countPixels();
    const frames = recordFrames(canvas, () => isBlurred(crop(shown(canvas), 20, 20, 150, 100)));
    for (filter.radius of [40, 44, 48]) await whenSettled(canvas);
    assert.notInclude(frames, false);
    assert.isBelow(count.written, 1200 * 900);
  },
  { fabrics: ['fabric7'] },
);

test(
  'of lazy photos that are panned through, only the last few keep their pictures',
  async () => {
    const element = await photoImg({ width: 4000, height: 3000 });
    const canvas = createStage(2000, 1500);
    const pictures = [];
    const context = canvas.getContext();
    context.drawImage = function (picture, ...place) {
      pictures.push(new WeakRef(picture));
      CanvasRenderingContext2D.prototype.drawImage.call(this, picture, ...place);
    };
    for (let n = 0; n < 8; n++) {
      const props = { ...TOP_LEFT, left: 2010 * n, scaleX: 0.5, scaleY: 0.5, lazy: true };
      canvas.add(new BlurImage(element, { ...props, filters: [new GaussianBlur(RADIUS)] }));
    }
    const showPhoto = (n) => (canvas.absolutePan({ x: 2010 * n, y: 0 }), whenSettled(canvas));
    for (let n = 0; n < 8; n++) await showPhoto(n);
    const held = () => new Set(pictures.map((each) => each.deref()).filter(Boolean)).size;
    await collectUntil(() => held() <= 3, 'the others are collected');
    const last = shown(canvas);
    await showPhoto(0);
    assertSame(shown(canvas), last);
  },
  { ...FROM_FABRIC_6, long: true, chromiumOnly: true },
);

test(
  'the precise picture of a lazy JPEG depends on the scene alone',
  async () => {
    const query = 'photo?width=2001&height=1503';
    const settings = { radius: 9, quality: 'precise' };
    for (const zoom of [1 / 8, 1]) {
      const histories = [
        () => undefined,
        (canvas) => canvas.toDataURL({ multiplier: 0.5 }),
        (canvas) => canvas.item(0).getElement(),
        async (canvas) => {
          const { viewportTransform } = canvas;
          for (const view of [
            [0.5, 0, 0, 0.5, 0, 0],
            [zoom, 0, 0, zoom, -90, -90],
          ]) {
            canvas.setViewportTransform(view);
            await whenSettled(canvas);
          }
          canvas.setViewportTransform(viewportTransform);
        },
      ];
      const uncached = await loadImg(`${query}&${zoom}`);
      await (await fetch(uncached.src, { cache: 'reload' })).blob();
      const elements = [uncached, await photoImg({ width: 2001, height: 1503 })];
      const pictures = [];
      for (const element of elements) {
        for (const history of histories) {
          const { canvas } = zoomedScene(element, settings, { zoom });
          canvas.setDimensions({ width: 250, height: 187 });
          await history(canvas);
          await whenSettled(canvas);
          pictures.push(shown(canvas));
          await canvas.dispose();
        }
      }
      for (const [index, pixels] of pictures.entries())
        assertSame(pixels, pictures[0], `${index} at ${zoom}`);
    }
  },
  { ...FROM_FABRIC_6, long: true },
);

test(
  'a lazy image stays lazy in a clone of its group or canvas',
  async () => {
    const { canvas, image } = zoomedScene(await imgOf(stripes(64, 64)), RADIUS);
    const group = new Group(canvas.remove(image));
    canvas.add(group);
    assert.isTrue((await group.clone()).item(0).lazy);
    assert.isTrue((await canvas.clone()).item(0).item(0).lazy);
    assert.notInclude(JSON.stringify(canvas), 'lazy');
  },
  FROM_FABRIC_6,
);

test('an image whose element someone else has set is blurred again by the same call', async () => {
  const source = stripes(200, 100);
  const faulty = Object.assign(new filters.Invert(), { applyTo: () => assert.fail('injected') });
  for (const Kind of KINDS) {
    for (const meddle of [
      (image) => (image._element = image._originalElement),
      (image) => assert.throws(() => image.applyFilters([faulty]), /injected/),
      (image) => assert.throws(() => image.applyFilters([...image.filters, faulty]), /injected/),
    ]) {
      const { canvas, image } = await sceneOf(Kind, source, RADIUS);
      await applyFiltersAsync(image);
      meddle(image);
      await applyFiltersAsync(image);
      for (const pixels of [shown(canvas), read(canvas.toCanvasElement())])
        assertGaussian(pixels, source, RADIUS);
    }
  }
});

test("an image that the application's own object draws in its cache is followed", async () => {
  const canvas = createStage(200, 100);
  const image = new FabricImage(await imgOf(stripes(200, 100)), {
    ...TOP_LEFT,
    left: -100,
    top: -50,
  });
  const holder = new Rect({ ...TOP_LEFT, width: 200, height: 100, strokeWidth: 0 });
  canvas.add(Object.assign(holder, { _render: (context) => image.render(context) }));
  canvas.renderAll();
  for (const radius of [12, 3]) {
    image.filters = [new GaussianBlur({ radius })];
    await applyFiltersAsync(image);
    assertGaussian(shown(canvas), stripes(200, 100), { radius });
  }
});

for (const Kind of KINDS) {
  test(
    `a drag on a ${Kind.type} stays off the main thread on a canvas that is detached, or draws in its own way`,
    async () => {
      const changes = [
        (canvas) => canvas.wrapperEl.remove(),
        (canvas) =>
          (canvas.renderCanvas = (context, objects) =>
            objects.forEach((each) => each.render(context))),
      ];
      forbidMainThreadBlur();
      for (const change of changes) {
        const { canvas, image, filter } = await sceneOf(Kind, stripes(1200, 800), RADIUS, {
          scale: 0.25,
        });
        change(canvas);
        const calls = [];
        for (filter.radius of [14, 16, 18]) (calls.push(applyFiltersAsync(image)), await sleep(2));
        await Promise.all(calls);
        assert.isTrue(isBlurred(shown(canvas)));
      }
    },
    fabricsFor(Kind),
  );
}

test(
  'a lazy image that has settled on a detached canvas is not blank once that is attached',
  async () => {
    const { canvas } = zoomedScene(await imgOf(stripes(640, 384)), RADIUS);
    canvas.wrapperEl.remove();
    await whenSettled(canvas);
    document.body.append(canvas.wrapperEl);
    assert.isTrue(isBlurred(rendered(canvas)));
  },
  FROM_FABRIC_6,
);

test(
  'an image does not keep alive those that it has shared a group with',
  async () => {
    const canvas = createStage(60, 40);
    const element = await imgOf(stripes(60, 40));
    const kept = new FabricImage(element);
    const others = [];
    for (let n = 0; n < 5; n++) {
      await (async () => {
        const other = new FabricImage(element);
        other.filters = [new GaussianBlur(RADIUS)];
        const group = new Group([kept, other]);
        canvas.add(group);
        await applyFiltersAsync(other);
        canvas.remove(group);
        (group.removeWithUpdate ?? group.remove).call(group, kept);
        others.push(new WeakRef(other));
      })();
    }
    await collectUntil(
      () => others.filter((each) => each.deref()).length <= 1,
      'they are collected',
    );
    assert.equal(kept.width, 60);
  },
  { long: true, chromiumOnly: true },
);

test('a canvas may be disposed right after an export has finished its image', async () => {
  const { canvas, image } = await sceneOf(FabricImage, stripes(60, 40), RADIUS);
  const stopper = new AbortController();
  const applied = applyFiltersAsync(image, stopper);
  stopper.abort();
  assert.isTrue(isBlurred(read(canvas.toCanvasElement())));
  await Promise.allSettled([canvas.dispose(), applied]);
  await frame();
});
