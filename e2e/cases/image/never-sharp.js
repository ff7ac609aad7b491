// Ordinary things that applications do, each of which could show a sharp, stale or blank picture.
import { assert } from 'chai';
import { FabricImage, FabricObject, filters, getFilterBackend, Group, version } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy, crop, flat } from '../../../src/testing/pictures.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import {
  assertClose,
  assertGaussian,
  assertSame,
  canvasOf,
  contrastOf,
  dataUrlOf,
  frame,
  imgOf,
  isBlank,
  read,
  rejection,
  stripes,
  collectUntil,
  until,
} from '../../support/pixels.js';
import {
  BACKENDS,
  createStage,
  exported,
  KINDS,
  recordFrames,
  rendered,
  sceneOf,
  shown,
  TOP_LEFT,
  useBackend,
} from '../../support/scene.js';

const SOURCE = stripes(200, 100);
const RADIUS = { radius: 12 };
const gauss = (more) => new GaussianBlur({ ...RADIUS, ...more });
const isBlurred = (pixels) => !isBlank(pixels) && contrastOf(pixels) < 20;

test(
  'a change inside an instance of a class is noticed, and saved',
  async () => {
    class Face {
      x = 0;
      y = 0;
      width = 50;
      get height() {
        return 100;
      }
      get type() {
        return 'rect';
      }
    }
    class Tint extends filters.Brightness {
      options = new Face();
      applyTo(state) {
        this.brightness = this.options.x / 100;
        super.applyTo(state);
      }
      isNeutralState = () => false;
    }
    const face = new Face();
    const tint = new Tint();
    const { canvas, image } = await sceneOf(BlurImage, SOURCE, {
      ...RADIUS,
      mask: { shapes: [face] },
    });
    await applyFiltersAsync(image);
    face.width = 150;
    assert.isTrue(isBlurred(crop(exported(canvas), 0, 0, 148, 100)));
    assertSame(
      exported(await createStage(200, 100).loadFromJSON(canvas.toJSON())),
      exported(canvas),
    );
    image.filters.push(tint);
    await applyFiltersAsync(image);
    tint.options.x = 100;
    assertSame(exported(canvas), flat(200, 100, [255, 255, 255, 255]));
  },
  FROM_FABRIC_6,
);

test(
  'a list given to applyFilters holds on screen and in exports, until filters changes',
  async () => {
    const { canvas, image } = await sceneOf(BlurImage, SOURCE);
    image.filters = [];
    image.applyFilters([gauss()]);
    await whenSettled(canvas);
    for (const pixels of [shown(canvas), exported(canvas)]) assertGaussian(pixels, SOURCE, RADIUS);
    image.filters.push(gauss({ radius: 2 }));
    assertGaussian(exported(canvas), SOURCE, { radius: 2 });
    image.filters.pop();
    assertSame(exported(canvas), SOURCE);
  },
  FROM_FABRIC_6,
);

for (const backend of BACKENDS) {
  test(
    `the layer of a BlendImage on ${backend} is never its sharp source`,
    async () => {
      useBackend(backend);
      const white = await imgOf(flat(200, 100, [255, 255, 255, 255]));
      for (const Layer of KINDS) {
        for (const Kind of KINDS) {
          for (const apply of [applyFiltersAsync, (image) => image.applyFilters()]) {
            const filter = gauss({ radius: 0 });
            const layer = new Layer(await imgOf(SOURCE), { ...TOP_LEFT, filters: [filter] });
            const image = new Kind(white);
            image.filters = [new filters.BlendImage({ image: layer }), gauss({ radius: 0.1 })];
            await apply(image);
            filter.radius = 12;
            await apply(layer);
            await apply(image);
            assertGaussian(read(image.getElement()), SOURCE, RADIUS, 1);
          }
        }
      }
    },
    { long: true },
  );
}

test(
  "Fabric's crop mode never draws the sharp source",
  async () => {
    const { enterCropMode } =
      await import('../../../node_modules/fabric/dist-extensions/cropping_controls/enterCropMode.mjs');
    const props = { cropX: 400, cropY: 300, width: 400, height: 300, left: 200, top: 150 };
    const { canvas, image, filter } = await sceneOf(
      BlurImage,
      stripes(1200, 900),
      { radius: 40 },
      { scale: 0.5, ...props },
    );
    await applyFiltersAsync(image);
    enterCropMode({ target: image });
    // Fabric 6 lacks the event on which the extension draws.
    if (version.startsWith('6'))
      canvas.on('before:render', ({ ctx }) => ctx.drawImage(image._element, 0, 0));
    // Beside the crop, where only its ghost is drawn.
    const ghost = () => contrastOf(crop(shown(canvas), 20, 20, 150, 100));
    const frames = recordFrames(canvas, ghost);
    for (filter.radius of [42, 44, 46, 48]) {
      const applied = applyFiltersAsync(image);
      for (let n = 0; n < 12; n++, await frame()) canvas.renderAll();
      await applied;
      assert.equal(image._element.width, 1200);
    }
    assert.isBelow(Math.max(...frames), 20);
    assert.isFalse(isBlank(crop(shown(canvas), 20, 20, 150, 100)));
  },
  { ...FROM_FABRIC_6, long: true },
);

const OFF_SCREEN = {
  removed: [({ canvas, image }) => canvas.remove(image), ({ canvas, image }) => canvas.add(image)],
  hidden: [({ image }) => (image.visible = false), ({ image }) => (image.visible = true)],
  'scrolled away': [
    ({ canvas }) => canvas.absolutePan({ x: 900, y: 0 }),
    ({ canvas }) => canvas.absolutePan({ x: 0, y: 0 }),
  ],
  'in a hidden group': [
    ({ canvas, image }) => canvas.add(new Group(canvas.remove(image), { opacity: 0 })),
    ({ image }) => image.parent.set({ opacity: 1 }),
  ],
};

test(
  'an image that gains a face while off screen comes back as nothing, then blurred',
  async () => {
    const face = { type: 'rect', x: 0, y: 0, width: 200, height: 100 };
    const saved = { type: 'GaussianBlur', ...RADIUS, mask: { shapes: [] } };
    const loaded = async () => {
      const object = { ...TOP_LEFT, src: dataUrlOf(SOURCE), filters: [structuredClone(saved)] };
      return { canvas: createStage(200, 100), image: await BlurImage.fromObject(object) };
    };
    for (const [name, [leave, comeBack]] of Object.entries({
      new: [undefined, OFF_SCREEN.removed[1]],
      ...OFF_SCREEN,
    })) {
      const scene = await loaded();
      if (leave) {
        scene.canvas.add(scene.image);
        assertSame(rendered(scene.canvas), SOURCE);
        leave(scene);
        await whenSettled(scene.canvas);
      }
      scene.image.filters[0].mask.shapes.push(face);
      comeBack(scene);
      assert.isTrue(isBlank(rendered(scene.canvas)), name);
      await until(() => isBlurred(shown(scene.canvas)), `it is blurred: ${name}`);
    }
  },
  FROM_FABRIC_6,
);

test(
  'a new source that was never drawn does not count as on screen',
  async () => {
    const { canvas, image, filter } = await sceneOf(BlurImage, busy(200, 100), { radius: 0 });
    image.setElement(canvasOf(SOURCE));
    filter.radius = 12;
    assert.isTrue(isBlank(rendered(canvas)));
  },
  FROM_FABRIC_6,
);

test(
  'a minimap does not keep an image from settling',
  async () => {
    const source = stripes(1400, 1000);
    const { canvas, image, filter } = await sceneOf(
      BlurImage,
      source,
      { radius: 0 },
      { scale: 0.4 },
    );
    const minimap = createStage(140, 100, { viewportTransform: [0.25, 0, 0, 0.25, 0, 0] });
    canvas.on('after:render', () =>
      minimap.renderCanvas(minimap.getContext(), canvas.getObjects()),
    );
    canvas.renderAll();
    filter.radius = 2;
    await applyFiltersAsync(image, { signal: AbortSignal.timeout(20_000) });
    assertClose(read(image._filteredEl), blur(source, { radius: 2 }));
    assert.isFalse(isBlank(shown(minimap)));
  },
  FROM_FABRIC_6,
);

for (const Kind of KINDS) {
  test(
    `a ${Kind.type} whose call was aborted before it was shown is blurred once added`,
    async () => {
      const canvas = createStage(200, 100);
      const image = new Kind(await imgOf(SOURCE), TOP_LEFT);
      const stopper = new AbortController();
      const frames = recordFrames(canvas);
      image.filters = [gauss()];
      const applied = applyFiltersAsync(image, stopper);
      stopper.abort();
      await rejection(applied);
      canvas.add(image);
      await until(() => !isBlank(shown(canvas)), 'it is drawn');
      assertGaussian(shown(canvas), SOURCE, RADIUS);
      assert.isTrue(frames.every((pixels) => contrastOf(pixels) < 20));
    },
    fabricsFor(Kind),
  );

  test(
    `a ${Kind.type} whose result loses its context is blurred again`,
    async () => {
      const { canvas, image } = await sceneOf(Kind, SOURCE, RADIUS);
      const lose = () => {
        const result = image._filteredEl;
        result.dispatchEvent(new Event('contextlost'));
        result.getContext('2d').clearRect(0, 0, 200, 100);
        result.dispatchEvent(new Event('contextrestored'));
      };
      await applyFiltersAsync(image);
      lose();
      await until(() => !isBlank(rendered(canvas)), 'it is redone');
      assertGaussian(shown(canvas), SOURCE, RADIUS);
      if (Kind === FabricImage) return;
      lose();
      assertGaussian(exported(canvas), SOURCE, RADIUS);
    },
    fabricsFor(Kind),
  );

  test(
    `a disposed ${Kind.type} that is still referred to holds neither source nor result`,
    async () => {
      const [image, ...held] = await (async () => {
        const source = canvasOf(stripes(900, 600));
        const scene = await sceneOf(Kind, source, RADIUS, { scale: 0.25 });
        await applyFiltersAsync(scene.image);
        scene.canvas.remove(scene.image);
        return [scene.image, new WeakRef(source), new WeakRef(scene.image._filteredEl)];
      })();
      image.dispose();
      await collectUntil(() => held.every((each) => !each.deref()), 'both are collected');
      assert.isUndefined(image.getElement());
    },
    { ...fabricsFor(Kind), long: true, chromiumOnly: true },
  );
}

test(
  'of two loads that overlap, the later one stays',
  async () => {
    const src = dataUrlOf(busy(900, 600));
    const image = (radius) => ({
      type: 'BlurImage',
      src,
      filters: [{ type: 'GaussianBlur', radius }],
    });
    const canvas = createStage(100, 100);
    for (const first of [
      image(12),
      { type: 'Group', objects: [{ ...image(3), clipPath: image(1) }] },
    ]) {
      await Promise.all(
        [first, image(0)].map((object) => canvas.loadFromJSON({ objects: [object] })),
      );
      assert.equal(canvas.item(0).filters?.[0].radius, 0);
    }
  },
  FROM_FABRIC_6,
);

test(
  'a picture that is slow to arrive does not hold up other loads',
  async () => {
    const slow = BlurImage.fromObject({ src: 'e2e/fixtures/scene-1.png?delay=9000' });
    const quick = BlurImage.fromObject({ src: dataUrlOf(SOURCE) });
    assert.equal((await Promise.race([slow, quick])).width, 200);
  },
  { ...FROM_FABRIC_6, long: true },
);

test(
  "a slider's text is a radius, and other text is an error",
  async () => {
    const { canvas, image, filter } = await sceneOf(BlurImage, SOURCE);
    for (const [text, radius] of [
      ['8', 8],
      [
        ['2.5', 1],
        [2.5, 1],
      ],
    ]) {
      filter.radius = text;
      await applyFiltersAsync(image);
      assertGaussian(shown(canvas), SOURCE, { radius });
      assert.deepEqual(filter.toObject().radius, radius);
      const loaded = await GaussianBlur.fromObject({ radius: text });
      assert.deepEqual(loaded.toObject().radius, radius);
    }
    for (filter.radius of ['', '8px', '0x10', '1,5', '-1'])
      assert.match((await rejection(applyFiltersAsync(image))).message, /radius must be/);
  },
  FROM_FABRIC_6,
);

test('a strength by another name is an error, where it would leave the radius at 0', async () => {
  for (const options of [{ blur: 0.5 }, { sigma: 3 }, { raduis: 12 }, { r: ['4', 2] }]) {
    const [name] = Object.keys(options);
    assert.throws(() => new GaussianBlur(options), TypeError, `has no "${name}"`);
  }
  assert.equal(new GaussianBlur({ blur: 0.5, radius: 2 }).radius, 2);
  for (const options of [null, { id: 'face' }, { id: 3, radius: 0 }])
    assert.equal(new GaussianBlur(options).radius, 0);
  for (const Kind of KINDS) {
    const { image, filter } = await sceneOf(Kind, SOURCE);
    assert.isFalse('blur' in filter);
    filter.blur = 0.5;
    assert.match((await rejection(applyFiltersAsync(image))).message, /radius must be.*"blur"/);
    assert.throws(() => image.applyFilters(), /radius must be.*"blur"/);
  }
});

test("a slider's text is a number in a mask and a focus too, and is saved as one", async () => {
  const settingsOf = (n) => ({
    radius: n(6),
    focus: { type: 'band', x: n(0), y: n(10), width: n(9), height: n(9), falloff: n(20) },
    mask: {
      shapes: [
        { type: 'rect', x: n(9), y: n(9), width: n(50), height: n(80), feather: n(2.5) },
        { type: 'stroke', points: [[n(150), n(70)]], width: n(40) },
      ],
    },
  });
  const { canvas, image, filter } = await sceneOf(FabricImage, SOURCE, settingsOf(String));
  await applyFiltersAsync(image);
  assertSame(shown(canvas), blur(SOURCE, settingsOf(Number)));
  assert.deepEqual(filter.toObject(), new GaussianBlur(settingsOf(Number)).toObject());
});

test(
  'a later patch to a prototype reaches a BlurImage and its group',
  async () => {
    const { canvas, image } = await sceneOf(BlurImage, SOURCE, RADIUS);
    const group = new Group(canvas.remove(image), { objectCaching: false });
    canvas.add(group);
    const { render } = FabricObject.prototype;
    const drawn = [];
    FabricObject.prototype.render = function (context) {
      drawn.push(this);
      render.call(this, context);
    };
    canvas.renderAll();
    assert.sameOrderedMembers(drawn, [group, image]);
  },
  FROM_FABRIC_6,
);

test(
  'plain applyFilters works with copyGLTo2DPutImageData',
  async () => {
    useBackend('WebGL');
    const backend = getFilterBackend();
    backend.imageBuffer = new ArrayBuffer(200 * 100 * 4);
    backend.copyGLTo2D = backend.copyGLTo2DPutImageData;
    const { canvas, image } = await sceneOf(FabricImage, SOURCE, RADIUS);
    image.applyFilters();
    assertGaussian(rendered(canvas), SOURCE, RADIUS);
  },
  FROM_FABRIC_6,
);

test('a filter that throws beside a blur on 2D leaves no sharp picture', async () => {
  useBackend('2D');
  const broken = Object.assign(new filters.Invert(), { applyTo2d: () => assert.fail('injected') });
  for (const chain of [
    [gauss(), broken],
    [broken, gauss()],
  ]) {
    const { canvas, image } = await sceneOf(FabricImage, SOURCE);
    image.filters = chain;
    assert.throws(() => image.applyFilters(), /injected/);
    assert.isTrue(isBlank(rendered(canvas)));
  }
});

test(
  'an image that was drawn small through a resizeFilter exports blurred',
  async () => {
    for (const Kind of KINDS) {
      for (const apply of [
        applyFiltersAsync,
        (image) => image.applyFilters(),
        (image) => void applyFiltersAsync(image),
      ]) {
        const props = { scale: 1 / 4, size: [50, 25], resizeFilter: new filters.Resize() };
        const { canvas, image } = await sceneOf(Kind, SOURCE, RADIUS, props);
        await apply(image);
        assert.isTrue(isBlurred(read(canvas.toCanvasElement(2))));
      }
    }
  },
  { long: true },
);

test(
  'applyFilters([]) shows the source, but an export is still blurred',
  async () => {
    const source = busy(80, 60);
    const { canvas, image } = await sceneOf(BlurImage, source, { radius: 3 });
    await applyFiltersAsync(image);
    image.applyFilters([]);
    assertSame(rendered(canvas), source);
    assertGaussian(read(canvas.toCanvasElement()), source, { radius: 3 });
  },
  FROM_FABRIC_6,
);
