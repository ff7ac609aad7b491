// A group's focus, saturation and dither.
import { assert } from 'chai';
import { FabricImage, Group, util } from 'fabric';
import { BlurGroup } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { crop, flat, pixelAt } from '../../../src/testing/pictures.js';
import { FROM_FABRIC_6, testWith } from '../../support/cases.js';
import {
  box,
  CENTRED,
  drawnSvg,
  HEIGHT,
  MARGIN,
  onPhoto,
  pane,
  photo,
  sharp,
  stageOf,
  WIDTH,
} from '../../support/groups.js';
import { assertClose, assertSame, canvasOf, contrastOf, stripes } from '../../support/pixels.js';
import { createStage, exported, rendered, sigmaOfStep, TOP_LEFT } from '../../support/scene.js';

const test = testWith(FROM_FABRIC_6);

const BAND = { type: 'band', x: 0, y: 70, width: 100, height: 40, falloff: 50 };
const SPOT = { type: 'ellipse', x: 10, y: 20, width: 40, height: 20, angle: 30, falloff: 30 };

const inPane = (pixels) => crop(pixels, 50, 40, 100, 80);

/** An image's blur of a scene with a margin, with a focus that is measured from the pane's top left. */
function withFocus(objects, radius, focus) {
  const moved = { ...focus, x: focus.x + 50 + MARGIN.margin, y: focus.y + 40 + MARGIN.margin };
  const all = blur(sharp(objects, MARGIN), { radius, focus: moved });
  return crop(all, MARGIN.margin, MARGIN.margin, WIDTH, HEIGHT);
}

test("a pane's focus is that of an image, on screen, in exports, in SVG and in clones", async () => {
  for (const focus of [BAND, SPOT]) {
    const expected = inPane(withFocus(onPhoto(), 8, focus));
    const canvas = stageOf([photo(), await pane({ focus }).clone()]);
    for (const pixels of [rendered(canvas), exported(canvas), await drawnSvg(canvas.toSVG())])
      assertClose(inPane(pixels), expected, 3, focus.type);
  }
});

test('so is the focus of soft content', async () => {
  const content = () =>
    new FabricImage(canvasOf(stripes(100, 80)), { ...TOP_LEFT, left: 50, top: 40 });
  for (const focus of [BAND, SPOT]) {
    const expected = withFocus([content()], 6, focus);
    const canvas = stageOf([new BlurGroup([content()], { blurRadius: 6, focus })]);
    for (const pixels of [rendered(canvas), exported(canvas), await drawnSvg(canvas.toSVG())])
      assertClose(pixels, expected, 4, focus.type);
  }
});

test("a focus follows the group's transform, and gives the radius that it should", () => {
  const halves = () => [box(-400, -400, 500, 900), box(100, -400, 500, 900, { fill: 'white' })];
  const centred = { ...CENTRED, left: 100, top: 80 };
  // Each is sharp at the top and has half its radius of 8 on the row 80, where it is halfway through its falloff.
  const top = { type: 'band', x: 0, y: -10, width: 100, height: 20, falloff: 60 };
  const spot = { type: 'ellipse', x: -4950, y: -10, width: 10_000, height: 20, falloff: 60 };
  const left = { type: 'band', x: -40, y: 30, width: 100, height: 20, angle: 90, falloff: 60 };
  for (const [props, sigma] of [
    [{ focus: top }, 4],
    [{ focus: { ...top, y: 70 }, flipY: true }, 4],
    [{ focus: top, scaleX: 1.5 }, 6],
    [{ focus: spot, scaleX: 1.5 }, 6],
    [{ focus: left, angle: 90 }, 4],
  ]) {
    const pixels = crop(
      rendered(stageOf([...halves(), pane({ ...centred, ...props })])),
      65,
      0,
      70,
      HEIGHT,
    );
    assert.closeTo(sigmaOfStep(pixels, 80, 35), sigma, 0.3, JSON.stringify(props));
    assert.isBelow(sigmaOfStep(pixels, 44, 35), 0.6, JSON.stringify(props));
  }
});

test('the sharp zone keeps every pixel under a large radius', () => {
  const striped = new FabricImage(canvasOf(stripes(WIDTH, HEIGHT)), TOP_LEFT);
  const pixels = rendered(stageOf([striped, pane({ backdropRadius: 70, focus: BAND })]));
  assertSame(crop(pixels, 50, 112, 100, 6), crop(stripes(WIDTH, HEIGHT), 50, 112, 100, 6));
  assert.isBelow(contrastOf(crop(pixels, 50, 40, 100, 10)), 3);
});

test('a focus and the saturation can be animated, also in a cached group', async () => {
  const soft = (y) =>
    new BlurGroup([box(50, 40, 100, 80)], { blurRadius: 6, focus: { ...BAND, y } });
  const group = soft(70);
  const canvas = stageOf([new Group([group])]);
  canvas.renderAll();
  await new Promise((onComplete) => group.animate({ 'focus.y': 0 }, { duration: 20, onComplete }));
  assertSame(rendered(canvas), rendered(stageOf([new Group([soft(0)])])));
  assert.equal(BAND.y, 70);
  const glass = pane();
  await new Promise((onComplete) =>
    glass.animate({ backdropSaturation: 2 }, { duration: 20, onComplete }),
  );
  assert.equal(glass.backdropSaturation, 2);
});

test('backdropSaturation is CSS saturate(), also without a radius', async () => {
  for (const [backdropSaturation, backdropRadius, colour] of [
    [1.8, 8, [74, 132, 189, 255]],
    [1.8, 0, [74, 132, 189, 255]],
    [0, 8, [123, 123, 123, 255]],
  ]) {
    const canvas = stageOf([pane({ backdropSaturation, backdropRadius, dither: true })], {
      backgroundColor: '#6080a0',
    });
    for (const pixels of [rendered(canvas), exported(canvas), await drawnSvg(canvas.toSVG())])
      assertSame(inPane(pixels), flat(100, 80, colour), `${backdropSaturation}`);
  }
});

test('the three are saved only when they are set, and a bad value is refused by name', async ({
  logged,
}) => {
  const set = { focus: { ...BAND, angle: 0 }, backdropSaturation: 1.5, backdropEdge: 'mirror' };
  assert.doesNotHaveAnyKeys(pane().toObject(), Object.keys(set));
  const [loaded] = await util.enlivenObjects([JSON.parse(JSON.stringify(pane(set)))]);
  for (const [name, value, message] of [
    ['focus', { ...BAND, falloff: -1 }, /focus\.falloff.*-1/],
    ['backdropSaturation', -1, /backdropSaturation.*0.*100.*-1/],
    ['backdropEdge', 'clamp', /backdropEdge.*"scene", "mirror".*"clamp"/],
  ])
    assert.throws(() => loaded.set(name, value), message);
  assert.deepInclude(loaded.toObject(), set);
  loaded.focus.falloff = -3;
  assert.equal(loaded.toObject().focus.falloff, 0, 'after an easing has overshot');
  rendered(stageOf([photo(), loaded]));
  assert.isEmpty(logged.errors);
  loaded.focus.falloff = NaN;
  assertSame(inPane(rendered(stageOf([photo(), loaded]))), flat(100, 80, [128, 128, 128, 255]));
  assert.match(logged.errors.pop(), /focus\.falloff/);
  assert.notProperty(loaded.set({ focus: undefined }).toObject(), 'focus');
});

test('the saved scene of format 4 opens whole', async () => {
  const saved = await (await fetch(new URL('../../fixtures/scene-4.json', import.meta.url))).json();
  const canvas = await createStage(WIDTH, HEIGHT).loadFromJSON(saved);
  const set = { focus: { ...BAND, angle: 0 }, backdropSaturation: 1.8, backdropEdge: 'mirror' };
  assert.deepInclude(canvas.item(1).toObject(), set);
  assert.deepEqual(pixelAt(rendered(canvas), 100, 60), [74, 132, 189, 255]);
});

/** The share of a Gaussian below `z`, by summing its density. */
function normalShare(z) {
  let sum = 0;
  for (let t = -6; t < z; t += 0.001) sum += 0.001 * Math.exp(-0.5 * (t + 0.0005) ** 2);
  return sum / Math.sqrt(2 * Math.PI);
}

test('dither leaves no bands at any radius, in glass and in content', () => {
  for (const radius of [30, 100, 700]) {
    const halves = () => [
      box(96 - 4096, -4096, 4096, 8192, { fill: '#101010', objectCaching: false }),
      box(96, -4096, 4096, 8192, { fill: '#141414', objectCaching: false }),
    ];
    const all = box(0, 0, WIDTH, HEIGHT, { fill: '' });
    const scenes = {
      glass: [...halves(), new BlurGroup([all], { backdropRadius: radius, dither: true })],
      content: [new BlurGroup(halves(), { blurRadius: radius, dither: true })],
    };
    for (const [name, objects] of Object.entries(scenes)) {
      const pixels = rendered(stageOf(objects));
      for (let left = 0; left + 16 <= WIDTH; left += 16) {
        const exact = 16 + 4 * normalShare((left + 8 - 96) / radius);
        for (let top = 0; top < HEIGHT; top += 16) {
          const { data } = crop(pixels, left, top, 16, 16);
          const mean = data.reduce((sum, byte, at) => (at % 4 ? sum : sum + byte), 0) / 256;
          assert.closeTo(mean, exact, 0.15, `${name} at radius ${radius}, ${left}, ${top}`);
        }
      }
    }
  }
});
