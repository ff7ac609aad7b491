// How finished tiles reach the image's canvas.
import { assert } from 'chai';
import { FabricImage } from 'fabric';
import { applyFiltersAsync, BlurPool, GaussianBlur } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy } from '../../../src/testing/pictures.js';
import { test } from '../../support/cases.js';
import { assertGaussian, assertSame, read } from '../../support/pixels.js';
import { sceneOf } from '../../support/scene.js';
import { faulty, HOSTED, watchWorkers } from '../../support/workers.js';

/** Four tiles, and a short fifth. */
const wide = (options) => busy(3803, 530, options);
const SMALL = { size: [40, 40] };

test(
  'the bytes do not depend on the workers, nor on the cells that they have kept',
  async () => {
    const source = wide();
    const mask = { shapes: [{ type: 'ellipse', x: 900, y: 40, width: 700, height: 300 }] };
    const cases = [{ radius: [2, 5] }, { radius: 7 }, { radius: 11 }, { radius: 11, mask }];
    cases.push({ radius: 8, edge: 'wrap' }, { radius: [1, 40] }, { radius: 9 });
    for (const size of [1, 3]) {
      const { image } = await sceneOf(FabricImage, source, {}, SMALL);
      const pool = new BlurPool({ size });
      for (const settings of cases) {
        image.filters = [new GaussianBlur(settings)];
        await applyFiltersAsync(image, { pool });
        assertSame(read(image.getElement()), blur(source, settings), JSON.stringify(settings));
      }
    }
    assertGaussian(blur(source, cases[1]), source, cases[1]);
  },
  { long: true },
);

test('translucent tiles replace what a reused canvas held', async () => {
  const source = wide({ alpha: true });
  const { image, filter } = await sceneOf(FabricImage, source, {}, SMALL);
  const results = [];
  for (const radius of [2, 30, 9, 2]) {
    filter.radius = radius;
    await applyFiltersAsync(image);
    results.push(read(image.getElement()));
  }
  assertSame(results[3], results[0]);
});

test('a mask on the opaque part of a picture leaves the rest transparent', async () => {
  const source = busy(100, 512);
  source.data.fill(0, 100 * 384 * 4);
  const settings = {
    radius: 2,
    mask: { shapes: [{ type: 'rect', x: 9, y: 9, width: 60, height: 60 }] },
  };
  const { image } = await sceneOf(FabricImage, source, settings);
  await applyFiltersAsync(image);
  assertSame(read(image.getElement()), blur(source, settings));
});

test(
  'a worker that is lost with its cells leaves no trace',
  async () => {
    const source = wide();
    const watch = watchWorkers((n) => (n === 0 ? faulty('throws', 'blurToBytes') : HOSTED));
    const { image } = await sceneOf(FabricImage, source, { radius: 13 }, SMALL);
    await applyFiltersAsync(image, {
      pool: new BlurPool({ size: 2, createWorker: watch.createWorker }),
    });
    assert.equal(watch.started, 3);
    assertSame(read(image.getElement()), blur(source, { radius: 13 }));
  },
  { long: true },
);
