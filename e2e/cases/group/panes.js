// Frosted glass: a BlurGroup's backdrop.
import { assert } from 'chai';
import {
  ActiveSelection,
  Circle,
  FabricImage,
  Gradient,
  Group,
  Shadow,
  StaticCanvas,
} from 'fabric';
import {
  applyFiltersAsync,
  BlurGroup,
  BlurImage,
  GaussianBlur,
  whenSettled,
} from 'fabric-gaussian-blur';
import { crop, flat, paint, pixelAt } from '../../../src/testing/pictures.js';
import { BOUNDS, difference } from '../../../src/testing/reference.js';
import { FROM_FABRIC_6, testWith } from '../../support/cases.js';
import {
  assertLevels,
  box,
  CENTRED,
  exactBlur,
  exactGlass,
  HEIGHT,
  LEVELS,
  onPhoto,
  outlineOf,
  pane,
  photo,
  shape,
  sharp,
  stageOf,
  WIDTH,
  within,
} from '../../support/groups.js';
import {
  assertClose,
  canvasOf,
  contrastOf,
  imgOf,
  loadImg,
  read,
  stripes,
} from '../../support/pixels.js';
import { countPixels } from '../../support/lazy.js';
import { createStage, recordFrames, rendered, TOP_LEFT } from '../../support/scene.js';

const test = testWith(FROM_FABRIC_6);

test('glass blurs what lies behind it, turned, flipped, scaled unevenly and partly off screen', () => {
  const rows = [
    [{}, 8],
    [{ angle: 90, flipX: true, ...CENTRED, left: 100, top: 80 }, 8],
    [{ scaleX: 1.5, scaleY: 0.5 }, [12, 4]],
    [{ ...CENTRED, left: 10, top: 150 }, 8],
  ];
  for (const [props, radius] of rows) {
    const exact = exactGlass(onPhoto, outlineOf(props), radius);
    assertLevels(rendered(stageOf([photo(), pane(props)])), exact, LEVELS, JSON.stringify(props));
  }
  // Engines antialias a slanted rim in their own ways, so only the inside is judged.
  const turned = rendered(stageOf([photo(), pane({ angle: 30, ...CENTRED, left: 100, top: 80 })]));
  assertClose(
    crop(turned, 75, 55, 50, 50),
    crop(rendered(stageOf([photo(), pane()])), 75, 55, 50, 50),
  );
  assertClose(crop(turned, 0, 0, 30, 160), crop(sharp(onPhoto()), 0, 0, 30, 160), 0);
});

test('glass follows the outline of its content, whatever its fill, opacity or clip path', () => {
  const parts = (more) => [
    box(20, 20, 60, 50, { ...more, opacity: more ? 0 : 1 }),
    new Group([box(100, 60, 70, 70, { ...more, clipPath: box(0, 0, 40, 100, CENTRED) })]),
  ];
  const clipPath = () => box(0, 0, 400, 80, CENTRED);
  const outline = sharp([new Group(parts(), { clipPath: clipPath() })]);
  const glass = new BlurGroup(parts({ fill: '' }), { backdropRadius: 8, clipPath: clipPath() });
  assertLevels(rendered(stageOf([photo(), glass])), exactGlass(onPhoto, outline), LEVELS);
  assert.deepEqual([glass.item(0).fill, glass.item(0).opacity], ['', 0]);
});

test('the content and its shadow lie on the glass, which fades with the group', () => {
  assertLevels(
    rendered(stageOf([photo(), pane({ opacity: 0.5 })])),
    exactGlass(onPhoto, outlineOf(), 8, {}, 0.5),
    LEVELS,
  );
  const shadow = () => new Shadow({ color: '#0008', offsetX: 9, offsetY: 9 });
  const tinted = new BlurGroup([shape({ fill: '#f804' })], { backdropRadius: 8, shadow: shadow() });
  const under = new FabricImage(canvasOf(rendered(stageOf([photo(), pane()]))), TOP_LEFT);
  assertClose(
    rendered(stageOf([photo(), tinted])),
    sharp([under, new Group([shape({ fill: '#f804' })], { shadow: shadow() })]),
  );
});

test(
  "the canvas's background counts, beyond its edge too, and nothing sharp shows through a translucent one",
  () => {
    const bars = () =>
      [0, 1, 2, 3, 4, 5, 6, 7, 8].map((n) => box(24 * n - 20, -60, 9, 280, { fill: 'navy' }));
    const place = { ...CENTRED, left: 20, top: 30 };
    for (const backgroundColor of ['', '#fc08', 'white']) {
      const exact = exactGlass(bars, outlineOf(place), 8, { backgroundColor });
      assertLevels(
        rendered(stageOf([...bars(), pane(place)], { backgroundColor })),
        exact,
        LEVELS,
        backgroundColor,
      );
    }
    assertLevels(
      rendered(stageOf([pane(place)], { backgroundImage: photo() })),
      exactGlass(onPhoto, outlineOf(place)),
      LEVELS,
    );
    const colorStops = ['red', 'blue'].map((color, offset) => ({ color, offset }));
    const backgroundColor = new Gradient({ coords: { x1: -100, x2: 300 }, colorStops });
    assertClose(
      rendered(stageOf([pane(place)], { backgroundColor })),
      sharp([], { backgroundColor }),
      3,
    );
  },
  { long: true },
);

const HOLDERS = {
  'cached groups': (objects) => new Group([new Group(objects)]),
  'a clipped group': (objects) => new Group(objects, { clipPath: box(0, 0, 900, 900, CENTRED) }),
};

for (const [name, hold] of Object.entries(HOLDERS)) {
  test(`inside ${name}, glass blurs its siblings and follows what moves outside`, () => {
    const mover = () => box(0, 60, 40, 40, { fill: 'white' });
    const sibling = () => box(40, 30, 30, 30);
    const moved = mover();
    const canvas = stageOf([
      photo(),
      moved,
      hold([sibling(), pane()]),
      box(0, 0, 9, 9, { opacity: 0 }),
    ]);
    for (const left of [0, 80]) {
      moved.set({ left }).setCoords();
      const exact = exactGlass(() => [photo(), mover().set({ left }), sibling()], outlineOf());
      assertLevels(rendered(canvas), exact, LEVELS, `${left}`);
    }
  });
}

test(
  'selected with others, glass looks the same and moves with the selection',
  () => {
    for (const preserveObjectStacking of [false, true]) {
      const glass = pane();
      const other = box(40, 30, 30, 30);
      const canvas = stageOf([photo(), other, glass], { preserveObjectStacking });
      const selection = new ActiveSelection([other, glass], { canvas });
      canvas.setActiveObject(selection);
      selection.set({ left: selection.left - 45 }).setCoords();
      const exact = exactGlass(
        () => [photo(), box(-5, 30, 30, 30)],
        outlineOf({ ...CENTRED, left: 55, top: 80 }),
      );
      assertLevels(read(canvas.toCanvasElement()), exact, LEVELS);
      canvas.skipControlsDrawing = true;
      assertLevels(rendered(canvas), exact, LEVELS);
    }
  },
  { long: true },
);

test('glass over glass blurs twice, and a crop or a pan changes no pixel', () => {
  const second = { ...CENTRED, left: 140, top: 100, backdropRadius: 6 };
  const canvas = stageOf([
    photo(),
    box(30, 30, 50, 50, { shadow: new Shadow('4px 4px 3px red') }),
    pane(),
    pane(second),
  ]);
  const whole = rendered(canvas);
  const first = new StaticCanvas(undefined, {
    width: 320,
    height: 280,
    viewportTransform: [1, 0, 0, 1, 60, 60],
    enableRetinaScaling: false,
  });
  first.add(photo(), box(30, 30, 50, 50, { shadow: new Shadow('4px 4px 3px red') }), pane());
  const once = rendered(first);
  assertLevels(whole, within(outlineOf(second), exactBlur(once, 6), exactBlur(once, 0)), LEVELS);
  for (const [left, top] of [
    [95, 70],
    [57, 43],
    [140, 110],
  ]) {
    const part = crop(whole, left, top, 40, 30);
    assertClose(read(canvas.toCanvasElement(1, { left, top, width: 40, height: 30 })), part);
    canvas.absolutePan({ x: left, y: top });
    assertClose(crop(rendered(canvas), 0, 0, 40, 30), part);
    canvas.absolutePan({ x: 0, y: 0 });
  }
});

test('at any zoom the radius is in the units of the group, and no canvas outgrows the screen by much', () => {
  const halves = [box(-500, -500, 600, 1000), box(100, -500, 600, 1000, { fill: 'white' })];
  // Fabric caps its caches, and enlarged ones leave a translucent seam between the halves.
  for (const half of halves) half.objectCaching = false;
  const canvas = stageOf([...halves, pane()]);
  const { getImageData } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.getImageData = function (x, y, width, height) {
    assert.isBelow(Math.max(width - WIDTH, height - HEIGHT), 460);
    return getImageData.call(this, x, y, width, height);
  };
  for (const zoom of [1, 5, 32]) {
    // One σ to the right of the step, a Gaussian has risen to 84%.
    canvas.setViewportTransform([zoom, 0, 0, zoom, 100.5 - 108 * zoom, 80 - 80 * zoom]);
    assert.closeTo(
      pixelAt(rendered(canvas), 100, 80)[0],
      0.8413 * 255,
      BOUNDS.fast,
      `zoom ${zoom}`,
    );
  }
});

test('over a BlurImage, glass takes its previews on screen and its full result in an export', async () => {
  const filter = new GaussianBlur({ radius: 0 });
  const image = new BlurImage(await imgOf(stripes(1200, 960)), {
    ...TOP_LEFT,
    scaleX: 0.25,
    scaleY: 0.25,
    filters: [filter],
  });
  const canvas = stageOf([image, pane({ ...CENTRED, left: 180, top: 80 })]);
  await whenSettled(canvas);
  const frames = recordFrames(canvas, () => image._filteredEl);
  canvas.requestRenderAll = () => canvas.renderAll();
  filter.radius = 20;
  await applyFiltersAsync(image);
  assert.deepEqual(frames.map(Boolean), [false, true]);
  filter.radius = 0;
  image.filters.push(new GaussianBlur({ radius: 2000, edge: 'transparent' }));
  assert.isBelow(pixelAt(read(canvas.toCanvasElement()), 180, 80)[3], 30);
});

test('an object that the application draws by itself blurs what is on that canvas', () => {
  const context = canvasOf(stripes(WIDTH, HEIGHT)).getContext('2d');
  pane().render(context);
  assert.isBelow(contrastOf(crop(read(context.canvas), 50, 40, 100, 80)), 5);
});

test('over a picture from another origin, glass is opaque and says why', async ({
  logged,
  otherOrigin,
}) => {
  const foreign = new FabricImage(
    await loadImg(`${otherOrigin}/fabric7/e2e/fixtures/fast-in-node.png`),
    TOP_LEFT,
  );
  const canvas = stageOf([
    photo(),
    foreign,
    new BlurGroup([new Circle({ ...TOP_LEFT, radius: 60, fill: '' })], { backdropRadius: 8 }),
  ]);
  // The screen cannot be read now, so this looks at what is drawn on it last but one.
  const screen = canvas.getContext();
  const drawn = [];
  screen.drawImage = (picture, ...place) => {
    drawn.push(picture);
    CanvasRenderingContext2D.prototype.drawImage.call(screen, picture, ...place);
  };
  const glass = () => (canvas.renderAll(), crop(read(drawn.at(-2)), 40, 40, 40, 40));
  for (let frame = 0; frame < 2; frame++)
    assertClose(glass(), flat(40, 40, [128, 128, 128, 255]), 0);
  assert.lengthOf(logged.errors, 1);
  assert.match(logged.errors.pop(), /BlurGroup.*crossOrigin/);
  canvas.remove(foreign);
  assert.isAbove(difference(glass(), flat(40, 40, [128, 128, 128, 255])).mean, 5);
});

/** Fine stripes and hard edges, which show most when pixels are averaged. */
const harsh = (width, height) =>
  paint(width, height, (x, y) => {
    const period = 3.9 + y / 900;
    const stripe = x % period < period / 2 ? 255 : 0;
    return [stripe, (x + y) & 128 ? 255 : 0, x < 3 || x >= width - 3 || y & 64 ? 255 : 0, 255];
  });

test('under a large radius, fast glass is made on fewer pixels, and is as true and as steady', () => {
  for (const [width, height, backdropRadius] of [
    [640, 400, 40],
    [641, 399, 41],
    [640, 400, 21],
  ]) {
    const canvas = createStage(width, height);
    const glass = new BlurGroup([box(0, 0, 700, 260, { fill: '' })], { backdropRadius });
    canvas.add(new FabricImage(canvasOf(harsh(width, height)), TOP_LEFT), glass.set(TOP_LEFT));
    const inside = (pixels) => crop(pixels, 4, 4, width - 4, 250);
    const count = countPixels();
    const first = inside(rendered(canvas));
    if (width % 4 === 0) assert.isBelow(count.written, (width * height) / 2);
    for (const shift of [0.3, 0.6, 1, 2.5]) {
      glass.set({ left: shift, top: shift }).setCoords();
      assertClose(inside(rendered(canvas)), first, width % 4 ? 1 : 0, `moved by ${shift}`);
    }
    glass.set({ left: 0, top: 0, quality: 'precise' }).setCoords();
    assertClose(first, inside(rendered(canvas)), 3, `${width} at radius ${backdropRadius}`);
  }
});

test('glass that is dragged by whole pixels over a still scene is as if it were new', () => {
  const picture = canvasOf(harsh(640, 400));
  function sceneWith(left) {
    const glass = new BlurGroup([box(0, 0, 200, 150, { fill: '' })], { backdropRadius: 24 });
    const canvas = createStage(640, 400);
    canvas.add(new FabricImage(picture, TOP_LEFT), glass.set({ ...TOP_LEFT, left, top: 120 }));
    return { canvas, glass };
  }
  const { canvas, glass } = sceneWith(200);
  for (let left = 200; left < 208; left++) {
    glass.set({ left }).setCoords();
    assertClose(rendered(canvas), rendered(sceneWith(left).canvas), 0, `at ${left}`);
  }
});

test("what an object erases beyond the canvas's edge does not come back in glass", () => {
  const canvas = createStage(640, 480);
  canvas.add(
    box(-300, -300, 1300, 1100, { fill: 'red' }),
    box(30, 30, 300, 300, { fill: 'black', globalCompositeOperation: 'destination-in' }),
    new BlurGroup([box(0, 0, 200, 200, { fill: '' })], { backdropRadius: 12 }),
  );
  assert.isBelow(pixelAt(rendered(canvas), 1, 100)[3], 6);
});

test(
  'under any transform, no canvas of a group with a focus outgrows the screen by much',
  () => {
    const focus = { type: 'ellipse', x: 100, y: 60, width: 100, height: 80, falloff: 60 };
    let largest = 0;
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (...options) {
      largest = Math.max(largest, this.width * this.height);
      return getContext.apply(this, options);
    };
    const canvas = createStage(1000, 750);
    canvas.add(new FabricImage(canvasOf(stripes(1000, 750)), TOP_LEFT));
    for (const radii of [{ backdropRadius: 20 }, { blurRadius: 20 }]) {
      for (const transform of [
        { skewX: 85 },
        { skewX: 89.9, skewY: 40 },
        { angle: 45, scaleY: 0.003 },
        { angle: 10, scaleX: 0.0001, scaleY: 9 },
      ]) {
        const group = new BlurGroup([box(0, 0, 300, 200, { fill: '#fff3' })], { ...radii, focus });
        canvas.add(group.set({ ...CENTRED, left: 500, top: 375, ...transform }));
        const pixels = rendered(canvas);
        assert.isBelow(largest, 8 * 1000 * 750, JSON.stringify(transform));
        if (transform.skewX === 85 && radii.backdropRadius)
          assert.isBelow(contrastOf(crop(pixels, 265, 365, 24, 2), 0), 20);
        canvas.remove(group);
      }
    }
  },
  { long: true },
);
