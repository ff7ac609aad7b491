// What only Fabric 5 does. The other files' cases for plain images run on it too.
import { assert } from 'chai';
import { applyFiltersAsync, GaussianBlur } from 'fabric-gaussian-blur';
import { busy } from '../../../src/testing/pictures.js';
import { test as testOnAny } from '../../support/cases.js';
import {
  assertGaussian,
  assertSame,
  dataUrlOf,
  imgOf,
  isBlank,
  read,
} from '../../support/pixels.js';
import { createStage, rendered, shown, useBackend } from '../../support/scene.js';

const test = (name, run) => testOnAny(name, run, { fabrics: ['fabric5'] });
const { fabric } = globalThis;
const SOURCE = busy(400, 700);
const RADIUS = { radius: 3 };

test('on Fabric 5 the filter has the habits of its neighbours', () => {
  assert.strictEqual(fabric.Image.filters.GaussianBlur, GaussianBlur);
  const filter = new GaussianBlur();
  filter.setMainParameter(4);
  filter.setOptions({ edge: 'wrap' });
  let given;
  const returned = GaussianBlur.fromObject(filter.toObject(), (loaded) => (given = loaded));
  assert.strictEqual(given, returned);
  assert.include(given, { type: 'GaussianBlur', radius: 4, edge: 'wrap' });
});

test(
  'on Fabric 5 a subclass made by createClass is blurred, chains its calls and is cloned',
  async () => {
    const Photo = fabric.util.createClass(fabric.Image, {
      dispose() {
        this.callSuper('dispose');
      },
    });
    const image = new Photo(await imgOf(SOURCE));
    const blur = new GaussianBlur(RADIUS);
    image.filters = [new fabric.Image.filters.Composed({ subFilters: [blur] })];
    await applyFiltersAsync(image);
    assert.strictEqual(image.applyFilters().setElement(await imgOf(SOURCE)), image);
    const group = new fabric.Group([image]);
    const clone = await new Promise((resolve) => group.clone(resolve));
    assertGaussian(read(clone.toCanvasElement()), SOURCE, RADIUS);
    image.dispose();
    assert.isUndefined(image._originalElement);
  },
  { long: true },
);

test("on Fabric 5 an application's registered filter gets the whole picture", async () => {
  useBackend('2D');
  const { filters } = fabric.Image;
  filters.Reverse = fabric.util.createClass(filters.BaseFilter, {
    type: 'Reverse',
    applyTo2d: ({ imageData }) => new Uint32Array(imageData.data.buffer).reverse(),
  });
  const image = new fabric.Image(await imgOf(SOURCE));
  image.filters = [new GaussianBlur(RADIUS), new filters.Reverse()];
  const expected = read(image.applyFilters().getElement());
  await applyFiltersAsync(image);
  assertSame(read(image.getElement()), expected);
});

test('on Fabric 5 a selected image is repainted', async () => {
  const canvas = createStage(400, 700);
  const image = new fabric.Image(await imgOf(SOURCE));
  const other = new fabric.Rect({ width: 400, height: 700, fill: '', strokeWidth: 0 });
  canvas.add(image, other);
  const unseen = { canvas, hasControls: false, borderColor: 'transparent' };
  for (const each of [image, other]) each.borderColor = 'transparent';
  canvas.setActiveObject(new fabric.ActiveSelection([image, other], unseen)).renderAll();
  image.filters = [new GaussianBlur(RADIUS)];
  await applyFiltersAsync(image);
  assertGaussian(shown(canvas), SOURCE, RADIUS);
});

test('on Fabric 5 invalid saved settings call back with a clear error, never a sharp picture', async ({
  logged,
}) => {
  for (const settings of [{}, { radius: -3 }, { radius: 8, edge: 'bounce' }]) {
    const filter = { type: 'GaussianBlur', ...settings };
    for (const saved of [filter, { type: 'Composed', subFilters: [filter] }]) {
      const canvas = createStage(64, 64);
      await canvas.loadFromJSON({
        objects: [{ type: 'image', src: dataUrlOf(busy(64, 64)), filters: [saved] }],
      });
      assert.match(logged.errors.splice(0).join(), /(radius|edge) must be/);
      assert.isTrue(isBlank(rendered(canvas)));
    }
  }
});

test('on Fabric 5 a copy by util.object.clone is an image of its own', async () => {
  const image = new fabric.Image(await imgOf(SOURCE));
  image.filters = [new GaussianBlur({ radius: 9 })];
  await applyFiltersAsync(image);
  const copy = fabric.util.object.clone(image);
  await applyFiltersAsync(copy.applyFilters());
  copy.dispose();
  image.filters = [new GaussianBlur(RADIUS)];
  await applyFiltersAsync(image);
  assertGaussian(read(image.getElement()), SOURCE, RADIUS);
});
