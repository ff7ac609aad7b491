// What stays in the workers between calls, and when it goes.
import { assert } from 'chai';
import { FabricImage, filters } from 'fabric';
import {
  applyFiltersAsync,
  BlurImage,
  BlurPool,
  GaussianBlur,
  setDefaultPool,
} from 'fabric-gaussian-blur';
import { busy } from '../../../src/testing/pictures.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import {
  assertGaussian,
  canvasOf,
  dataUrlOf,
  imgOf,
  read,
  sleep,
  collectUntil,
  until,
} from '../../support/pixels.js';
import { KINDS, sceneOf, shown } from '../../support/scene.js';
import { watchWorkers } from '../../support/workers.js';

function watchDefaultPool() {
  const watch = watchWorkers();
  setDefaultPool(new BlurPool({ size: 2, createWorker: watch.createWorker }));
  return watch;
}

for (const Kind of KINDS) {
  test(
    `the source of a ${Kind.type} and the filters before the blur are read once`,
    async () => {
      const watch = watchDefaultPool();
      const { canvas, image, filter } = await sceneOf(Kind, busy(100, 256), { radius: 1 });
      const brightness = new filters.Brightness({ brightness: 0.1 });
      image.filters = [brightness, filter];
      await applyFiltersAsync(image);
      const sent = watch.count('put');
      for (filter.radius of [2, 3, 4]) await applyFiltersAsync(image);
      assert.equal(watch.count('put'), sent);

      brightness.brightness = -0.2;
      await applyFiltersAsync(image);
      assert.equal(
        watch.count('put'),
        sent + 4,
        'the new output of Brightness, not the source again',
      );
      const darker = new FabricImage(await imgOf(busy(100, 256)), { filters: [brightness] });
      assertGaussian(shown(canvas), read(darker.getElement()), { radius: 4 });
    },
    fabricsFor(Kind),
  );

  test(
    `a redrawn canvas behind a ${Kind.type} gives the new picture`,
    async () => {
      const watch = watchDefaultPool();
      const element = canvasOf(busy(600, 450));
      const { canvas, image } = await sceneOf(Kind, element, { radius: 2 });
      for (const [seed, sourceVersion] of [[2], [3], [4, 'a'], [5, 'b']]) {
        canvasOf(busy(600, 450, { seed }), element);
        await applyFiltersAsync(image, { sourceVersion });
        assertGaussian(shown(canvas), busy(600, 450, { seed }), { radius: 2 });
      }
      const sent = watch.count('put');
      await applyFiltersAsync(image, { sourceVersion: 'b' });
      assert.equal(watch.count('put'), sent);
    },
    { ...fabricsFor(Kind), long: true },
  );

  test(
    `the source of a ${Kind.type} is dropped when it changes, and on dispose`,
    async () => {
      const watch = watchDefaultPool();
      const { image } = await sceneOf(Kind, busy(100, 256), { radius: 1 });
      await applyFiltersAsync(image);
      await image.setSrc(dataUrlOf(busy(100, 256, { seed: 2 })));
      await until(() => watch.count('drop') === 2, 'both workers drop the old source');
      await applyFiltersAsync(image);
      image.dispose();
      await until(() => watch.count('drop') === 4, 'both workers drop the new source');
    },
    fabricsFor(Kind),
  );

  test(
    `the source of a ${Kind.type} is dropped when the image is collected`,
    async () => {
      const watch = watchDefaultPool();
      await (async () => {
        const image = new Kind(await imgOf(busy(100, 256)));
        image.filters = [new GaussianBlur({ radius: 2 })];
        await applyFiltersAsync(image);
      })();
      await collectUntil(() => watch.count('drop') === 2, 'both workers drop it');
    },
    { ...fabricsFor(Kind), long: true, chromiumOnly: true },
  );
}

test(
  'a video that has moved on gives the new frame',
  async () => {
    const element = canvasOf(busy(64, 64));
    const video = Object.assign(document.createElement('video'), {
      muted: true,
      width: 64,
      height: 64,
      srcObject: element.captureStream(),
    });
    let seed = 1;
    setInterval(() => canvasOf(busy(64, 64, { seed }), element), 30);
    await video.play();
    const { canvas, image } = await sceneOf(FabricImage, video, { radius: 2 });
    for (seed of [2, 3]) {
      const before = read(video).data.join();
      await until(() => read(video).data.join() !== before, 'the next frame');
      await applyFiltersAsync(image);
      assertGaussian(shown(canvas), read(video), { radius: 2 });
    }
  },
  { chromiumOnly: true },
);

test(
  'a source that has long been idle is dropped, and the workers end',
  async () => {
    const watch = watchDefaultPool();
    const source = busy(100, 256);
    const { canvas, image } = await sceneOf(FabricImage, source, { radius: 3 });
    const { setTimeout: real } = window;
    window.setTimeout = (callback, ms) => real(callback, ms >= 1000 ? ms / 50 : ms);
    await applyFiltersAsync(image);
    await sleep(300);
    assert.equal(watch.count('drop'), 0, 'after 15 seconds');
    await until(() => watch.alive.size === 0, 'the workers end');
    assert.equal(watch.count('drop'), 2);
    await applyFiltersAsync(image);
    assertGaussian(shown(canvas), source, { radius: 3 });
  },
  { long: true },
);

test(
  '200 rounds of load, blur and dispose leave no worker, texture, tile or canvas behind',
  async () => {
    const watch = watchDefaultPool();
    const gl = WebGLRenderingContext.prototype;
    const { createTexture, deleteTexture } = gl;
    const textures = new Set();
    gl.createTexture = function () {
      const texture = createTexture.call(this);
      return (textures.add(texture), texture);
    };
    gl.deleteTexture = function (texture) {
      textures.delete(texture);
      deleteTexture.call(this, texture);
    };
    const url = dataUrlOf(busy(64, 64));
    const results = [];
    await (async () => {
      for (let round = 0; round < 200; round++) {
        const image = await (round % 2 ? BlurImage : FabricImage).fromURL(url);
        image.filters = [new filters.Invert(), new GaussianBlur({ radius: 2 })];
        await applyFiltersAsync(image);
        results.push(new WeakRef(image.getElement()));
        image.dispose();
      }
    })();
    assert.isAtMost(watch.started, 2);
    assert.equal(textures.size, 0);
    await until(() => watch.count('drop') === watch.count('put'), 'every tile is dropped');
    await until(() => watch.alive.size === 0, 'the workers end');
    const held = () => results.filter((result) => result.deref()).length;
    await collectUntil(() => held() <= 1, 'the canvases are collected');
  },
  { ...FROM_FABRIC_6, long: true, chromiumOnly: true },
);
