// Wherever Fabric uses an image, ours must look like a stock image of the blurred picture.
import { assert } from 'chai';
import { Circle, FabricImage, filters, Group } from 'fabric';
import { applyFiltersAsync, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy, crop } from '../../../src/testing/pictures.js';
import { fabricsFor, test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  canvasOf,
  dataUrlOf,
  imgOf,
  read,
  sleep,
} from '../../support/pixels.js';
import { createStage, KINDS, rendered, sceneOf, shown, TOP_LEFT } from '../../support/scene.js';

const add = (props) => (canvas, image) => canvas.add(image.set(props));

const USES = {
  crop: add({ cropX: 30, cropY: 20, width: 70, height: 90 }),
  'flip and turn': add({ flipX: true, flipY: true, angle: 20, left: 40 }),
  'clip path': (canvas, image) =>
    canvas.add(
      image.set({ clipPath: new Circle({ radius: 50, originX: 'center', originY: 'center' }) }),
    ),
  resizeFilter: (canvas, image) =>
    canvas.add(image.set({ resizeFilter: new filters.Resize(), scaleX: 0.4, scaleY: 0.4 })),
  'nested cached groups': (canvas, image) =>
    canvas.add(
      new Group([new Group([image], { objectCaching: true })], { objectCaching: true, angle: 10 }),
    ),
  background: (canvas, image) => canvas.set({ backgroundImage: image.set({ canvas }) }),
  overlay: (canvas, image) => canvas.set({ overlayImage: image.set({ canvas }) }),
};

for (const Kind of KINDS) {
  for (const [name, use] of Object.entries(USES)) {
    test(
      `${name}, with a ${Kind.type}`,
      async () => {
        const source = busy(140, 160);
        const canvas = createStage(200, 200);
        const image = new Kind(await imgOf(source), TOP_LEFT);
        const filter = new GaussianBlur();
        use(canvas, image);
        canvas.renderAll();
        image.filters = [filter];
        for (filter.radius of [3, 8]) {
          await applyFiltersAsync(image);
          const stock = createStage(200, 200);
          use(stock, new FabricImage(canvasOf(blur(source, filter)), TOP_LEFT));
          assertClose(shown(canvas), rendered(stock), 1, `at radius ${filter.radius}`);
        }
      },
      fabricsFor(Kind),
    );
  }

  test(
    `a ${Kind.type} as a background that does not know its canvas`,
    async () => {
      const source = busy(140, 160);
      const canvas = createStage(140, 160);
      const image = new Kind(await imgOf(source), TOP_LEFT);
      canvas.backgroundImage = image;
      image.filters = [new GaussianBlur({ radius: 4 })];
      applyFiltersAsync(image);
      await whenSettled(canvas);
      assertGaussian(shown(canvas), source, { radius: 4 });
    },
    fabricsFor(Kind),
  );

  test(
    `twenty of ${Kind.type} at once, sharing one filter`,
    async () => {
      const canvas = createStage(1000, 140);
      const filter = new GaussianBlur();
      const sources = Array.from({ length: 20 }, (_, seed) => busy(50, 140, { seed }));
      const images = await Promise.all(
        sources.map(
          async (source, n) =>
            new Kind(await imgOf(source), { ...TOP_LEFT, left: 50 * n, filters: [filter] }),
        ),
      );
      canvas.add(...images);
      for (filter.radius of [2, 5]) {
        await Promise.all(images.map((image) => applyFiltersAsync(image)));
        const all = shown(canvas);
        sources.forEach((source, n) =>
          assertGaussian(crop(all, 50 * n, 0, 50, 140), source, { radius: filter.radius }),
        );
      }
    },
    { ...fabricsFor(Kind), long: true },
  );

  /** Starts a job, and runs `interrupt` once when it is half done. */
  async function interrupted(interrupt) {
    const source = busy(60, 1000);
    const scene = await sceneOf(Kind, source, { radius: 3 });
    let interruption;
    function onProgress(done) {
      if (done <= 0.4 || interruption) return;
      // Set first, because an interruption that ends the job reports its end from within.
      interruption = [];
      interruption.push(interrupt(scene));
    }
    await applyFiltersAsync(scene.image, { onProgress });
    await interruption[0];
    await sleep(100);
    return { ...scene, source };
  }

  test(
    `a new source in mid-job wins on a ${Kind.type}`,
    async () => {
      const next = busy(60, 1000, { seed: 9 });
      const element = await imgOf(next);
      for (const change of [
        ({ image }) => image.setElement(element),
        ({ image }) => image.setSrc(dataUrlOf(next)),
      ]) {
        const { canvas } = await interrupted(change);
        assertGaussian(rendered(canvas), next, { radius: 3 });
      }
    },
    { ...fabricsFor(Kind), long: true },
  );

  test(
    `dispose in mid-job resolves the call on a ${Kind.type}, and brings nothing back`,
    async () => {
      const { image } = await interrupted(
        (scene) => (scene.canvas.remove(scene.image), scene.image.dispose()),
      );
      assert.isUndefined(image.getElement());
      const { canvas } = await interrupted((scene) => scene.canvas.dispose());
      assert.isTrue(!!canvas.disposed || !canvas.getContext());
    },
    { ...fabricsFor(Kind), long: true },
  );

  test(
    `plain applyFilters wins on a ${Kind.type}, in mid-job or later`,
    async () => {
      const { canvas, image, filter, source } = await interrupted((scene) => {
        scene.filter.radius = 7;
        scene.image.applyFilters();
      });
      assertGaussian(rendered(canvas), source, { radius: 7 });
      for (filter.radius of [2, 0, 4]) {
        image.applyFilters();
        assertGaussian(read(image.getElement()), source, { radius: filter.radius });
        filter.radius++;
        await applyFiltersAsync(image);
        assertGaussian(shown(canvas), source, { radius: filter.radius });
      }
    },
    { ...fabricsFor(Kind), long: true },
  );
}
