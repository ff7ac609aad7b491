// A group that cannot be blurred, or loaded, uncovers nothing, and its exports say so.
import { assert } from 'chai';
import { FabricImage, Group, version } from 'fabric';
import { BlurGroup } from 'fabric-gaussian-blur';
import { crop, flat } from '../../../src/testing/pictures.js';
import { FROM_FABRIC_6, testWith } from '../../support/cases.js';
import {
  box,
  CENTRED,
  drawnSvg,
  HEIGHT,
  pane,
  shape,
  stageOf,
  WIDTH,
} from '../../support/groups.js';
import { assertClose, assertSame, canvasOf, contrastOf, stripes } from '../../support/pixels.js';
import { rendered, TOP_LEFT } from '../../support/scene.js';

const test = testWith(FROM_FABRIC_6);

const striped = (props) =>
  new FabricImage(canvasOf(stripes(WIDTH, HEIGHT)), { ...TOP_LEFT, ...props });
const inPane = (pixels) => crop(pixels, 52, 42, 96, 76);
const GREY = flat(96, 76, [128, 128, 128, 255]);

test('a saved pane with an invalid setting loads grey, saves as it was, and can be mended', async ({
  logged,
}) => {
  const good = stageOf([striped(), pane()]);
  for (const [name, value] of [
    ['backdropRadius', -1],
    ['backdropRadius', null],
    ['quality', 'best'],
    ['focus', { type: 'band' }],
  ]) {
    const saved = good.toObject();
    saved.objects[1][name] = value;
    const canvas = await stageOf([]).loadFromJSON(saved);
    assertClose(inPane(rendered(canvas)), GREY, 0, name);
    assert.include(logged.errors.splice(0).join(), name);
    assert.throws(() => canvas.toDataURL(), name);
    assert.throws(() => canvas.toSVG(), name);
    assert.deepEqual(canvas.toObject().objects[1][name], value);
    canvas.item(1)[name] = good.item(1)[name];
    assertSame(rendered(canvas), rendered(good));
  }
});

test("a slider's text in a pane's focus is a number, on screen and when saved", async () => {
  const focus = { type: 'band', x: 0, y: 0, width: 9, height: 9, falloff: 20 };
  const canvas = stageOf([striped(), pane({ focus })]);
  const expected = rendered(stageOf([striped(), pane({ focus: { ...focus, y: 70 } })]));
  canvas.item(1).focus.y = '70';
  assertSame(rendered(canvas), expected);
  assert.strictEqual(canvas.item(1).toObject().focus.y, 70);
  assertSame(rendered(await canvas.loadFromJSON(JSON.stringify(canvas))), expected);
});

test('a pane whose child fails to load still hides, or the scene is refused', async ({
  logged,
}) => {
  const tint = new FabricImage(canvasOf(flat(100, 80, [255, 255, 255, 9])), {
    ...TOP_LEFT,
    left: 50,
    top: 40,
  });
  const saved = stageOf([striped(), new BlurGroup([tint], { backdropRadius: 8 })]).toObject();
  saved.objects[1].objects[0].src = 'missing.png';
  const canvas = stageOf([]);
  const [{ status }] = await Promise.allSettled([canvas.loadFromJSON(saved)]);
  assert.equal(status, version.startsWith('6') ? 'rejected' : 'fulfilled');
  assert.isBelow(contrastOf(inPane(rendered(canvas)), 0), 12);
  logged.errors.length = 0;
});

test('an export throws what a child of a soft group throws, and leaves the scene as it was', ({
  logged,
}) => {
  const broken = Object.assign(box(60, 50, 5, 5), { _render: () => assert.fail('injected') });
  const soft = new BlurGroup([shape(), broken], { blurRadius: 2 });
  const outer = new Group([soft]);
  const canvas = stageOf([outer]);
  canvas.renderAll();
  logged.errors.length = 0;
  const before = JSON.stringify([canvas, canvas.width, canvas.viewportTransform]);
  for (const root of [canvas, outer, soft])
    for (const multiplier of [1, 2])
      assert.throws(() => root.toDataURL({ multiplier }), /injected/);
  assert.equal(JSON.stringify([canvas, canvas.width, canvas.viewportTransform]), before);
  assert.strictEqual(soft.canvas, canvas);
});

test('in an SVG, nothing sharp shows through glass over a translucent backdrop', async () => {
  const faint = () => striped({ opacity: 0.6 });
  const clipPath = box(0, 0, 60, 900, CENTRED);
  const scenes = {
    'side by side': [[faint(), pane()]],
    'two panes': [[faint(), pane(), pane({ left: 90, top: 60 })]],
    'in one group': [[new Group([faint(), pane()], { angle: 5 })]],
    'in a clipped group': [[faint(), new Group([pane()], { clipPath })]],
    'over a background': [[pane()], { backgroundImage: faint(), backgroundColor: '#0f04' }],
  };
  for (const [name, scene] of Object.entries(scenes)) {
    const canvas = stageOf(...scene);
    const svg = await drawnSvg(canvas.toSVG());
    const screen = rendered(canvas);
    assertClose(crop(svg, 74, 66, 12, 40), crop(screen, 74, 66, 12, 40), 3, name);
    if (name !== 'in one group')
      assertClose(crop(svg, 0, 0, 48, HEIGHT), crop(screen, 0, 0, 48, HEIGHT), 2, name);
    if (name === 'in a clipped group') assert.isAbove(contrastOf(crop(svg, 52, 50, 14, 40)), 100);
  }
  const own = new Group([faint(), pane()]).toSVG();
  const root = `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${WIDTH}" height="${HEIGHT}">`;
  assert.isBelow(contrastOf(inPane(await drawnSvg(`${root}${own}</svg>`)), 0), 12);
});
