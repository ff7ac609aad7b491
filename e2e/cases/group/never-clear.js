// Scenes in which glass could end up clear, or a soft group sharp.
import { assert } from 'chai';
import {
  ActiveSelection,
  Circle,
  FabricImage,
  FabricText,
  Group,
  Path,
  Polyline,
  Shadow,
} from 'fabric';
import { BlurGroup } from 'fabric-gaussian-blur';
import { crop, flat, paint, pixelAt } from '../../../src/testing/pictures.js';
import { FROM_FABRIC_6, spyOn, testWith } from '../../support/cases.js';
import {
  assertLevels,
  box,
  CENTRED,
  drawnSvg,
  exactGlass,
  HEIGHT,
  LEVELS,
  outlineOf,
  pane,
  photo,
  shape,
  stageOf,
  WIDTH,
} from '../../support/groups.js';
import {
  assertClose,
  assertSame,
  canvasOf,
  contrastOf,
  read,
  stripes,
  collectUntil,
} from '../../support/pixels.js';
import { exported, rendered, TOP_LEFT } from '../../support/scene.js';

const test = testWith(FROM_FABRIC_6);

const striped = () => new FabricImage(canvasOf(stripes(WIDTH, HEIGHT)), TOP_LEFT);
const inPane = (pixels) => crop(pixels, 52, 42, 96, 76);
const assertFrosted = (pixels, what) => assert.isBelow(contrastOf(inPane(pixels), 0), 12, what);
const svgOf = (object) =>
  drawnSvg(
    `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${WIDTH}" height="${HEIGHT}">${object.toSVG()}</svg>`,
  );
const GREY = [128, 128, 128, 255];

test("a picture that ends at the canvas's edge goes on under the glass, in exports too", async () => {
  const blue = [0x20, 0x60, 0xa0, 255];
  for (const [backgroundColor, overhang] of [
    ['', 0],
    ['white', 0],
    ['white', 3],
  ]) {
    const picture = canvasOf(flat(WIDTH + 2 * overhang, HEIGHT + 2 * overhang, blue));
    const backgroundImage = new FabricImage(picture, {
      ...TOP_LEFT,
      left: -overhang,
      top: -overhang,
    });
    const bar = new BlurGroup([box(0, 0, WIDTH, 40, { fill: '' })], { backdropRadius: 20 });
    const canvas = stageOf([bar], { backgroundColor, backgroundImage });
    const exports = [1, 3].map((multiplier) => read(canvas.toCanvasElement(multiplier)));
    exports.push(read(canvas.toCanvasElement(1, { left: 9, top: 9, width: 50, height: 50 })));
    for (const pixels of [rendered(canvas), ...exports, await drawnSvg(canvas.toSVG())])
      assertClose(pixels, flat(pixels.width, pixels.height, blue), 1, backgroundColor);
  }
});

test('in a translucent group without a cache, glass hides its siblings, and the rest is unchanged', () => {
  const shadowed = () => box(5, 5, 20, 20, { fill: 'red', shadow: new Shadow('4px 4px 0 blue') });
  for (const [others, options] of [
    [() => [shadowed()], {}],
    [() => [], { objectCaching: false }],
  ]) {
    const [glazed, plain] = [8, 0].map((backdropRadius) =>
      rendered(
        stageOf([
          new Group([striped(), pane({ backdropRadius }), ...others()], {
            opacity: 0.6,
            ...options,
          }),
        ]),
      ),
    );
    assertFrosted(glazed);
    assert.closeTo(pixelAt(glazed, 100, 80)[3], 0.6 * 255, 2);
    assertSame(crop(glazed, 0, 0, WIDTH, 40), crop(plain, 0, 0, WIDTH, 40));
  }
});

test('over a translucent backdrop, nothing sharp shows inside a clipped, shadowed, soft or blending group', () => {
  const bars = paint(WIDTH, HEIGHT, (x) => [0, 0, 0, x & 4 ? 255 : 0]);
  const holders = [
    { clipPath: box(0, 0, 900, 900, CENTRED) },
    { shadow: new Shadow('0 0 4px red') },
    { globalCompositeOperation: 'multiply' },
    { blurRadius: 0.5 },
  ];
  for (const options of holders) {
    const canvas = stageOf([
      new FabricImage(canvasOf(bars), TOP_LEFT),
      new BlurGroup([pane()], options),
    ]);
    assertFrosted(rendered(canvas), Object.keys(options)[0]);
  }
});

test('the shadow of a group with translucent glass takes nothing away', () => {
  const group = new Group([pane()], { shadow: new Shadow('20px 0 0 black') });
  const pixels = rendered(stageOf([group], { backgroundColor: '#0f08' }));
  const [beside, inShadow] = [10, 160].map((x) => pixelAt(pixels, x, 80));
  assert.isAbove(inShadow[3], beside[3]);
  assert.isAbove(inShadow[1], 50);
});

test('an SVG has glass without a canvas, in an overlay, and at its own scale', async () => {
  assertFrosted(await svgOf(new Group([striped(), pane()])), 'no canvas');
  const clipped = () => new Group([pane()], { clipPath: box(0, 0, 900, 900, CENTRED) });
  for (const overlay of [pane, clipped]) {
    for (const knowsCanvas of [true, false]) {
      const canvas = stageOf([striped()], { overlayImage: overlay() });
      if (knowsCanvas) canvas.overlayImage.set({ canvas });
      assertFrosted(rendered(canvas), 'an overlay on screen');
      assertFrosted(await drawnSvg(canvas.toSVG()), 'an overlay');
    }
  }
  const canvas = stageOf([striped(), pane()], { svgViewportTransformation: false });
  const expected = rendered(canvas);
  canvas.setZoom(0.1);
  assertClose(await drawnSvg(canvas.toSVG()), expected, 2, 'at zoom 0.1');
});

test('an overlay that ignores the viewport has its glass in its own place', () => {
  const canvas = stageOf([photo()], { overlayImage: pane(), overlayVpt: false });
  canvas.overlayImage.set({ canvas });
  canvas.absolutePan({ x: 30, y: 20 });
  const moved = () => [photo().set({ left: -190, top: -180 })];
  assertLevels(rendered(canvas), exactGlass(moved, outlineOf()), LEVELS);
});

test('the glass follows a child that grows after the layout', () => {
  const glass = new BlurGroup([box(50, 40, 20, 80, { fill: '#f001' })], { backdropRadius: 8 });
  const canvas = stageOf([striped(), glass]);
  canvas.renderAll();
  glass.item(0).set({ width: 100 });
  assertFrosted(rendered(canvas));
});

test('glass that cannot be made is opaque grey, and the cause is logged', async ({ logged }) => {
  const broken = () => Object.assign(box(60, 50, 5, 5), { _render: () => assert.fail('injected') });
  const scenes = [
    new BlurGroup([pane(), broken()], { blurRadius: 2 }),
    new BlurGroup([shape(), broken()], { blurRadius: 2, backdropRadius: 8 }),
  ];
  for (const group of scenes) {
    assertClose(inPane(rendered(stageOf([striped(), group]))), flat(96, 76, GREY), 0);
    assert.match(logged.errors.splice(0).join(), /BlurGroup.*injected/);
  }
  assert.throws(() => pane().toSVG(), /Give it its canvas/);
});

test('what is selected in a soft group stays soft', () => {
  for (const count of [1, 2]) {
    const children = [box(50, 40, 40, 80), box(110, 40, 40, 80)];
    const group = new BlurGroup(children, {
      blurRadius: 5,
      interactive: true,
      subTargetCheck: true,
    });
    const canvas = stageOf([group], { preserveObjectStacking: false });
    canvas.skipControlsDrawing = true;
    const expected = rendered(canvas);
    canvas.setActiveObject(count === 1 ? children[0] : new ActiveSelection(children, { canvas }));
    for (const pixels of [rendered(canvas), exported(canvas)])
      assertClose(pixels, expected, 1, `${count}`);
    assert.isFalse(canvas.preserveObjectStacking);
  }
});

test('what is selected under glass stays under it, and what is beside it comes to the front', () => {
  const objects = [box(50, 40, 40, 80), box(110, 40, 40, 80)];
  const glass = new BlurGroup([box(30, 20, 140, 120).set({ fill: '' })], { backdropRadius: 5 });
  const over = ['red', 'blue'].map((fill) => box(0, 0, 10, 10).set({ fill }));
  const canvas = stageOf([...objects, ...over, glass], { preserveObjectStacking: false });
  canvas.skipControlsDrawing = true;
  const expected = rendered(canvas);
  for (const count of [1, 2]) {
    canvas.setActiveObject(count === 1 ? objects[0] : new ActiveSelection(objects, { canvas }));
    for (const pixels of [rendered(canvas), exported(canvas)])
      assertClose(pixels, expected, 1, `${count}`);
  }
  canvas.setActiveObject(over[0]);
  assert.deepEqual([...rendered(canvas).data.slice(0, 3)], [255, 0, 0]);
});

test('an open line frosts its stroke alone, and a closed one all that it encloses', () => {
  const style = { fill: null, stroke: '#0000', strokeWidth: 20 };
  const points = [
    [40, 140],
    [40, 20],
    [160, 20],
    [160, 140],
  ];
  const path = `M${points.join('L')}`;
  const lines = [
    [new Path(path, style), false],
    [
      new Polyline(
        points.map(([x, y]) => ({ x, y })),
        style,
      ),
      false,
    ],
    [new Path(`${path}Z`, style), true],
    [new Path(path, { ...style, fill: '#fff1' }), true],
  ];
  for (const [line, encloses] of lines) {
    const pixels = rendered(stageOf([striped(), new BlurGroup([line], { backdropRadius: 8 })]));
    assert.isBelow(contrastOf(crop(pixels, 60, 14, 80, 12)), 12);
    assert.equal(contrastOf(crop(pixels, 70, 60, 60, 40)) < 12, encloses);
  }
});

test('a child that erases makes a hole in its own pane, and in nothing outside its group', () => {
  const eraser = () => box(80, 60, 40, 40, { globalCompositeOperation: 'destination-out' });
  const holed = rendered(
    stageOf([
      striped(),
      new BlurGroup([shape({ fill: '#fff3' }), eraser()], { backdropRadius: 8 }),
    ]),
  );
  assertSame(crop(holed, 80, 60, 40, 40), crop(stripes(WIDTH, HEIGHT), 80, 60, 40, 40));
  assert.isBelow(contrastOf(crop(holed, 52, 42, 96, 16)), 12);

  const beside = new BlurGroup([box(5, 5, 20, 20, { fill: '' })], { backdropRadius: 3 });
  const group = new Group([shape({ fill: 'red' }), eraser(), beside]);
  assert.deepEqual(
    pixelAt(rendered(stageOf([group], { backgroundColor: 'blue' })), 100, 80),
    [0, 0, 255, 255],
  );
});

test('a clear pane is hit within its outline', () => {
  const glass = new BlurGroup([new Circle({ ...TOP_LEFT, radius: 50, fill: '' })], {
    backdropRadius: 8,
  });
  const canvas = stageOf([glass], { perPixelTargetFind: true });
  const before = rendered(canvas);
  assert.deepEqual(
    [50, 5].map((at) => canvas.isTargetTransparent(glass, at, at)),
    [false, true],
  );
  assertSame(rendered(canvas), before);
});

test('an SVG reads back once for each pane', () => {
  const panes = Array.from({ length: 20 }, (_, n) => pane({ left: 60 + n, top: 50 + n }));
  const canvas = stageOf([photo(), ...panes]);
  canvas.renderAll();
  const reads = spyOn(CanvasRenderingContext2D.prototype, 'getImageData');
  canvas.toSVG();
  assert.equal(reads.calls, panes.length);
});

test(
  'nothing of an export stays held',
  async () => {
    const canvas = stageOf([photo(), pane(), new BlurGroup([shape()], { blurRadius: 4 })]);
    canvas.renderAll();
    const made = [];
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (type, options) {
      if (options?.willReadFrequently) made.push(new WeakRef(this));
      return getContext.call(this, type, options);
    };
    canvas.toDataURL({ multiplier: 4 });
    canvas.toSVG();
    assert.isAbove(made.length, 3);
    await collectUntil(() => made.every((each) => !each.deref()), 'they are collected');
    assert.lengthOf(canvas.getObjects(), 3);
  },
  { chromiumOnly: true },
);

test('a translucent picture, or the translucent background of text, makes full glass', () => {
  const tint = '#fff3';
  const text = (more) => new FabricText(' '.repeat(9), { ...TOP_LEFT, fontSize: 140, ...more });
  const marked = Array.from({ length: 9 }, () => ({ textBackgroundColor: tint }));
  for (const content of [
    new FabricImage(canvasOf(flat(WIDTH, HEIGHT, [255, 255, 255, 1])), TOP_LEFT),
    new FabricImage(canvasOf(flat(WIDTH, HEIGHT, [255, 255, 255, 51])), TOP_LEFT),
    text({ textBackgroundColor: tint }),
    text({ styles: { 0: { ...marked } } }),
  ])
    assertFrosted(rendered(stageOf([striped(), new BlurGroup([content], { backdropRadius: 8 })])));
});

test('a picture has no glass where it is wholly transparent', () => {
  const half = paint(WIDTH, HEIGHT, (_, y) => [255, 255, 255, y < 20 ? 0 : 51]);
  const glass = new BlurGroup([new FabricImage(canvasOf(half), TOP_LEFT)], { backdropRadius: 8 });
  const pixels = rendered(stageOf([striped(), glass]));
  assertFrosted(pixels);
  assertSame(crop(pixels, 0, 0, WIDTH, 19), stripes(WIDTH, 19));
});

test("a group's own SVG has fine glass, however far the screen is zoomed out", async () => {
  const group = new Group([striped(), pane()]);
  stageOf([group]).setZoom(0.1);
  const [, width] = /<image transform="[^"]*" width="(\d+)"/.exec(group.toSVG());
  assert.isAtLeast(Number(width), 100);
  assertFrosted(await svgOf(group));
});
