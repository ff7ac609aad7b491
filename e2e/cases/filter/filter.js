// GaussianBlur and applyFiltersAsync on their own.
import { assert } from 'chai';
import * as ours from 'fabric';
import { classRegistry, config, FabricImage, filters } from 'fabric';
import {
  applyFiltersAsync,
  BlurImage,
  GaussianBlur,
  getDefaultPool,
  radiusFromFabricBlur,
} from 'fabric-gaussian-blur';
import { busy, disc, paint } from '../../../src/testing/pictures.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  assertSame,
  blankCanvas,
  imgOf,
  read,
  translucentLevels,
  rejection,
} from '../../support/pixels.js';
import {
  BACKENDS,
  KINDS,
  rendered,
  sceneOf,
  secondFabric,
  shown,
  sigmaOfStep,
  useBackend,
} from '../../support/scene.js';

test('applyFiltersAsync blurs a FabricImage in workers and repaints', async () => {
  const source = busy(130, 300);
  const settings = { radius: [3, 11], edge: 'mirror', quality: 'precise' };
  const { canvas, image } = await sceneOf(FabricImage, source, settings);
  const reports = [];
  await applyFiltersAsync(image, { onProgress: (done) => reports.push(done) });
  assertGaussian(shown(canvas), source, settings);
  assert.include(getDefaultPool().status, {
    thread: 'workers',
    kernel: 'simd',
    offscreenCanvas: true,
  });
  assert.equal(reports.at(-1), 1);
});

for (const backend of BACKENDS) {
  test(`plain applyFilters on ${backend} gives the pixels of the workers`, async () => {
    useBackend(backend);
    for (const alpha of [false, true]) {
      const source = busy(130, 200, { alpha });
      const { canvas, image } = await sceneOf(FabricImage, source, {
        radius: 6,
      });
      image.applyFilters();
      const synchronous = rendered(canvas);
      assertGaussian(synchronous, source, { radius: 6 }, alpha ? 1 : 0);
      await applyFiltersAsync(image);
      assertClose(shown(canvas), synchronous, alpha ? await translucentLevels() : 0);
    }
  });

  test(`a disc on transparency gets no fringe on ${backend}`, async () => {
    useBackend(backend);
    for (const shade of [0, 255]) {
      const source = disc(
        96,
        [shade, shade, shade, 255],
        [255 - shade, 255 - shade, 255 - shade, 0],
      );
      const stage = { backgroundColor: shade ? 'white' : 'black' };
      const { canvas, image } = await sceneOf(FabricImage, source, { radius: 8 }, { stage });
      const background = paint(96, 96, () => [shade, shade, shade, 255]);
      image.applyFilters();
      assertClose(rendered(canvas), background);
      await applyFiltersAsync(image);
      assertClose(shown(canvas), background);
      assert.isAbove(new Set(read(image.getElement()).data).size, 50, 'levels of alpha');
    }
  });
}

test('the filter is registered, and every setting survives JSON', async () => {
  const settings = {
    radius: [1.5, 9],
    edge: 'wrap',
    quality: 'precise',
    linearLight: true,
    expand: true,
    mask: {
      shapes: [
        {
          type: 'stroke',
          points: [
            [1, 2],
            [3, 4],
          ],
          width: 5,
          feather: 1,
        },
      ],
      invert: true,
    },
    focus: { type: 'band', x: 1, y: 2, width: 3, height: 4, angle: 5, falloff: 6 },
  };
  const saved = JSON.parse(JSON.stringify(new GaussianBlur(settings)));
  assert.deepEqual(saved, { type: 'GaussianBlur', ...settings });
  const loaded = await classRegistry.getClass(saved.type).fromObject(saved);
  assert.instanceOf(loaded, GaussianBlur);
  assert.deepEqual(loaded.toObject(), saved);
});

for (const Kind of KINDS) {
  test(
    `radius 0 restores the source of a ${Kind.type}, and invalid settings keep the last picture`,
    async () => {
      const source = busy(80, 80);
      const { canvas, image, filter } = await sceneOf(Kind, source, { radius: 4 });
      await applyFiltersAsync(image);
      const good = shown(canvas);
      filter.radius = -1;
      assert.instanceOf(await rejection(applyFiltersAsync(image)), RangeError);
      assert.throws(() => image.applyFilters(), RangeError, /radius.*-1/);
      assertSame(rendered(canvas), good);
      filter.radius = 0;
      await applyFiltersAsync(image);
      assertSame(shown(canvas), source);
    },
    fabricsFor(Kind),
  );
}

test(
  'images without a blur are drawn, filtered and exported as by Fabric alone',
  async () => {
    // The page has loaded the plugin, so a second copy of Fabric serves as the original.
    const pristine = await secondFabric();
    const { canvas, image } = await sceneOf(BlurImage, busy(80, 80), { radius: 4, expand: true });
    await applyFiltersAsync(image);
    canvas.toDataURL();
    const element = await imgOf(busy(80, 80, { alpha: true }));
    const [withPlugin, without] = [ours, pristine].map((app) => {
      const stage = new app.StaticCanvas(document.body.appendChild(blankCanvas(90, 90)));
      const plain = new app.FabricImage(element, { filters: [new app.filters.Sepia()], angle: 9 });
      stage.add(new app.Group([plain], { clipPath: new app.Circle({ radius: 30 }) }));
      const first = plain.getElement();
      plain.filters.push(new app.filters.Invert());
      plain.applyFilters();
      stage.renderAll();
      const field = Object.getOwnPropertyDescriptor(plain, '_element');
      const pictures = [stage.getElement().toDataURL(), stage.toDataURL({ multiplier: 2 })];
      return [...pictures, field.value === first, JSON.stringify(stage)];
    });
    for (const [index, each] of withPlugin.entries()) assert.deepEqual(each, without[index]);
    assert.deepEqual({ ...config }, { ...pristine.config });
  },
  FROM_FABRIC_6,
);

test("radiusFromFabricBlur matches the spread of Fabric's own Blur", async () => {
  useBackend('2D');
  // Fabric jitters its taps at random, which moves their spread by over a tenth now and then.
  Math.random = () => 0.5;
  const step = await imgOf(
    paint(600, 400, (x) => (x < 300 ? [0, 0, 0, 255] : [255, 255, 255, 255])),
  );
  const image = new FabricImage(step, { filters: [new filters.Blur({ blur: 0.6 })] });
  const middle = {
    ...read(image.getElement()),
    data: read(image.getElement()).data.slice((200 * 600 + 200) * 4),
    width: 200,
  };
  const ratio = sigmaOfStep(middle, 0, 100) / radiusFromFabricBlur(0.6, image);
  assert.closeTo(ratio, 1, 0.1);
});
