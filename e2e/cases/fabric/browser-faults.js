import { assert } from 'chai';
import { FabricImage, filters, getFilterBackend } from 'fabric';
import {
  applyFiltersAsync,
  BlurImage,
  BlurPool,
  getDefaultPool,
  setDefaultPool,
  whenSettled,
} from 'fabric-gaussian-blur';
import { busy, random } from '../../../src/testing/pictures.js';
import { difference } from '../../../src/testing/reference.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import {
  assertGaussian,
  assertSame,
  blankCanvas,
  canvasOf,
  collectUntil,
  imgOf,
  loadImg,
  read,
  rejection,
  sleep,
  until,
} from '../../support/pixels.js';
import { KINDS, rendered, sceneOf, shown, useBackend } from '../../support/scene.js';
import { faulty, HOSTED, watchWorkers } from '../../support/workers.js';

function spoilReadback(spoil) {
  for (const { prototype } of [CanvasRenderingContext2D, OffscreenCanvasRenderingContext2D]) {
    const { getImageData } = prototype;
    prototype.getImageData = function (...args) {
      const pixels = getImageData.apply(this, args);
      pixels.data.forEach((byte, at) => (pixels.data[at] = at % 4 === 3 ? byte : spoil(byte)));
      return pixels;
    };
  }
  // So that the main thread, whose readback is spoilt, reads the source.
  setDefaultPool(
    new BlurPool({ createWorker: () => new Worker(faulty('lacks OffscreenCanvas', 'start')) }),
  );
}

for (const Kind of KINDS) {
  test(
    `a ${Kind.type} from another origin gets an error that names crossOrigin, and works with it`,
    async ({ otherOrigin }) => {
      const url = `${otherOrigin}/fabric7/e2e/fixtures/fast-in-node.png`;
      const tainted = blankCanvas(96, 140);
      tainted.getContext('2d').drawImage(await loadImg(url), 0, 0);
      for (const element of [await loadImg(url), tainted]) {
        const { image } = await sceneOf(Kind, element, { radius: 3 });
        const error = await rejection(applyFiltersAsync(image));
        assert.equal(error.name, 'SecurityError');
        assert.match(error.message, /crossOrigin/);
        assert.strictEqual(image._originalElement, element);
      }
      const allowed = await loadImg(`${url}?cors`, 'anonymous');
      const { canvas, image } = await sceneOf(Kind, allowed, { radius: 3 });
      await applyFiltersAsync(image);
      assertGaussian(shown(canvas), read(allowed), { radius: 3 });
      assert.isUndefined(getDefaultPool().status.lastFault);
    },
    fabricsFor(Kind),
  );

  test(
    `a ${Kind.type} survives a lost WebGL context`,
    async () => {
      useBackend('WebGL');
      const source = busy(100, 100);
      const { canvas, image, filter } = await sceneOf(Kind, source, { radius: 3 });
      image.applyFilters();
      getFilterBackend().gl.getExtension('WEBGL_lose_context').loseContext();
      image.filters = [new filters.Invert(), filter, new filters.Invert()];
      await applyFiltersAsync(image);
      assertGaussian(shown(canvas), source, { radius: 3 });
      image.filters = [filter];
      image.applyFilters();
      assertGaussian(rendered(canvas), source, { radius: 3 });
    },
    fabricsFor(Kind),
  );

  test(
    `a canvas size cap gives a clear error on a ${Kind.type}, and the last picture stays`,
    async () => {
      const { canvas, image, filter } = await sceneOf(
        Kind,
        busy(5712, 40),
        { radius: 2 },
        { scale: 0.125, size: [714, 5] },
      );
      await applyFiltersAsync(image);
      const good = shown(canvas);
      // As on iOS, a canvas over the cap gives a context that draws nothing.
      const { getContext } = HTMLCanvasElement.prototype;
      const held = image.getElement();
      HTMLCanvasElement.prototype.getContext = function (...args) {
        return getContext.apply(
          this.width * this.height > 200_000 && this !== held ? blankCanvas(1, 1) : this,
          args,
        );
      };
      filter.radius = 9;
      assert.match(
        (await rejection(applyFiltersAsync(image))).message,
        /5712 × 40.*canvas size limit/,
      );
      assertSame(rendered(canvas), good);
    },
    fabricsFor(Kind),
  );

  test(
    `a ${Kind.type} works with readback that is off by 1`,
    async () => {
      const source = busy(100, 100);
      const next = random(1);
      const { canvas, image } = await sceneOf(Kind, source, { radius: 3 });
      spoilReadback((byte) => byte + Math.floor(3 * next()) - 1);
      await applyFiltersAsync(image);
      assertGaussian(shown(canvas), source, { radius: 3 }, 2);
    },
    fabricsFor(Kind),
  );

  test(
    `a ${Kind.type} names scrambled readback`,
    async () => {
      useBackend('2D');
      const next = random(1);
      const { image } = await sceneOf(Kind, busy(100, 100), { radius: 3 });
      spoilReadback(() => 256 * next());
      assert.match(
        (await rejection(applyFiltersAsync(image))).message,
        /scrambles canvas readback/,
      );
      assert.throws(() => image.applyFilters(), /scrambles canvas readback/);
    },
    fabricsFor(Kind),
  );

  test(
    `the last good picture of a ${Kind.type} stays when its pool is disposed in mid-job`,
    async () => {
      const { canvas, image, filter } = await sceneOf(Kind, busy(60, 1000), { radius: 2 });
      const pool = new BlurPool();
      await applyFiltersAsync(image, { pool });
      const good = shown(canvas);
      filter.radius = 9;
      const error = await rejection(
        applyFiltersAsync(image, { pool, onProgress: (done) => done > 0.6 && pool.dispose() }),
      );
      assert.match(error.message, /disposed/);
      assertSame(rendered(canvas), good);
    },
    fabricsFor(Kind),
  );
}

test(
  'a worker that crashes while it makes a preview or a result is replaced',
  async () => {
    const source = busy(800, 600);
    for (const phase of ['reduce', 'blurWhole', 'blurToBytes']) {
      const watch = watchWorkers((n) => (n === 0 ? faulty('throws', phase) : HOSTED));
      const pool = new BlurPool({ size: 2, createWorker: watch.createWorker });
      const { image } = await sceneOf(BlurImage, source, { radius: 2 }, { scale: 0.25 });
      await applyFiltersAsync(image, { pool });
      assertGaussian(read(image.getElement()), source, { radius: 2 });
      assert.equal(watch.started, 3);
    }
  },
  { ...FROM_FABRIC_6, long: true },
);

test(
  '600 mixed changes, aborts, swaps, disposals and kills end with right pixels and nothing left',
  async () => {
    const next = random(2026);
    const pick = (list) => list[Math.floor(next() * list.length)];
    const watch = watchWorkers();
    const renewPool = () =>
      setDefaultPool(new BlurPool({ size: 3, createWorker: watch.createWorker }));
    renewPool();
    const sources = [1, 2, 3].map((seed) => busy(640, 420, { seed, cell: 31 }));
    const elements = [await imgOf(sources[0]), await imgOf(sources[1]), canvasOf(sources[2])];
    const create = async (Kind) => ({
      Kind,
      source: 0,
      ...(await sceneOf(Kind, elements[0], { radius: 1 }, { scale: 0.25 })),
    });
    const scenes = await Promise.all([FabricImage, BlurImage, BlurImage].map(create));
    let pending = 0;
    const apply = (image, signal) => {
      pending++;
      applyFiltersAsync(image, { signal })
        .catch((error) => assert.strictEqual(error, signal?.reason))
        .finally(() => pending--);
    };
    const change = (scene) => (
      (scene.filter.radius = pick([0, 0.5, 2, 7, 40, 900])),
      apply(scene.image)
    );
    const abort = (scene) => (
      (scene.filter.radius = 3),
      apply(scene.image, AbortSignal.timeout(Math.floor(next() * 20)))
    );
    const swap = (scene) => scene.image.setElement(elements[(scene.source = pick([0, 1, 2]))]);
    const dispose = async (scene) => {
      await scene.canvas.dispose();
      Object.assign(scene, await create(scene.Kind));
    };
    const kill = (_, silently) => {
      // A pool that has given up on workers would leave nothing to kill.
      if (getDefaultPool().status.thread === 'main') renewPool();
      const worker = pick([...watch.alive]);
      if (!worker) return;
      Worker.prototype.terminate.call(worker);
      if (silently) return;
      worker.dispatchEvent(new ErrorEvent('error', { message: 'killed', cancelable: true }));
    };
    const actions = [
      change,
      change,
      change,
      change,
      change,
      change,
      abort,
      abort,
      swap,
      dispose,
      kill,
    ];
    for (let count = 0; count < 600; count++) {
      await pick(actions)(pick(scenes));
      if (next() < 0.6) await sleep(next() * 20);
      // A silent death takes seconds to notice, so there is one.
      if (count === 300) kill(undefined, true);
      if (count % 50 === 49)
        await until(() => pending === 0, 'the calls so far have settled', 30_000);
    }
    for (const { canvas, image, filter, source } of scenes) {
      filter.radius = 2;
      apply(image);
      await whenSettled(canvas);
      assertGaussian(read(image.getElement()), sources[source], { radius: 2 });
      assert.isBelow(difference(shown(canvas), read(image.getElement(), 160, 105)).mean, 2);
    }
    assert.equal(pending, 0);
    assert.isAbove(watch.started, 10);
    await Promise.all(scenes.map(({ canvas }) => canvas.dispose()));
    await until(() => watch.alive.size === 0, 'the workers end by themselves', 30_000);
  },
  { ...FROM_FABRIC_6, long: true },
);

test(
  'an image that is collected after a navigation cancels no timer of the next page',
  async () => {
    const iframe = document.body.appendChild(document.createElement('iframe'));
    const navigate = (script) =>
      new Promise((onload) => Object.assign(iframe, { onload, src: `page?script=${script}` }));
    await navigate('e2e/support/earlier-page.js');
    // Holding the function keeps the earlier page's modules alive, and so their finalizer.
    window.earlier = { blurImage: iframe.contentWindow.blurImage };
    window.earlier.image = await window.earlier.blurImage();
    await navigate('e2e/support/cases.js');

    // Every page numbers its timers from 1, so these take all the ids of the earlier page.
    const count = 500;
    let ticked = new Set();
    for (let n = 0; n < count; n++) iframe.contentWindow.setInterval(() => ticked.add(n), 20);
    const image = new WeakRef(window.earlier.image);
    delete window.earlier.image;
    await collectUntil(() => !image.deref(), 'the image is collected');
    await sleep(100);
    ticked = new Set();
    await until(() => ticked.size === count, 'every timer ticks again', 5000);
  },
  { chromiumOnly: true, fabrics: ['fabric7'] },
);
