// What `installGaussianBlur` does to Fabric's `Blur`, by every way in.
import { assert } from 'chai';
import { FabricImage, filters, getFilterBackend } from 'fabric';
import {
  GaussianBlur,
  installGaussianBlur,
  radiusFromFabricBlur,
  whenSettled,
} from 'fabric-gaussian-blur';
import { busy, pixelAt } from '../../../src/testing/pictures.js';
import { difference } from '../../../src/testing/reference.js';
import { spyOn, test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  assertSame,
  blankCanvas,
  contrastOf,
  dataUrlOf,
  frame,
  imgOf,
  isBlank,
  loadImg,
  read,
  sleep,
  stripes,
  until,
} from '../../support/pixels.js';
import {
  BACKENDS,
  createStage,
  forbidMainThreadBlur,
  KINDS,
  recordFrames,
  rendered,
  sceneOf,
  shown,
  useBackend,
} from '../../support/scene.js';
import { StockApp } from '../../support/stock-app.js';

const SOURCE = busy(160, 120);
const GAUSSIAN = { radius: 0.0489 * 0.5 * 120 };
const half = () => new filters.Blur({ blur: 0.5 });

for (const backend of BACKENDS) {
  test(`once installed, every kind of Blur is a true Gaussian on ${backend}`, async () => {
    useBackend(backend);
    const element = await imgOf(SOURCE);
    const early = half();
    assert.isAbove(
      difference(read(new FabricImage(element, { filters: [early] }).getElement()), SOURCE).mean,
      1,
    );
    installGaussianBlur();
    const { applyFilters } = Object.getPrototypeOf(new FabricImage(element));
    installGaussianBlur();
    assert.strictEqual(FabricImage.prototype.applyFilters, applyFilters);
    class Named extends filters.Blur {}
    class Counted extends filters.Blur {
      applyTo(state) {
        this.hasRun = true;
        super.applyTo(state);
      }
    }
    const counted = new Counted({ blur: 0.5 });
    const chains = [
      [early],
      [new Named({ blur: 0.5 })],
      [counted],
      [new filters.Composed({ subFilters: [half()] })],
    ];
    for (const Kind of [...KINDS, class extends FabricImage {}]) {
      for (const chain of chains)
        assertGaussian(read(new Kind(element, { filters: chain }).getElement()), SOURCE, GAUSSIAN);
    }
    assert.isTrue(counted.hasRun);
    const target = blankCanvas(160, 120);
    getFilterBackend().applyFilters([half()], element, 160, 120, target);
    assertGaussian(read(target), SOURCE, GAUSSIAN);
  });
}

test('the radius is a share of the picture that enters the Blur', async () => {
  installGaussianBlur();
  const element = await imgOf(SOURCE);
  const resize = () => new filters.Resize({ scaleX: 0.5, scaleY: 0.5 });
  const small = new FabricImage(element, { filters: [resize()] });
  const { canvas, image } = await sceneOf(FabricImage, element);
  image.filters = [resize(), half()];
  image.applyFilters();
  await whenSettled(canvas);
  assertGaussian(
    read(image.getElement()),
    read(small.getElement()),
    { radius: GAUSSIAN.radius / 2 },
    1,
  );
  assert.equal(radiusFromFabricBlur(-0.5, image), radiusFromFabricBlur(0.5, image));
});

test('a subclass with a blur of its own shape keeps it', async () => {
  useBackend('WebGL');
  class Motion extends filters.Blur {
    chooseRightDelta = () => [0.05, 0];
  }
  const element = await imgOf(SOURCE);
  const blurred = () =>
    read(new FabricImage(element, { filters: [new Motion({ blur: 0.5 })] }).getElement());
  const before = blurred();
  installGaussianBlur();
  assertSame(blurred(), before);
});

test("a chain without a blur keeps Fabric's own path", async () => {
  const element = await imgOf(busy(160, 120, { alpha: true }));
  const filtered = () => new FabricImage(element, { filters: [new filters.Sepia()] });
  const before = read(filtered().getElement());
  installGaussianBlur();
  const runs = spyOn(getFilterBackend(), 'applyFilters');
  const image = filtered();
  assert.equal(runs.calls, 1);
  assertSame(read(image.getElement()), before);
});

test('sliding, loading, cloning and a new source never blur on the main thread', async () => {
  installGaussianBlur();
  const src = dataUrlOf(stripes(1200, 800));
  const app = new StockApp(300, 200);
  await app.open(src);
  forbidMainThreadBlur();
  const frames = recordFrames(app.canvas, () => ({
    pixels: shown(app.canvas),
    isFull: !!app.photo?._filteredEl,
  }));
  app.tick('Blur');
  for (let turn = 1; frames.every(({ pixels }) => contrastOf(pixels) > 20); turn++, await frame())
    app.slide('Blur', 'blur', 0.2 + turn / (turn + 99));
  assert.isFalse(frames.at(-1).isFull, 'a preview comes first');
  await whenSettled(app.canvas);
  await app.undo(app.save());
  await app.replacePicture(src);
  await app.duplicate();
  app.photo.filters = [new GaussianBlur({ radius: 20 })];
  app.photo.applyFilters();
  await whenSettled(app.canvas);
  app.thumbnail();
  assert.isFalse(frames.some(({ pixels }) => isBlank(pixels)));
});

test(
  'on Fabric 5 a subclass with a fromObject of its own has its picture when it has loaded',
  async () => {
    installGaussianBlur();
    const { fabric } = globalThis;
    fabric.Photo = fabric.util.createClass(fabric.Image, { type: 'photo' });
    fabric.Photo.fromObject = (saved, callback) =>
      fabric.util.loadImage(saved.src, (element) =>
        fabric.Image.prototype._initFilters(saved.filters, (list) =>
          callback(new fabric.Photo(element, { ...saved, filters: list })),
        ),
      );
    forbidMainThreadBlur();
    const saved = { type: 'photo', src: dataUrlOf(SOURCE), filters: [{ type: 'Blur', blur: 0.5 }] };
    const canvas = await createStage(160, 120).loadFromJSON({ objects: [saved] });
    assertGaussian(shown(canvas), SOURCE, GAUSSIAN);
    canvas.add(await new Promise((resolve) => canvas.item(0).clone(resolve)));
    canvas.remove(canvas.item(0));
    assertGaussian(rendered(canvas), SOURCE, GAUSSIAN);
    const group = new fabric.Group(canvas.remove(canvas.item(0)));
    canvas.add(await new Promise((resolve) => group.clone(resolve)));
    assertGaussian(rendered(canvas), SOURCE, GAUSSIAN);
  },
  { fabrics: ['fabric5'] },
);

test(
  'a photo beyond textureSize takes any filter, with a blur or after it, and loads again',
  async () => {
    installGaussianBlur();
    const app = new StockApp(420, 4);
    await app.open(dataUrlOf(busy(4200, 40, { cell: 3 })));
    const layer = new FabricImage(await imgOf(busy(20, 20)));
    const options = {
      BlendImage: { image: layer },
      Brightness: { brightness: 0.1 },
      Convolute: { matrix: [0, 0.2, 0, 0.2, 0.2, 0.2, 0, 0.2, 0] },
      Noise: { noise: 1 },
      Pixelate: { blocksize: 20.37 },
      Resize: { scaleX: 0.99, scaleY: 1 },
      Sepia: {},
    };
    for (const [name, settings] of Object.entries(options)) {
      for (const blurs of [[half()], []]) {
        app.photo.filters = [new filters[name](settings), ...blurs];
        app.photo.applyFilters();
        const before = read(app.photo.getElement());
        assert.equal(pixelAt(before, before.width - 1, 39)[3], 255, name);
        await app.undo(app.save());
        assertClose(read(app.photo.getElement()), before, name === 'Noise' ? 3 : 1, name);
      }
    }
  },
  { long: true },
);

test('an error that no caller can be given is logged once, and the picture is not sharp', async ({
  logged,
  otherOrigin,
}) => {
  installGaussianBlur();
  const foreign = await loadImg(`${otherOrigin}/fabric7/e2e/fixtures/fast-in-node.png`);
  for (const [element, blur, cause] of [
    [foreign, 0.5, /crossOrigin/],
    [await imgOf(SOURCE), 'much', /blur must be a number.*"much"/],
  ]) {
    const { canvas, image } = await sceneOf(FabricImage, element);
    const drawn = [];
    const context = canvas.getContext();
    canvas.on('before:render', () => (drawn.length = 0));
    context.drawImage = (picture) => drawn.push(picture);
    for (let n = 0; n < 3; n++, await sleep(150)) {
      image.filters = [new filters.Blur({ blur: blur === 0.5 ? blur + n / 10 : blur })];
      image.applyFilters();
      canvas.renderAll();
    }
    assert.isEmpty(drawn);
    assert.lengthOf(logged.errors, 1);
    assert.match(logged.errors.pop(), cause);
    assert.throws(() => canvas.toDataURL(), cause);
    if (element === foreign) continue;
    image.filters = [half()];
    await image.setSrc(foreign.src);
    await until(() => logged.errors.length > 0, 'the new source has failed');
    await sleep(100);
    assert.lengthOf(logged.errors.splice(0), 1);
  }
});

test(
  'a source that fails to load is reported as Fabric does',
  async () => {
    installGaussianBlur();
    const image = new FabricImage(await imgOf(SOURCE), { filters: [half()] });
    const [{ status }] = await Promise.allSettled([image.setSrc('missing.png')]);
    assert.equal(status, 'rejected');
    assertGaussian(read(image.getElement()), SOURCE, GAUSSIAN);
  },
  { fabrics: ['fabric7', 'fabric6'] },
);

test(
  'on Fabric 5 a load still throws to its caller, and survives a disposed canvas',
  async () => {
    installGaussianBlur();
    const { fabric } = globalThis;
    const photo = { type: 'image', src: dataUrlOf(SOURCE), filters: [{ type: 'Blur', blur: 0.5 }] };
    const canvas = new fabric.Canvas(document.body.appendChild(blankCanvas(160, 120)));
    assert.throws(() => canvas.loadFromJSON({ objects: [photo, { type: 'nonsense' }] }), TypeError);
    await new Promise((resolve) => canvas.loadFromJSON({ objects: [photo] }, resolve));
    assertGaussian(shown(canvas), SOURCE, GAUSSIAN);
    canvas.loadFromJSON({ objects: [photo] });
    await sleep(0);
    canvas.dispose();
    await sleep(500);
  },
  { fabrics: ['fabric5'], long: true },
);
