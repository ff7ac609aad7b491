// What could be shown can be loaded again, and a failure never uncovers.
import { assert } from 'chai';
import {
  FabricImage,
  filters,
  getFilterBackend,
  setFilterBackend,
  WebGLFilterBackend,
} from 'fabric';
import { applyFiltersAsync, GaussianBlur } from 'fabric-gaussian-blur';
import { busy, pixelAt } from '../../../src/testing/pictures.js';
import { test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  assertSame,
  contrastOf,
  dataUrlOf,
  imgOf,
  isBlank,
  read,
  stripes,
} from '../../support/pixels.js';
import {
  BACKENDS,
  createStage,
  rendered,
  sceneOf,
  TOP_LEFT,
  useBackend,
} from '../../support/scene.js';

const reloaded = async (canvas) =>
  (await createStage(1, 1).loadFromJSON(JSON.stringify(canvas))).item(0);

test('an image that WebGL cannot hold is saved and loaded with its blur', async () => {
  const { gl } = getFilterBackend();
  const source = busy((gl?.getParameter(gl.MAX_TEXTURE_SIZE) ?? 16_000) + 1, 8);
  const { canvas, image } = await sceneOf(FabricImage, source, { radius: 2 }, { size: [9, 9] });
  await applyFiltersAsync(image);
  assertGaussian(read((await reloaded(canvas)).getElement()), source, { radius: 2 });
});

test('a photo beyond textureSize with a blur of radius 0 is saved and loaded whole', async () => {
  const { canvas, image } = await sceneOf(FabricImage, busy(4200, 20), {}, { size: [9, 9] });
  image.filters.unshift(new filters.Brightness({ brightness: 0.2 }));
  await applyFiltersAsync(image);
  const loaded = read((await reloaded(canvas)).getElement());
  assertSame(loaded, read(image.getElement()));
  assert.equal(pixelAt(loaded, 4199, 19)[3], 255);
});

test("Fabric's filters give the same picture on either side of textureSize", async () => {
  useBackend('WebGL');
  const element = await imgOf(busy(420, 60, { cell: 3 }));
  const pixelate = () => new filters.Pixelate({ blocksize: 20.37 });
  const expected = read(new FabricImage(element, { filters: [pixelate()] }).getElement());
  setFilterBackend(new WebGLFilterBackend({ tileSize: 256 }));
  for (const apply of [applyFiltersAsync, (image) => image.applyFilters()]) {
    const image = new FabricImage(element);
    image.filters = [pixelate(), new GaussianBlur()];
    await apply(image);
    assertClose(read(image.getElement()), expected);
  }
});

test('without WebGL, Pixelate with a fractional size still makes blocks', async () => {
  useBackend('2D');
  const element = await imgOf(busy(100, 60, { cell: 3 }));
  const whole = new FabricImage(element, { filters: [new filters.Pixelate({ blocksize: 20 })] });
  for (const apply of [applyFiltersAsync, (image) => image.applyFilters()]) {
    const image = new FabricImage(element);
    image.filters = [
      new filters.Pixelate({ blocksize: 20.37 }),
      new GaussianBlur({ radius: 0.01 }),
    ];
    await apply(image);
    assertSame(read(image.getElement()), read(whole.getElement()));
  }
});

test('a saved Composed of which another filter fails never loads sharp', async ({ logged }) => {
  const lost = { type: 'BlendImage', image: { type: 'image', src: 'missing.png' } };
  for (const other of [lost, { type: 'Unknown' }]) {
    const subFilters = [{ type: 'GaussianBlur', radius: 9 }, other];
    const src = dataUrlOf(stripes(64, 64));
    const image = { type: 'image', ...TOP_LEFT, src, filters: [{ type: 'Composed', subFilters }] };
    const canvas = createStage(64, 64);
    await Promise.allSettled([canvas.loadFromJSON({ objects: [image] })]);
    assert.isTrue(isBlank(rendered(canvas)));
    assert.match(logged.errors.splice(0).join(), /saved image .* could not be loaded/);
  }
});

for (const backend of BACKENDS) {
  test(`the element of a plain image stays as it was handed out, on ${backend}`, async () => {
    useBackend(backend);
    const { image, filter } = await sceneOf(FabricImage, stripes(80, 60), { radius: 9 });
    const ways = [applyFiltersAsync, () => image.applyFilters()];
    for (const [first, next] of ways.flatMap((way) => ways.map((other) => [way, other]))) {
      for (const later of [[filter], [new filters.Invert()]]) {
        image.filters = [new GaussianBlur({ radius: 12 })];
        await first(image);
        const kept = image.getElement();
        image.filters = later;
        for (filter.radius of [0.5, 0.6, 0.7]) await next(image);
        assertGaussian(read(kept), stripes(80, 60), { radius: 12 });
        assert.isAbove(contrastOf(read(image.getElement())), 60);
      }
    }
  });
}
