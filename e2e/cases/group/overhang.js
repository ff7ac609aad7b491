// All that a child paints is blurred or glazed, also beyond its box.
import { assert } from 'chai';
import { FabricImage, FabricObject, FabricText, Group, Path, Polyline, Triangle } from 'fabric';
import { BlurGroup, BlurImage } from 'fabric-gaussian-blur';
import { flat, random } from '../../../src/testing/pictures.js';
import { FROM_FABRIC_6, testWith } from '../../support/cases.js';
import {
  assertLevels,
  CENTRED,
  exactBlur,
  exactGlass,
  LEVELS,
  onPhoto,
  photo,
  sharp,
  stageOf,
} from '../../support/groups.js';
import { assertSame, canvasOf } from '../../support/pixels.js';
import { exported, rendered, TOP_LEFT } from '../../support/scene.js';

const test = testWith(FROM_FABRIC_6);

/** It paints with a colour of its own, far outside its box. */
class Flag extends FabricObject {
  _render(context) {
    context.fillStyle = this.colour;
    context.fillRect(-40, -30, 80, 20);
  }
}

/** Returns a function that makes one object again and again, in any colour. */
function leafOfSeed(seed) {
  const next = random(seed);
  const pick = (list) => list[Math.floor(next() * list.length)];
  const place = {
    ...CENTRED,
    left: 100,
    top: 90,
    angle: pick([0, 0, 90, 25]),
    objectCaching: false,
  };
  const line = {
    strokeWidth: pick([6, 14]),
    strokeLineJoin: pick(['miter', 'miter', 'round']),
    strokeMiterLimit: pick([4, 10]),
    strokeLineCap: pick(['butt', 'square']),
    strokeUniform: next() < 0.3,
    scaleX: pick([1, 0.5]),
  };
  const points = [
    { x: 0, y: 40 },
    { x: 12, y: 0 },
    { x: 24, y: 40 },
  ];
  const text = { fontSize: 70, fontStyle: 'italic', fontFamily: 'serif' };
  return [
    (stroke) => new Triangle({ ...place, ...line, width: 30, height: 60, stroke, fill: stroke }),
    (stroke) => new Polyline(points, { ...place, ...line, stroke, fill: '' }),
    (stroke) => new Path('M0 0L50 12L0 24', { ...place, ...line, stroke, fill: '' }),
    (fill) => new FabricText('fjf', { ...place, ...text, fill }),
    (colour) => new Flag({ ...place, angle: 0, width: 10, height: 10, strokeWidth: 0, colour }),
  ][seed % 5];
}

/** Engines antialias a slanted rim differently on another canvas. */
const RIM_LEVELS = 40;

function checkSeeds(from, to) {
  for (let seed = from; seed < to; seed++) {
    const leaf = leafOfSeed(seed);
    const exact = exactBlur(sharp([leaf('red')], { margin: 20, inMemory: true }), 3);
    const soft = () => new BlurGroup([leaf('red')], { blurRadius: 3 });
    assertLevels(rendered(stageOf([soft()])), exact, LEVELS + 2, `Seed ${seed}, soft`);
    assertLevels(exported(stageOf([new Group([soft()])])), exact, 12, `Seed ${seed}, cached`);
    const pane = new BlurGroup([leaf('#ffffff01')], { backdropRadius: 8 });
    const glass = exactGlass(onPhoto, sharp([leaf('black')], { inMemory: true }));
    assertLevels(rendered(stageOf([photo(), pane])), glass, RIM_LEVELS, `Seed ${seed}, glass`);
  }
}

test('mitres, letters and custom objects are blurred and glazed whole', () => checkSeeds(0, 5));

test('so are they with other joins, caps and transforms', () => checkSeeds(5, 30), { long: true });

test("a soft group's own export holds its mitre", () => {
  const triangle = new Triangle({ width: 80, height: 120, strokeWidth: 20, stroke: 'black' });
  const picture = new BlurGroup([triangle], { blurRadius: 4 }).toCanvasElement();
  const { data } = picture.getContext('2d').getImageData(0, 0, picture.width, 1);
  assert.isBelow(Math.max(...data), 2);
});

test('a BlurImage does not change how its neighbours in a group are drawn', () => {
  const [plain, ours] = [FabricImage, BlurImage].map((Kind) => {
    const text = { ...TOP_LEFT, left: 50, top: 20, fontSize: 100, fontStyle: 'italic' };
    const image = new Kind(canvasOf(flat(20, 20, [0, 0, 255, 255])), { left: 80, top: 60 });
    return stageOf([new Group([image, new FabricText('fjf', { ...text, fontFamily: 'serif' })])]);
  });
  assertSame(exported(ours), exported(plain), 'in an export');
  assertSame(rendered(ours), rendered(plain), 'on screen');
});
