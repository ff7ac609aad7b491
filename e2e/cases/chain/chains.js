import { assert } from 'chai';
import { FabricImage, filters } from 'fabric';
import { applyFiltersAsync, GaussianBlur } from 'fabric-gaussian-blur';
import { busy } from '../../../src/testing/pictures.js';
import { difference } from '../../../src/testing/reference.js';
import { test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  imgOf,
  read,
  translucentLevels,
} from '../../support/pixels.js';
import { BACKENDS, KINDS, rendered, sceneOf, shown, useBackend } from '../../support/scene.js';

const gauss = (radius, more) => new GaussianBlur({ radius, ...more });
const bright = () => new filters.Brightness({ brightness: 0.15 });
const contrast = () => new filters.Contrast({ contrast: 0.3 });
const half = () => new filters.Resize({ scaleX: 0.5, scaleY: 0.5 });

const CHAINS = {
  'filters before and after': () => [bright(), gauss(5), contrast()],
  'several before': () => [
    new filters.Saturation({ saturation: 0.4 }),
    new filters.Invert(),
    gauss(5),
  ],
  'several after': () => [
    gauss(5),
    new filters.HueRotation({ rotation: 0.3 }),
    new filters.Gamma({ gamma: [1.2, 1, 0.8] }),
  ],
  'two blurs': () => [gauss(3), gauss([0, 4], { edge: 'wrap' })],
  'small blurs before a filter': () => [
    ...[0, 90, 150].map((y) =>
      gauss(4, { mask: { shapes: [{ type: 'rect', x: 9, y, width: 50, height: 70 }] } }),
    ),
    contrast(),
  ],
  'a filter between two blurs': () => [gauss(2), contrast(), gauss(4, { linearLight: true })],
  Composed: () => [
    new filters.Composed({ subFilters: [bright(), gauss(4), gauss(0), contrast()] }),
  ],
  'Composed that ends in radius 0': () => [
    new filters.Composed({ subFilters: [bright(), gauss(0)] }),
  ],
  'Resize before': () => [half(), gauss(3)],
  'Resize after': () => [gauss(3), half()],
  // Sharpening would multiply by nine what an engine has lost in decoding, so there it averages.
  'spatial filters around': (exact) => [
    new filters.Pixelate({ blocksize: 6 }),
    gauss(2),
    new filters.Convolute({
      matrix: exact ? [0, -1, 0, -1, 5, -1, 0, -1, 0] : [0, 0.2, 0, 0.2, 0.2, 0.2, 0, 0.2, 0],
    }),
  ],
  'no blur': () => [bright(), new filters.Grayscale()],
};

for (const backend of BACKENDS) {
  for (const alpha of [false, true]) {
    test(
      `every chain on ${backend}, ${alpha ? 'with alpha' : 'opaque'}: asynchronous equals synchronous`,
      async () => {
        useBackend(backend);
        const source = busy(120, 280, { alpha });
        const element = await imgOf(source);
        const levels = alpha ? await translucentLevels() : 1;
        for (const [name, chain] of Object.entries(CHAINS)) {
          const stock = await sceneOf(FabricImage, element);
          stock.image.filters = chain(levels === 1);
          stock.image.applyFilters();
          const expected = rendered(stock.canvas);
          assert.isAbove(difference(expected, source).mean, 3, name);
          for (const Kind of KINDS) {
            const { canvas, image } = await sceneOf(Kind, element);
            image.filters = chain(levels === 1);
            await applyFiltersAsync(image);
            assertClose(shown(canvas), expected, levels, `${name}, ${Kind.type}`);
            if (Kind === FabricImage) continue;
            image.applyFilters();
            assertClose(rendered(canvas), expected, levels, `${name}, synchronous ${Kind.type}`);
          }
        }
      },
      { long: alpha || backend === 'WebGL' },
    );
  }
}

test(
  'a picture over textureSize comes out whole',
  async () => {
    useBackend('WebGL');
    const source = busy(5000, 64);
    const element = await imgOf(source);
    const inverted = {
      ...source,
      data: source.data.map((byte, at) => (at % 4 === 3 ? byte : 255 - byte)),
    };
    const applyNow = (image) => image.applyFilters();
    const ways = KINDS.flatMap((Kind) => [applyFiltersAsync, applyNow].map((way) => [Kind, way]));
    for (const [Kind, apply] of ways) {
      const image = new Kind(element);
      for (const [chain, expected] of [
        [[gauss(3)], source],
        [[new filters.Invert(), gauss(3)], inverted],
        [[gauss(3), new filters.Invert()], inverted],
      ]) {
        image.filters = chain;
        await apply(image);
        assertGaussian(read(image.getElement()), expected, { radius: 3 });
      }
      // Without a blur, that is Fabric's own path.
      if (Kind === FabricImage && apply === applyNow) continue;
      image.filters = [bright()];
      await apply(image);
      assert.isTrue(read(image.getElement()).data.every((byte, at) => at % 4 < 3 || byte === 255));
    }
    assertGaussian(read(new FabricImage(element, { filters: [gauss(3)] }).getElement()), source, {
      radius: 3,
    });
  },
  { long: true },
);
