// An application whose Fabric is another copy than the plugin's.
import { assert } from 'chai';
import { FabricImage, Rect, setFilterBackend } from 'fabric';
import {
  applyFiltersAsync,
  BlurGroup,
  BlurImage,
  GaussianBlur,
  whenSettled,
} from 'fabric-gaussian-blur';
import { busy } from '../../../src/testing/pictures.js';
import { FROM_FABRIC_6, test } from '../../support/cases.js';
import { assertGaussian, canvasOf, read, rejection } from '../../support/pixels.js';
import { secondFabric, TOP_LEFT } from '../../support/scene.js';

const SOURCE = busy(80, 60);
const RADIUS = { radius: 3 };
const blurred = () => ({ ...TOP_LEFT, filters: [new GaussianBlur(RADIUS)] });

/** Each gives the blurred picture. */
const FIRST_USES = {
  'plain applyFilters': (app) => new app.FabricImage(canvasOf(SOURCE), blurred()).getElement(),
  'plain applyFilters on 2D'(app) {
    app.setFilterBackend(new app.Canvas2dFilterBackend());
    return new app.FabricImage(canvasOf(SOURCE), blurred()).getElement();
  },
  async applyFiltersAsync(app) {
    const image = new app.FabricImage(canvasOf(SOURCE));
    image.filters = [new app.filters.Composed({ subFilters: blurred().filters })];
    await applyFiltersAsync(image);
    return image.getElement();
  },
  async 'adding a BlurImage'(app) {
    const canvas = new app.StaticCanvas(undefined, { width: 80, height: 60 });
    canvas.add(new BlurImage(canvasOf(SOURCE), blurred()));
    await whenSettled(canvas);
    return canvas.getElement();
  },
  'grouping a BlurGroup'(app) {
    new app.Group([new BlurGroup([new Rect()])]);
    return new FabricImage(canvasOf(SOURCE), blurred()).getElement();
  },
};

for (const [name, use] of Object.entries(FIRST_USES)) {
  test(
    `with a second Fabric, ${name} logs one error and still blurs`,
    async ({ logged }) => {
      const app = await secondFabric();
      for (let time = 0; time < 2; time++) {
        assertGaussian(read(await use(app)), SOURCE, RADIUS);
        assert.lengthOf(logged.errors, 1);
      }
      assert.match(logged.errors.pop(), /two copies of Fabric[^]*fabric-gaussian-blur\/es/);
    },
    FROM_FABRIC_6,
  );
}

test("an application's own back end is no second Fabric, and other values are no images", async () => {
  let calls = 0;
  const backend = {
    applyFilters(list, source, width, height, canvasEl) {
      const state = { imageData: read(source), canvasEl, ctx: canvasEl.getContext('2d') };
      for (const filter of list) filter.applyTo({ ...state, filterBackend: backend });
      calls++;
    },
  };
  setFilterBackend(backend);
  new FabricImage(canvasOf(SOURCE), blurred());
  assert.equal(calls, 1);
  for (const value of [undefined, 'photo.jpg', new Rect()])
    assert.match((await rejection(applyFiltersAsync(value))).message, /must be a FabricImage/);
});
