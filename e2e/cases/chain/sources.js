// Sources that change, are not ready, or have another size than their pixels.
import { assert } from 'chai';
import { FabricImage, filters } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy, flat, paint, pixelAt } from '../../../src/testing/pictures.js';
import { difference } from '../../../src/testing/reference.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  assertSame,
  blankCanvas,
  canvasOf,
  dataUrlOf,
  frame,
  imgOf,
  loadImg,
  read,
  rejection,
  sleep,
  until,
} from '../../support/pixels.js';
import {
  BACKENDS,
  createStage,
  exported,
  KINDS,
  rendered,
  sceneOf,
  shown,
  TOP_LEFT,
  useBackend,
} from '../../support/scene.js';

const RADIUS = { radius: 12 };
const event = (target, type) =>
  new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));

/** A video file that shows each picture for half a second. */
async function videoOf(pictures, size) {
  const canvas = canvasOf(pictures[0]);
  const recorder = new MediaRecorder(canvas.captureStream());
  const recorded = event(recorder, 'dataavailable');
  recorder.start();
  for (const picture of pictures) {
    for (let n = 0; n < 15; n++, await sleep(33)) canvasOf(picture, canvas);
  }
  recorder.stop();
  const src = URL.createObjectURL((await recorded).data);
  const video = Object.assign(document.createElement('video'), { muted: true, src, ...size });
  await event(video, 'loadeddata');
  return video;
}

for (const Kind of KINDS) {
  test(
    `a ${Kind.type} of a video that is seeking gives the new frame`,
    async () => {
      const colours = [255, 0].map((red) => flat(64, 64, [red, 0, 0, 255]));
      const video = await videoOf(colours, { width: 64, height: 64 });
      const { canvas, image } = await sceneOf(Kind, video, RADIUS);
      for (const [sourceVersion, time, red] of [
        [undefined, 0, 255],
        [undefined, 99, 0],
        [1, 0, 255],
        [2, 99, 0],
      ]) {
        video.currentTime = time;
        const seeked = event(video, 'seeked');
        await applyFiltersAsync(image, { sourceVersion });
        assert.closeTo(shown(canvas).data[0], red, 30);
        await seeked;
        await applyFiltersAsync(image, { sourceVersion });
        assert.closeTo(shown(canvas).data[0], red, 30);
      }
    },
    { ...fabricsFor(Kind), long: true, chromiumOnly: true },
  );

  test(
    `a ${Kind.type} takes a canvas as it is at the call, WebGL too`,
    async () => {
      const element = blankCanvas(900, 600);
      const gl = element.getContext('webgl');
      const { canvas, image, filter } = await sceneOf(Kind, element, RADIUS, { scale: 0.1 });
      const clear = (red) => (gl.clearColor(red, 0, 1, 1), gl.clear(gl.COLOR_BUFFER_BIT));
      clear(1);
      const applied = applyFiltersAsync(image);
      // As the browser does once it has shown the canvas.
      gl.clearColor(0, 0, 0, 0);
      gl.clear(gl.COLOR_BUFFER_BIT);
      await applied;
      const magenta = flat(90, 60, [255, 0, 255, 255]);
      assertClose(shown(canvas), magenta);
      await frame();
      filter.radius = 5;
      assertClose(read(canvas.toCanvasElement()), magenta);
      filter.radius = 7;
      await whenSettled(canvas);
      assertClose(shown(canvas), magenta);
    },
    fabricsFor(Kind),
  );

  test(
    `a ${Kind.type} shows its own <img>, whatever the address gives now`,
    async () => {
      const url = `changing.png?${Math.random()}`;
      const element = await loadImg(url);
      const expected = read(element, 100, 75);
      await (await fetch(url, { cache: 'reload' })).blob();
      const { canvas, image } = await sceneOf(Kind, element, RADIUS, { scale: 0.05 });
      await applyFiltersAsync(image);
      assertClose(shown(canvas), expected);
    },
    fabricsFor(Kind),
  );

  test(
    `a ${Kind.type} waits for an <img> that is loading, and fails with one that is broken`,
    async () => {
      const element = Object.assign(new Image(), { src: 'e2e/fixtures/scene-1.png?delay=200' });
      const image = new Kind(element);
      image.filters = [new GaussianBlur({ radius: 2 })];
      await applyFiltersAsync(image);
      assertGaussian(read(image.getElement()), read(element), { radius: 2 }, 1);
      element.src = 'missing.png';
      assert.instanceOf(await rejection(applyFiltersAsync(image)), Error);
    },
    fabricsFor(Kind),
  );
}

const halves = (width, height) =>
  paint(width, height, (x, y) => [x < width / 2 ? 255 : 0, y < height / 2 ? 255 : 0, 0, 255]);

const SIZELESS = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 20"><rect width="40" height="20" fill="red"/><rect x="20" y="10" width="20" height="10" fill="blue"/></svg>',
)}`;

/** With the blur first in the chain, and behind another filter. */
function assertWhole(element, width, height, slack) {
  const inverts = () => [new filters.Invert(), new filters.Invert()];
  for (const before of [[], inverts()]) {
    const image = new FabricImage(element, { filters: [...before, new GaussianBlur(RADIUS)] });
    assertGaussian(read(image.getElement()), read(element, width, height), RADIUS, slack);
  }
}

for (const backend of BACKENDS) {
  test(`plain applyFilters on ${backend} takes all of a srcset picture`, async () => {
    useBackend(backend);
    const element = Object.assign(new Image(), { srcset: `${dataUrlOf(busy(400, 200))} 2x` });
    await event(element, 'load');
    assertWhole(element, 200, 100, 1);
  });

  test(
    `plain applyFilters on ${backend} takes all of a video with a smaller width`,
    async () => {
      useBackend(backend);
      const video = await videoOf([halves(400, 200)], { width: 200, height: 100 });
      assertWhole(video, 200, 100, 1);
      const { canvas } = await sceneOf(BlurImage, video, { radius: 0 });
      assertClose(rendered(canvas), read(video, 200, 100));
    },
    { ...FROM_FABRIC_6, long: true, chromiumOnly: true },
  );

  test(
    `an SVG with only a viewBox blurs and loads on ${backend}`,
    async () => {
      useBackend(backend);
      const element = await loadImg(SIZELESS);
      assertWhole(element, 300, 150, 0);
      for (const type of ['Image', 'BlurImage']) {
        const saved = { type, ...TOP_LEFT, src: SIZELESS, filters: [new GaussianBlur(RADIUS)] };
        const canvas = await createStage(300, 150).loadFromJSON(
          JSON.stringify({ objects: [saved] }),
        );
        assertGaussian(rendered(canvas), read(element, 300, 150), RADIUS);
      }
    },
    // Other engines give such an SVG no size, or another.
    { ...FROM_FABRIC_6, long: true, chromiumOnly: true },
  );
}

test(
  'a BlurImage at radius 0 draws the right part of an SVG with only a viewBox',
  async () => {
    const element = await loadImg(SIZELESS);
    const { canvas, image } = await sceneOf(BlurImage, element, { radius: 0 }, { scale: 0.4 });
    await whenSettled(canvas);
    assert.isBelow(difference(shown(canvas), read(element, 120, 60)).mean, 1);
    image.set({ cropX: 150, cropY: 75, width: 100, height: 50 });
    const part = rendered(canvas);
    assert.deepEqual([...pixelAt(part, 2, 2), pixelAt(part, 45, 2)[3]], [0, 0, 255, 255, 0]);
  },
  { ...FROM_FABRIC_6, long: true, chromiumOnly: true },
);

test(
  'a new src on the same <img> reaches exports and the screen',
  async () => {
    const element = await imgOf(busy(80, 60));
    const blurred = await sceneOf(BlurImage, element, { radius: 3 });
    const small = await sceneOf(BlurImage, element, { radius: 0 }, { scale: 0.5 });
    await Promise.all([blurred, small].map(({ canvas }) => whenSettled(canvas)));
    const next = busy(80, 60, { seed: 5 });
    await new Promise((onload) => Object.assign(element, { onload, src: dataUrlOf(next) }));
    assertGaussian(read(blurred.canvas.toCanvasElement()), next, { radius: 3 });
    await whenSettled(small.canvas);
    assert.isBelow(difference(shown(small.canvas), read(element, 40, 30)).mean, 2);
  },
  FROM_FABRIC_6,
);

for (const Kind of KINDS) {
  test(
    `a result that becomes the source of a ${Kind.type} is never drawn over`,
    async () => {
      const { canvas, image, filter } = await sceneOf(Kind, busy(80, 60), { radius: 3 });
      await applyFiltersAsync(image);
      const baked = shown(canvas);
      filter.radius = 0;
      image.setElement(Kind === FabricImage ? image.getElement() : image._filteredEl);
      for (filter.radius of [10, 15, 20, 0]) await applyFiltersAsync(image);
      assertSame(shown(canvas), baked);
    },
    fabricsFor(Kind),
  );
}

test(
  'the element that a BlurImage has handed out stays as it was',
  async () => {
    const source = busy(80, 60);
    const { image, filter } = await sceneOf(BlurImage, source, { radius: 3 });
    await applyFiltersAsync(image);
    const kept = image.getElement();
    for (filter.radius of [10, 15, 20]) await applyFiltersAsync(image);
    assertGaussian(read(kept), source, { radius: 3 });
  },
  FROM_FABRIC_6,
);

for (const Kind of KINDS) {
  test(
    `a ${Kind.type} whose <img> has stalled takes a new source`,
    async () => {
      const source = busy(80, 60);
      const stalled = new Image();
      const loaded = await imgOf(source);
      stalled.src = 'e2e/fixtures/scene-1.png?delay=60000';
      const { canvas, image } = await sceneOf(Kind, stalled, RADIUS, { size: [80, 60] });
      const calls = [];
      for (let n = 0; n < 3; n++, await sleep(20)) calls.push(applyFiltersAsync(image));
      image.setElement(loaded);
      await Promise.all([...calls, whenSettled(canvas)]);
      assertGaussian(shown(canvas), source, RADIUS);
      stalled.removeAttribute('src');
    },
    fabricsFor(Kind),
  );

  test(
    `a ${Kind.type} of a video that cannot be played is rejected`,
    async () => {
      const inner = ['<source src="film.xyz" type="video/unknown">', '<source src="missing.webm">'];
      for (const html of [...inner.map((each) => `>${each}`), 'src="missing.webm">']) {
        for (const wait of [0, 200]) {
          const holder = document.createElement('div');
          holder.innerHTML = `<video width="64" height="64" ${html}</video>`;
          await sleep(wait);
          const image = new Kind(holder.firstChild);
          image.filters = [new GaussianBlur(RADIUS)];
          assert.match((await rejection(applyFiltersAsync(image))).message, /video/, html);
        }
      }
    },
    { ...fabricsFor(Kind), long: true },
  );

  test(
    `a ${Kind.type} never goes back to a canvas's content from before applyFilters`,
    async () => {
      const element = canvasOf(flat(40, 40, [255, 0, 0, 255]));
      const { canvas, image, filter } = await sceneOf(Kind, element, RADIUS);
      await applyFiltersAsync(image, { sourceVersion: 1 });
      canvasOf(flat(40, 40, [0, 0, 255, 255]), element);
      image.applyFilters();
      assert.deepEqual(pixelAt(rendered(canvas), 20, 20), [0, 0, 255, 255]);
      filter.radius = 5;
      await applyFiltersAsync(image, { sourceVersion: 1 });
      assert.deepEqual(pixelAt(shown(canvas), 20, 20), [0, 0, 255, 255]);
    },
    fabricsFor(Kind),
  );

  test(
    `any spelling of radius 0 leaves a ${Kind.type} as it is`,
    async () => {
      const source = busy(40, 30);
      for (const radius of ['0.0', ' 0', '-0', '.0', ['0.00', 0]]) {
        const canvas = createStage(40, 30);
        const image = new Kind(await imgOf(source), TOP_LEFT);
        image.filters = [new GaussianBlur({ radius })];
        await applyFiltersAsync(image);
        canvas.add(image.set({ left: 500 }));
        await whenSettled(canvas);
        image.set({ left: 0 }).setCoords();
        assertSame(rendered(canvas), source, radius);
      }
    },
    fabricsFor(Kind),
  );
}

test(
  'a BlurImage that is exported or filtered while half loaded is repainted once it has loaded',
  async () => {
    const expected = blur(read(await loadImg('e2e/fixtures/scene-1.png')), RADIUS);
    for (const interrupt of [exported, (canvas) => canvas.item(0).applyFilters()]) {
      const src = `e2e/fixtures/scene-1.png?pause=700&${Math.random()}`;
      const element = Object.assign(new Image(), { src });
      await until(() => element.naturalWidth > 0, 'its size is known');
      const { canvas } = await sceneOf(BlurImage, element, RADIUS);
      interrupt(canvas);
      assert.isFalse(element.complete);
      await until(() => difference(shown(canvas), expected).max <= 3, 'it is repainted');
    }
  },
  { ...FROM_FABRIC_6, long: true },
);
