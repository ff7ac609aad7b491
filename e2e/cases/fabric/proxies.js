// Vue wraps whatever it is given in proxies, at every depth.
import { assert } from 'chai';
import { filters, Group } from 'fabric';
import {
  applyFiltersAsync,
  BlurImage,
  BlurPool,
  GaussianBlur,
  getDefaultPool,
  setDefaultPool,
  whenSettled,
} from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { isReactive, reactive, ref } from 'vue';
import { busy, pad } from '../../../src/testing/pictures.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import {
  assertGaussian,
  assertSame,
  contrastOf,
  frame,
  imgOf,
  isBlank,
  read,
  stripes,
} from '../../support/pixels.js';
import { createStage, KINDS, recordFrames, sceneOf, shown, TOP_LEFT } from '../../support/scene.js';
import { watchWorkers } from '../../support/workers.js';

for (const Kind of KINDS) {
  test(
    `a ${Kind.type} in a ref is never sharp or blank while a slider moves`,
    async () => {
      const watch = watchWorkers();
      const pool = ref(new BlurPool({ size: 2, createWorker: watch.createWorker })).value;
      const scene = await sceneOf(Kind, stripes(1000, 600), { radius: 12 }, { scale: 0.5 });
      const image = ref(scene.image).value;
      const canvas = ref(scene.canvas).value;
      assert.isTrue([image, canvas, pool].every(isReactive));
      image.filters.push(new filters.Brightness());
      await applyFiltersAsync(image, { pool });
      image.getElement();
      const frames = recordFrames(canvas);
      for (let step = 1; step <= 12; step++, await frame()) {
        image.filters[1].brightness = step / 100;
        applyFiltersAsync(step % 2 ? image : scene.image, { pool });
        canvas.requestRenderAll();
      }
      await whenSettled(canvas);
      assert.isAbove(frames.length, 6);
      assert.isTrue(frames.every((pixels) => !isBlank(pixels) && contrastOf(pixels) < 20));
      assert.isBelow(watch.count('put'), 12, 'one copy of the source, and its reduction');
    },
    fabricsFor(Kind),
  );
}

test(
  'expand works through proxies of the image, its group and its canvas',
  async () => {
    const source = busy(64, 64);
    const image = reactive(new BlurImage(await imgOf(source), { ...TOP_LEFT, left: 40, top: 40 }));
    const [canvas, group] = [createStage(144, 144), new Group([])].map((each) => reactive(each));
    group.add(image);
    canvas.add(group);
    image.filters.push(new GaussianBlur({ radius: 8, expand: true }));
    await applyFiltersAsync(image);
    for (const pixels of [shown(canvas), read(canvas.toCanvasElement())])
      assertGaussian(pixels, pad(source, 40), { radius: 8, edge: 'transparent' }, 1);
  },
  FROM_FABRIC_6,
);

test('a pool, pixels and options work through proxies', async () => {
  const pool = reactive(new BlurPool());
  const mask = { shapes: [{ type: 'stroke', points: [[9, 9]], width: 30 }] };
  const source = reactive(busy(40, 40));
  const options = reactive({ radius: [2, 3], mask });
  assertSame(await pool.blur(source, options), blur(source, options));
  setDefaultPool(pool);
  assert.equal(getDefaultPool().status.thread, 'workers');
  pool.dispose();
  assert.equal(pool.status.workers, 0);
});
