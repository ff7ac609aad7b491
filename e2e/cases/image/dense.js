// Previews on a dense screen: coarse where they are blurred, and nowhere else.
import { assert } from 'chai';
import { config } from 'fabric';
import { applyFiltersAsync, whenSettled } from 'fabric-gaussian-blur';
import { busy, crop, paint } from '../../../src/testing/pictures.js';
import { difference } from '../../../src/testing/reference.js';
import { fabricsFor, FROM_FABRIC_6, test } from '../../support/cases.js';
import { countPixels, zoomedScene } from '../../support/lazy.js';
import { assertClose, contrastOf, frame, imgOf, read } from '../../support/pixels.js';
import { KINDS, recordFrames, sceneOf, shown } from '../../support/scene.js';

/** Stripes that a cell of one device pixel keeps, and one of a CSS pixel turns grey. */
const FINE = paint(1600, 1200, (x) => (x & 2 ? [255, 255, 255, 255] : [0, 0, 0, 255]));
const LEFT = { type: 'rect', x: 0, y: 0, width: 701, height: 1200 };
const stroke = (length) => ({
  type: 'stroke',
  points: Array.from({ length }, (_, n) => [350, 40 * n]),
  width: 702,
});

/** Each hides the left of the picture, and leaves its right sharp. */
const ZONES = {
  mask: (turn) => ({ radius: 12 + turn, mask: { shapes: [LEFT] } }),
  isolated: (turn) => ({
    radius: 12 + turn,
    mask: {
      shapes: [{ type: 'rect', x: 701, y: -99, width: 999, height: 1400 }],
      invert: true,
      isolate: true,
    },
  }),
  focus: (turn) => ({
    radius: 12 + turn,
    focus: { type: 'band', x: 0, y: 0, width: 2600, height: 900, angle: 90, falloff: 140 },
  }),
  painted: (turn) => ({
    radius: 12,
    mask: { shapes: [stroke(31), { ...stroke(1 + turn), width: 760 }] },
  }),
};

/** Drags until some previews have been shown. Returns those, and the final picture. */
async function drag(Kind, element, settingsAt) {
  (globalThis.fabric ?? config).devicePixelRatio = 2;
  const stage = { enableRetinaScaling: true };
  const { canvas, image, filter } = await sceneOf(Kind, element, settingsAt(0), {
    scale: 0.25,
    stage,
  });
  await applyFiltersAsync(image);
  const frames = recordFrames(canvas, () => !image._filteredEl && shown(canvas));
  for (let turn = 1; frames.filter(Boolean).length < 3; turn++, await frame()) {
    for (const step of [0, 0.5]) {
      Object.assign(
        filter,
        settingsAt(Math.min(turn, 9)),
        step && { edge: turn % 2 ? 'clamp' : 'mirror' },
      );
      applyFiltersAsync(image);
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
  const previews = frames.filter(Boolean);
  await whenSettled(canvas);
  return { previews, final: shown(canvas) };
}

for (const Kind of KINDS) {
  test(
    `in a drag on a ${Kind.type}, what is sharp keeps all its pixels, and what is hidden stays so`,
    async () => {
      const element = await imgOf(FINE);
      for (const [name, settingsAt] of Object.entries(ZONES)) {
        const { previews, final } = await drag(Kind, element, settingsAt);
        for (const pixels of previews) {
          assert.isBelow(contrastOf(crop(pixels, 0, 0, 350, 600), 0), 20, name);
          assertClose(crop(pixels, 480, 0, 320, 600), crop(final, 480, 0, 320, 600), 0, name);
          assert.isAbove(contrastOf(crop(pixels, 480, 0, 320, 600)), 200, name);
        }
      }
    },
    { ...fabricsFor(Kind), long: Kind === KINDS[0] },
  );
}

test(
  'on a dense screen, nothing jumps when the result replaces its preview',
  async () => {
    const element = await imgOf(busy(1600, 1200, { cell: 57, alpha: true }));
    for (const [name, settingsAt] of Object.entries(ZONES)) {
      const { previews, final } = await drag(KINDS.at(-1), element, () => settingsAt(0));
      assert.isBelow(difference(previews.at(-1), final).mean, 1.5, name);
    }
  },
  { long: true },
);

test(
  'a small export of a lazy image with a huge soft edge costs little, and is right',
  async () => {
    const source = paint(1600, 1200, () => [200, 100, 0, 255]);
    const { canvas } = zoomedScene(await imgOf(source), { radius: 2000, expand: true });
    canvas.setViewportTransform([10, 0, 0, 10, -7800, -5850]);
    const count = countPixels();
    const { data } = read(canvas.toCanvasElement());
    // Of a Gaussian about the middle, so much lies within 0.4 σ and within 0.3 σ.
    assert.closeTo(data[3], 255 * 0.3108 * 0.2358, 2);
    await whenSettled(canvas);
    assert.isBelow(count.read + count.written, 3 * 1600 * 1200);
  },
  FROM_FABRIC_6,
);
