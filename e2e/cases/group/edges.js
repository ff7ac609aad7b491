// Glass at the edge of the canvas, of its clip path, and of its own box.
import { assert } from 'chai';
import { Circle, Group } from 'fabric';
import { BlurGroup } from 'fabric-gaussian-blur';
import { crop, flat, pixelAt, random } from '../../../src/testing/pictures.js';
import { FROM_FABRIC_6, testWith } from '../../support/cases.js';
import {
  box,
  CENTRED,
  HEIGHT,
  onPhoto,
  pane,
  photo,
  sharp,
  stageOf,
  WIDTH,
} from '../../support/groups.js';
import {
  assertClose,
  assertGaussian,
  contrastOf,
  read,
  stripes,
  canvasOf,
} from '../../support/pixels.js';
import { exported, rendered } from '../../support/scene.js';

const test = testWith(FROM_FABRIC_6);

const BLUE = [0x20, 0x60, 0xa0, 255];

const paneOver = (place, options) =>
  new BlurGroup([box(...place, { fill: '' })], { backdropRadius: 20, ...options });

test('a thin line scrolls out under a bar without a flicker', () => {
  const line = box(0, 0, WIDTH, 2);
  const canvas = stageOf([line, paneOver([0, 0, WIDTH, 40])], { backgroundColor: 'white' });
  const levels = [2, 1, 0, -1, -2].map((top) => {
    line.set({ top }).setCoords();
    return pixelAt(rendered(canvas), 100, 5)[0];
  });
  assert.isAtMost(Math.max(...levels) - Math.min(...levels), 15, `${levels}`);
});

function checkMoves(seed) {
  const next = random(seed);
  const pick = (list) => list[Math.floor(next() * list.length)];
  const [axis, side] = pick([
    ['left', WIDTH],
    ['top', HEIGHT],
  ]);
  const inset = pick([0, 0, 20]);
  const thickness = pick([2, 12, 40, 300]);
  const size = axis === 'left' ? [thickness, pick([60, 400])] : [pick([60, 400]), thickness];
  const mover = box(-10, -10, ...size, { objectCaching: false });
  const glass = paneOver([0, 0, WIDTH, HEIGHT]);
  const canvas = stageOf([mover, next() < 0.3 ? new Group([glass], { opacity: 0.99 }) : glass], {
    backgroundColor: 'white',
    clipPath: inset && box(inset, inset, WIDTH - 2 * inset, HEIGHT - 2 * inset),
  });
  // One of its two sides crosses one of the two edges.
  const start = pick([inset, side - inset]) - pick([0, thickness]);
  let last;
  for (let step = -14; step <= 14; step++) {
    mover.set({ [axis]: start + step }).setCoords();
    const pixels = rendered(canvas);
    if (last) assertClose(pixels, last, 15, `with seed ${seed}, at step ${step}`);
    last = pixels;
  }
}

test('a move by a pixel makes a small change, at any edge', () => [1, 2, 3].forEach(checkMoves));

test(
  'so it does in many more scenes',
  () => {
    for (let seed = 4; seed < 40; seed++) checkMoves(seed);
  },
  { long: true },
);

test("the canvas's clip path is an edge, whatever its shape", () => {
  const shapes = {
    upright: (more) => box(30, 20, 140, 120, more),
    rounded: (more) => box(30, 20, 140, 120, { rx: 30, ry: 30, ...more }),
    round: (more) =>
      new Circle({ ...CENTRED, left: 100, top: 80, radius: 65, strokeWidth: 0, ...more }),
  };
  for (const [name, shape] of Object.entries(shapes)) {
    for (const backgroundColor of ['', 'white']) {
      const options = () => ({ clipPath: shape(), backgroundColor });
      const plain = rendered(stageOf([shape({ fill: '#2060a0' })], options()));
      const canvas = stageOf([shape({ fill: '#2060a0' }), paneOver([30, 20, 140, 40])], options());
      for (const pixels of [rendered(canvas), exported(canvas)]) {
        for (let at = 0; at < plain.data.length; at += 4) {
          if (plain.data[at + 3] < 255) continue;
          const errors = BLUE.map((value, n) => Math.abs(pixels.data[at + n] - value));
          assert.isAtMost(
            Math.max(...errors),
            3,
            `${name} on "${backgroundColor}", pixel ${at / 4}`,
          );
        }
      }
    }
  }
});

test('what a before:render handler draws is a part of the backdrop, also in a group', () => {
  const canvas = stageOf([new Group([pane()], { opacity: 0.9 })]);
  const picture = canvasOf(stripes(WIDTH, HEIGHT));
  canvas.on('before:render', ({ ctx }) => ctx.drawImage(picture, 0, 0));
  for (const pixels of [rendered(canvas), exported(canvas)]) {
    const inside = crop(pixels, 52, 42, 96, 76);
    assert.isTrue(inside.data.every((byte, at) => at % 4 < 3 || byte >= 254));
    assert.closeTo(contrastOf(inside), 25, 5);
  }
});

test("backdropEdge 'mirror' blurs only what lies under the box, however that is turned", () => {
  const under = crop(sharp(onPhoto()), 60, 40, 80, 80);
  for (const props of [{}, { angle: 90 }, { flipX: true }]) {
    const glass = paneOver([60, 40, 80, 80], { backdropRadius: 30, backdropEdge: 'mirror' });
    glass.set({ ...CENTRED, left: 100, top: 80, ...props });
    const pixels = crop(rendered(stageOf([photo(), glass])), 60, 40, 80, 80);
    assertGaussian(pixels, under, { radius: 30, edge: 'mirror' }, 1);
  }
  const page = box(0, 0, 90, 70, { ...CENTRED, left: 100, top: 80, angle: 30, fill: '#2060a0' });
  const turned = paneOver([0, 0, 88, 68], { backdropEdge: 'mirror' });
  turned.set({ ...CENTRED, left: 100, top: 80, angle: 30 });
  const pixels = rendered(stageOf([page, turned], { backgroundColor: 'white' }));
  assertClose(crop(pixels, 78, 58, 44, 44), flat(44, 44, BLUE));
});

test("with 'mirror', the export of a page does not depend on the zoom", () => {
  const page = box(0, 0, 120, 90, { fill: '#2060a0' });
  const bar = paneOver([0, 0, 120, 30], { backdropEdge: 'mirror' });
  const canvas = stageOf([page, box(40, 10, 20, 60, { fill: 'gold' }), bar], {
    backgroundColor: 'white',
  });
  const exports = [
    [1, 0],
    [0.5, 30],
    [0.8, 12],
    [3, -50],
  ].map(([zoom, at]) => {
    canvas.setViewportTransform([zoom, 0, 0, zoom, at, at]);
    const part = { left: at, top: at, width: 120 * zoom, height: 90 * zoom };
    return read(canvas.toCanvasElement(1 / zoom, part));
  });
  for (const pixels of exports) assertClose(pixels, exports[0], 2);
  assertClose(crop(exports[0], 118, 0, 2, 2), flat(2, 2, BLUE), 2);
});
