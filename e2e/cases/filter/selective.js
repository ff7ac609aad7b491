// Masks and soft outer edges in Fabric.
import { assert } from 'chai';
import { FabricImage, Group } from 'fabric';
import { applyFiltersAsync, BlurImage } from 'fabric-gaussian-blur';
import { busy, crop, flat, pad } from '../../../src/testing/pictures.js';
import { FROM_FABRIC_6, test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  assertSame,
  loadImg,
  read,
  rejection,
} from '../../support/pixels.js';
import {
  BACKENDS,
  createStage,
  KINDS,
  rendered,
  sceneOf,
  shown,
  useBackend,
} from '../../support/scene.js';
import { blur } from 'fabric-gaussian-blur/core';

const alphaSum = ({ data }) =>
  data.reduce((sum, byte, at) => (at % 4 === 3 ? sum + byte / 255 : sum), 0);
const loadSvg = (svg) => loadImg(URL.createObjectURL(new Blob([svg], { type: 'image/svg+xml' })));

for (const backend of BACKENDS) {
  test(`on ${backend}, a mask blurs its region and leaves the rest to the byte`, async () => {
    useBackend(backend);
    const source = busy(160, 300);
    const mask = { shapes: [{ type: 'rect', x: 40, y: 100, width: 60, height: 80 }] };
    const whole = blur(source, { radius: 6 });
    const inside = (at) =>
      (at >> 2) % 160 >= 40 && (at >> 2) % 160 < 100 && at >= 100 * 640 && at < 180 * 640;
    for (const Kind of KINDS) {
      for (const apply of [applyFiltersAsync, (image) => image.applyFilters()]) {
        const { canvas, image } = await sceneOf(Kind, source, { radius: 6, mask });
        await apply(image);
        const { data } = rendered(canvas);
        assert.isTrue(
          data.every((byte, at) =>
            inside(at) ? Math.abs(byte - whole.data[at]) <= 1 : byte === source.data[at],
          ),
        );
      }
    }
  });
}

const expanded = (source, props) =>
  sceneOf(
    BlurImage,
    source,
    { radius: 8, expand: true },
    { size: [144, 144], left: 40, top: 40, ...props },
  );
const assertSoft = (pixels, source, margin = 40) =>
  assertGaussian(pixels, pad(source, margin), { radius: 8, edge: 'transparent' }, 1);

test(
  'expand spreads beyond the box, keeps total alpha, and moves nothing',
  async () => {
    const source = flat(64, 64, [200, 30, 90, 255]);
    const { canvas, image } = await expanded(source);
    const geometry = () =>
      JSON.stringify([
        image.setCoords(),
        image.getBoundingRect(),
        image.getCenterPoint(),
        image.width,
        image.height,
        image.oCoords,
      ]);
    const before = geometry();
    await applyFiltersAsync(image);
    assertSoft(shown(canvas), source);
    assert.closeTo(alphaSum(shown(canvas)) / 64 ** 2, 1, 0.003);
    assert.equal(geometry(), before);
  },
  FROM_FABRIC_6,
);

test(
  'expand is right in caches, nested groups and crops',
  async () => {
    const source = busy(64, 64);
    const cached = await expanded(source, { objectCaching: true });
    await applyFiltersAsync(cached.image);
    assertSoft(shown(cached.canvas), source);

    const { canvas, image, filter } = await expanded(source);
    canvas.remove(image);
    const outer = new Group([new Group([image], { objectCaching: true })], { objectCaching: true });
    canvas.add(outer);
    for (filter.radius of [2, 8]) await applyFiltersAsync(image);
    assertSoft(shown(canvas), source);
    assertSoft(read(canvas.toCanvasElement()), source);
    assertSoft(read(outer.toCanvasElement()), source, 24);

    const large = busy(120, 100);
    const cropped = await expanded(large, { cropX: 30, cropY: 20, width: 64, height: 64 });
    await applyFiltersAsync(cropped.image);
    assertSoft(shown(cropped.canvas), crop(large, 30, 20, 64, 64));
    cropped.image.cropX = 10;
    assertSoft(read(cropped.canvas.toCanvasElement()), crop(large, 10, 20, 64, 64));
  },
  FROM_FABRIC_6,
);

test(
  'expand is right in every export, and after JSON',
  async () => {
    const source = busy(64, 64);
    const { canvas, image } = await expanded(source);
    assertSoft(read(await loadImg(canvas.toDataURL())), source);
    assertSoft(read(await loadSvg(canvas.toSVG())), source);
    assertSoft(read(await loadImg(image.toDataURL())), source, 24);
    assertSoft(read(image.cloneAsImage().getElement()), source, 24);
    assertSoft(rendered(await createStage(144, 144).loadFromJSON(JSON.stringify(canvas))), source);
  },
  FROM_FABRIC_6,
);

test(
  'a soft edge is drawn while the box is off screen',
  async () => {
    const { canvas, image } = await expanded(busy(64, 64));
    await applyFiltersAsync(image);
    const edge = crop(shown(canvas), 108, 0, 36, 144);
    assert.isAbove(alphaSum(edge), 10);
    canvas.setViewportTransform([1, 0, 0, 1, -108, 0]);
    assertClose(crop(rendered(canvas), 0, 0, 36, 144), edge, 0);
  },
  FROM_FABRIC_6,
);

test(
  'expand on a plain FabricImage gets an error that names BlurImage',
  async () => {
    const { canvas, image, filter } = await sceneOf(FabricImage, busy(64, 64), { radius: 8 });
    await applyFiltersAsync(image);
    const good = shown(canvas);
    filter.expand = true;
    assert.match((await rejection(applyFiltersAsync(image))).message, /BlurImage/);
    assertSame(rendered(canvas), good);
    assert.throws(() => image.applyFilters(), TypeError, /BlurImage/);
  },
  FROM_FABRIC_6,
);
