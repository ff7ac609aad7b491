// The masks' options in Fabric, and chains of blurs with their previews.
import { assert } from 'chai';
import { FabricImage, filters } from 'fabric';
import {
  applyFiltersAsync,
  bitmapShape,
  BlurImage,
  BlurPool,
  GaussianBlur,
  whenSettled,
} from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy } from '../../../src/testing/pictures.js';
import { difference } from '../../../src/testing/reference.js';
import { FROM_FABRIC_6, test } from '../../support/cases.js';
import { assertClose, assertSame, imgOf, read } from '../../support/pixels.js';
import {
  createStage,
  KINDS,
  previewAndFinal,
  rendered,
  sceneOf,
  shown,
} from '../../support/scene.js';
import { watchWorkers } from '../../support/workers.js';

const gauss = (radius, more) => new GaussianBlur({ radius, ...more });

/** Every kind of shape and option, for a picture `scale` times 160 × 120. */
function everyShape(scale) {
  const scaled = (...values) => values.map((value) => value * scale);
  const box = (...values) => {
    const [x, y, width, height] = scaled(...values);
    return { x, y, width, height };
  };
  const data = Float32Array.of(0, 1, 0, 1, 1, 1, 0, 0.5, 0);
  const shapes = [
    {
      type: 'polygon',
      points: [scaled(10, 10), scaled(90, 20), scaled(30, 100)],
      feather: 3 * scale,
    },
    bitmapShape({ data, width: 3, height: 3 }, box(90, 40, 60, 70)),
    { type: 'ellipse', ...box(30, 30, 20, 20), erase: true, feather: scale, featherOutward: true },
  ];
  return { shapes, invert: true, isolate: true };
}

test(
  'every shape gives the bytes of blur in the pool, in the filter and after JSON',
  async () => {
    const source = busy(320, 240);
    const mask = everyShape(2);
    for (const options of [
      { radius: 2, mask },
      { radius: 14, mask },
      { radius: 5, mask, quality: 'precise' },
    ]) {
      const expected = blur(source, options);
      assertSame(await new BlurPool({ size: 3 }).blur(source, options), expected);
      for (const Kind of KINDS) {
        const { canvas, image } = await sceneOf(Kind, source, options);
        await applyFiltersAsync(image);
        assertSame(shown(canvas), expected);
        assertSame(
          rendered(await createStage(320, 240).loadFromJSON(JSON.stringify(canvas))),
          expected,
        );
      }
    }
  },
  { long: true },
);

test('small blurs that overlap give the bytes of one after another, from one copy of the picture', async () => {
  const source = busy(700, 600);
  const regionAt = (n) => ({
    radius: 2 + 1.5 * n,
    edge: n === 0 ? 'transparent' : 'clamp',
    mask: { shapes: [{ type: 'rect', x: 45 * n, y: 50 * n, width: 90, height: 80, feather: n }] },
  });
  const chain = [...Array(10).keys()].map(regionAt);
  const watch = watchWorkers();
  const pool = new BlurPool({ size: 2, createWorker: watch.createWorker });
  const { image } = await sceneOf(FabricImage, source);
  for (const settings of [
    chain,
    chain.with(3, { ...chain[3], radius: 9 }),
    [...chain, { radius: 7 }],
  ]) {
    image.filters = settings.map((each) => new GaussianBlur(each));
    await applyFiltersAsync(image, { pool });
    const expected = settings.reduce((pixels, options) => blur(pixels, options), source);
    // The first blur leaves translucent pixels, which a canvas rounds.
    assertClose(read(image.getElement()), expected, 2);
    assert.isBelow(difference(read(image.getElement()), expected).mean, 0.01);
  }
  assert.equal(watch.count('put'), 5, 'the five tiles of the source');
});

const face = (x) => ({
  mask: { shapes: [{ type: 'ellipse', x, y: 300, width: 260, height: 300, feather: 20 }] },
});
const band = { type: 'band', x: 0, y: 500, width: 1600, height: 200, angle: 10, falloff: 300 };

const CHAINS = {
  'every shape': () => [gauss(25, { mask: everyShape(10) })],
  'three blurs': () => [
    gauss(30, face(100)),
    gauss(20, { mask: everyShape(10) }),
    gauss(9, { focus: band }),
  ],
  'other edges': () => [
    gauss(30, { edge: 'mirror' }),
    gauss(20, { edge: 'wrap', ...face(1400) }),
    gauss(12),
  ],
  'filters between': () => [
    new filters.Brightness({ brightness: 0.1 }),
    gauss(8, face(700)),
    new filters.Invert(),
    gauss(15),
  ],
  'two that expand': () => [
    gauss(9, face(100)),
    gauss(13, { expand: true }),
    gauss(22, { expand: true }),
  ],
  'a resize first': () => [
    new filters.Resize({ scaleX: 0.5, scaleY: 0.5 }),
    gauss(4, face(100)),
    gauss(3),
  ],
};

test(
  'a chain is previewed from its first filter on, and the swap is not visible',
  async () => {
    const element = await imgOf(busy(1603, 1201, { cell: 57 }));
    for (const [name, chain] of Object.entries(CHAINS)) {
      const place = { scale: 0.25, size: [440, 340], left: 20, top: 20 };
      const { canvas, image } = await sceneOf(BlurImage, element, {}, place);
      image.filters = chain();
      // The second time, some steps' inputs are there at full size.
      for (const changed of [-1, 0].map((at) => image.filters.at(at))) {
        const [preview, final] = await previewAndFinal(canvas, image);
        assert.isBelow(difference(preview, final).mean, 1.5, name);
        Object.assign(
          changed,
          changed.radius ? { radius: 1.2 * changed.radius } : { brightness: 0.2 },
        );
      }
      image.dispose();
    }
  },
  { ...FROM_FABRIC_6, long: true },
);

test(
  'zoomed in, a chain is previewed on the part that is on screen',
  async () => {
    const element = await imgOf(busy(2000, 1500, { cell: 9 }));
    const { canvas, image } = await sceneOf(BlurImage, element, {}, { size: [300, 200] });
    canvas.absolutePan({ x: 600, y: 400 });
    canvas.renderAll();
    image.filters = [
      new filters.Invert(),
      gauss(8, face(700)),
      gauss(3),
      gauss(2, { focus: band }),
    ];
    assertClose(...(await previewAndFinal(canvas, image)), 2);
  },
  { ...FROM_FABRIC_6, long: true },
);

test(
  'a large preview is shared among workers without a seam',
  async () => {
    const watch = watchWorkers();
    const pool = new BlurPool({ size: 3, createWorker: watch.createWorker });
    const { canvas, image } = await sceneOf(
      BlurImage,
      busy(2400, 2000, { cell: 57 }),
      {},
      { scale: 0.5 },
    );
    image.filters = [gauss(4), gauss(5, face(700))];
    const [preview, final] = await previewAndFinal(canvas, image, { pool });
    assert.equal(watch.count('blurWhole'), 2);
    assertClose(preview, final, 6);
    await whenSettled(canvas);
  },
  { ...FROM_FABRIC_6, long: true },
);
