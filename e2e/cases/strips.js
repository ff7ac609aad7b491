// Tiles so large that they reach the page in several bitmaps.
import { assert } from 'chai';
import { FabricImage } from 'fabric';
import { applyFiltersAsync, BlurPool } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy } from '../../src/testing/pictures.js';
import { test } from '../support/cases.js';
import { assertGaussian, assertSame, read } from '../support/pixels.js';
import { sceneOf } from '../support/scene.js';
import { faulty, HOSTED, watchWorkers } from '../support/workers.js';

/** Four tiles of three strips, which end inside a block of rows, and a short fifth. */
const wide = (options) => busy(3803, 530, options);
const SMALL = { size: [40, 40] };

test('workers hand over finished tiles as bitmaps, and the page only draws them', async () => {
  const source = wide();
  const mask = { shapes: [{ type: 'ellipse', x: 900, y: 40, width: 700, height: 300 }] };
  const cases = [{ radius: [2, 5] }, { radius: 4, mask }];
  const expected = cases.map((settings) => blur(source, settings));
  const drawn = [];
  const { prototype } = CanvasRenderingContext2D;
  const { drawImage } = prototype;
  prototype.drawImage = function (picture, ...place) {
    if (picture instanceof ImageBitmap && this.canvas.height === source.height) drawn.push(picture);
    drawImage.call(this, picture, ...place);
  };
  for (const [index, settings] of cases.entries()) {
    const { image } = await sceneOf(FabricImage, source, settings, SMALL);
    const { putImageData } = prototype;
    prototype.putImageData = () => assert.fail('The page converted pixels');
    await applyFiltersAsync(image);
    prototype.putImageData = putImageData;
    assertSame(read(image.getElement()), expected[index]);
    assert.lengthOf(drawn, 13);
    for (const bitmap of drawn.splice(0)) assert.equal(bitmap.width, 0, 'closed');
  }
  assertGaussian(expected[0], source, cases[0]);
});

test('translucent strips replace what a reused canvas held', async () => {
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

test('a worker that fails between two strips leaves no trace', async () => {
  const source = wide({ alpha: true });
  const results = [];
  for (const first of [HOSTED, faulty('fails after a strip', 'blurToBitmaps')]) {
    const watch = watchWorkers((n) => (n === 0 ? first : HOSTED));
    const { image } = await sceneOf(FabricImage, source, { radius: 3 }, SMALL);
    await applyFiltersAsync(image, {
      pool: new BlurPool({ size: 2, createWorker: watch.createWorker }),
    });
    assert.equal(watch.started, first === HOSTED ? 2 : 3);
    results.push(read(image.getElement()));
  }
  assertSame(...results);
});

test('a strip that the page fails to draw is made again', async () => {
  const source = wide();
  const { image } = await sceneOf(FabricImage, source, { radius: 3 }, SMALL);
  const { prototype } = CanvasRenderingContext2D;
  const { drawImage } = prototype;
  prototype.drawImage = function (picture, ...place) {
    if (!(picture instanceof ImageBitmap)) return drawImage.call(this, picture, ...place);
    prototype.drawImage = drawImage;
    throw new Error('injected: lost bitmap');
  };
  const pool = new BlurPool({ size: 2 });
  await applyFiltersAsync(image, { pool });
  assert.match(pool.status.lastFault.message, /lost bitmap/);
  assertSame(read(image.getElement()), blur(source, { radius: 3 }));
});
