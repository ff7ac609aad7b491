// A BlurGroup's content, and what both of its blurs share.
import { assert } from 'chai';
import { config, FabricText, Group, Shadow } from 'fabric';
import { BlurGroup, whenSettled } from 'fabric-gaussian-blur';
import { reactive } from 'vue';
import { crop, pixelAt } from '../../../src/testing/pictures.js';
import { BOUNDS, difference } from '../../../src/testing/reference.js';
import { FROM_FABRIC_6, testWith } from '../../support/cases.js';
import {
  assertLevels,
  box,
  CENTRED,
  exactBlur,
  HEIGHT,
  photo,
  sharp,
  WIDTH,
  within,
} from '../../support/groups.js';
import { assertClose, loadImg, read } from '../../support/pixels.js';
import { createStage, rendered, shown } from '../../support/scene.js';

const test = testWith(FROM_FABRIC_6);

/** A canvas keeps premultiplied bytes, and is read through straight ones. */
const ROUNDING = 1.5;
const MARGIN = { margin: 60 };

const content = () => [
  box(60, 50, 50, 40, { fill: '#f20', objectCaching: false }),
  box(90, 70, 50, 40, { fill: '#04f9', objectCaching: false }),
];
const plain = (props) => new Group(content(), { objectCaching: false }).set(props);
const blurred = (props) => new BlurGroup(content(), { blurRadius: 4 }).set(props);
const alphaSum = ({ data }) => data.reduce((sum, byte, at) => (at % 4 === 3 ? sum + byte : sum), 0);

function stageOf(...objects) {
  const canvas = createStage(WIDTH, HEIGHT);
  canvas.add(...objects);
  return canvas;
}

test('blurRadius spreads the content beyond its box, keeps total alpha, and moves nothing', () => {
  for (const quality of ['fast', 'precise']) {
    const group = blurred({ quality });
    const pixels = rendered(stageOf(group));
    assertLevels(pixels, exactBlur(sharp([plain()], MARGIN), 4), BOUNDS[quality] + ROUNDING);
    assert.closeTo(alphaSum(pixels) / alphaSum(sharp([plain()])), 1, 0.005);
    assert.deepEqual(group.getBoundingRect(), plain().getBoundingRect());
  }
});

test('blurred content follows turning, flipping, scale, zoom and the edge of the screen', () => {
  const rows = [
    [{ angle: 30 }, 4],
    [{ flipX: true, flipY: true }, 4],
    [{ scaleX: 1.5, scaleY: 0.5 }, [6, 2]],
    [{ scaleX: 1.5, scaleY: 0.5, angle: 90, ...CENTRED, left: 100, top: 80 }, [2, 6]],
    [{ ...CENTRED, left: -44, top: 80.3 }, 4],
    [{ ...CENTRED, left: 60, top: 40 }, 10, 2.5],
  ];
  for (const [props, radius, zoom = 1] of rows) {
    const canvas = stageOf(blurred(props));
    canvas.setZoom(zoom);
    const exact = exactBlur(sharp([plain(props)], { ...MARGIN, zoom }), radius);
    assertLevels(rendered(canvas), exact, BOUNDS.fast + ROUNDING, JSON.stringify(props));
  }
});

test('turned and scaled unevenly, the blur is round in the units of the group', () => {
  const place = { ...CENTRED, left: 100, top: 80, scaleX: 1.5, scaleY: 0.75 };
  const upright = exactBlur(sharp([plain(place)], MARGIN), [6, 3]);
  const pixels = rendered(
    stageOf(blurred({ ...place, angle: Math.atan2(3, 4) * (180 / Math.PI) })),
  );
  // Turning by this angle takes every fifth pixel corner to another, where four pixels meet.
  const atCorner = (get, x, y) =>
    [-1, 0].flatMap((u) => [-1, 0].map((v) => get(x + u, y + v))).reduce((a, b) => a + b) / 4;
  for (let i = -14; i <= 14; i++) {
    for (let j = -7; j <= 7; j++) {
      const ours = atCorner(
        (x, y) => pixelAt(pixels, x, y)[3],
        100 + 4 * i - 3 * j,
        80 + 3 * i + 4 * j,
      );
      const exact = atCorner((x, y) => upright[(y * WIDTH + x) * 4 + 3], 100 + 5 * i, 80 + 5 * j);
      assert.closeTo(ours, exact, BOUNDS.fast + ROUNDING);
    }
  }
});

test('radii scale with the pixel ratio and an export, also past the size that is blurred in full', () => {
  const place = { ...CENTRED, left: 30, top: 20 };
  const exact = exactBlur(sharp([plain(place)], { ...MARGIN, zoom: 2 }), 8);
  config.devicePixelRatio = 2;
  const retina = createStage(WIDTH / 2, HEIGHT / 2, { enableRetinaScaling: true });
  retina.add(blurred(place));
  for (const pixels of [rendered(retina), read(retina.toCanvasElement(2))])
    assertLevels(pixels, exact, BOUNDS.fast + ROUNDING);
  assertLevels(
    rendered(stageOf(blurred({ blurRadius: 70 }))),
    exactBlur(sharp([plain()], { margin: 10 }), 70),
    BOUNDS.fast + ROUNDING,
  );
});

test('a clip path cuts the blurred content, and opacity and shadow apply to all of it', () => {
  const clip = () => box(0, 0, 96, 30, CENTRED);
  const exact = exactBlur(sharp([plain()], MARGIN), 4);
  const outline = sharp([clip().set({ left: 100, top: 80, objectCaching: false })]);
  const clipped = rendered(stageOf(blurred({ clipPath: clip(), opacity: 0.5 })));
  assertLevels(
    clipped,
    within(
      outline,
      exact,
      exact.map(() => 0),
      0.5,
    ),
    BOUNDS.fast + ROUNDING,
    'clip',
  );

  const shadow = new Shadow({ color: 'black', offsetX: 200, blur: 0 });
  const canvas = stageOf(blurred({ shadow }));
  canvas.absolutePan({ x: 200, y: 0 });
  canvas.skipOffscreen = false;
  assertLevels(
    rendered(canvas),
    exact.map((value, at) => (at % 4 === 3 ? value : 0)),
    BOUNDS.fast + ROUNDING,
    'shadow',
  );
});

test('in cached groups and in exports the soft edge is whole, and an assignment is enough', () => {
  const group = blurred({ blurRadius: 0 });
  const outer = new Group([new Group([group])]);
  const canvas = stageOf(outer);
  canvas.renderAll();
  group.blurRadius = 4;
  const exact = exactBlur(sharp([plain()], MARGIN), 4);
  for (const pixels of [rendered(canvas), read(canvas.toCanvasElement())])
    assertLevels(pixels, exact, BOUNDS.fast + ROUNDING);
  for (const root of [group, outer])
    assertClose(read(root.toCanvasElement()), crop(shown(canvas), 48, 38, 104, 84), 2);
});

test('content and glass are blurred again only when something has changed', () => {
  const group = blurred();
  const under = box(0, 0, 30, 30);
  const canvas = stageOf(
    photo(),
    under,
    group,
    new BlurGroup([box(20, 20, 60, 60)], { backdropRadius: 3 }),
  );
  canvas.renderAll();
  const { putImageData } = CanvasRenderingContext2D.prototype;
  let blurs = 0;
  CanvasRenderingContext2D.prototype.putImageData = function (...args) {
    blurs++;
    putImageData.apply(this, args);
  };
  const blursAfter = (change) => ((blurs = 0), change(), canvas.renderAll(), blurs);
  assert.equal(
    blursAfter(() => undefined),
    0,
  );
  assert.equal(
    blursAfter(() => canvas.relativePan({ x: 3, y: 2 })),
    0,
  );
  assert.equal(
    blursAfter(() => (under.left = 9)),
    1,
  );
  assert.equal(
    blursAfter(() => group.item(0).set('fill', 'green')),
    2,
  );
});

const fullScene = () => [
  photo(),
  new BlurGroup([new FabricText('<a&b>', { fontSize: 40, ...CENTRED, left: 100, top: 30 })], {
    blurRadius: 2,
  }),
  blurred({ angle: 20, opacity: 0.8 }),
  new Group([
    new BlurGroup([box(20, 70, 90, 70, { fill: '#fff3', rx: 16 })], {
      backdropRadius: 7,
      angle: 10,
      quality: 'precise',
    }),
  ]),
];

test('a BlurGroup survives JSON and clone, and works through a proxy', async () => {
  const canvas = stageOf(...fullScene());
  const expected = rendered(canvas);
  assertClose(
    rendered(await createStage(WIDTH, HEIGHT).loadFromJSON(JSON.stringify(canvas))),
    expected,
    2,
  );
  const clones = await Promise.all(canvas.getObjects().map((object) => reactive(object).clone()));
  assert.include(clones[3].item(0), { backdropRadius: 7, blurRadius: 0, quality: 'precise' });
  const proxied = reactive(createStage(WIDTH, HEIGHT));
  proxied.add(...clones.map((each) => reactive(each)));
  assertClose(rendered(proxied), expected, 2);
});

test('toSVG looks the same in a browser', async () => {
  const canvas = stageOf(...fullScene());
  // WebKit blends overlapping translucent shapes in linear light under any SVG filter.
  if (navigator.vendor.startsWith('Apple')) canvas.item(2).item(1).set({ fill: '#04f' });
  const svg = await loadImg(
    URL.createObjectURL(new Blob([canvas.toSVG()], { type: 'image/svg+xml' })),
  );
  const { mean, max } = difference(read(svg), rendered(canvas));
  assert.isBelow(mean, 1);
  assert.isBelow(max, 40);
});

test('invalid settings get the usual errors, and the last ones stay', () => {
  const group = blurred({ backdropRadius: '2.5' });
  assert.throws(
    () => new BlurGroup([], { blurRadius: -1 }),
    RangeError,
    /blurRadius.*0 to 2000.*-1/,
  );
  assert.throws(() => group.set({ backdropRadius: NaN }), RangeError, /backdropRadius.*NaN/);
  assert.throws(() => (group.blurRadius = '4px'), TypeError, /blurRadius.*"4px"/);
  assert.throws(() => (group.quality = 'best'), TypeError, /quality.*"best"/);
  assert.include(group.toObject(), {
    type: 'BlurGroup',
    blurRadius: 4,
    backdropRadius: 2.5,
    quality: 'fast',
  });
});

test('the saved scene of format 2 opens whole, with the pixels that fabric/node gives', async () => {
  const url = (name) => new URL(`../../fixtures/${name}`, import.meta.url).href;
  const saved = await (await fetch(url('scene-2.json'))).json();
  const canvas = await createStage(288, 192).loadFromJSON(saved);
  await whenSettled(canvas);
  assertClose(shown(canvas), read(await loadImg(url('scene-2.png'))), 3);
  const blursOf = ({ objects }) =>
    objects.map(({ type, filters, blurRadius, backdropRadius, quality }) => [
      type,
      filters,
      blurRadius,
      backdropRadius,
      quality,
    ]);
  assert.deepEqual(blursOf(canvas.toObject()), blursOf(saved));
});
