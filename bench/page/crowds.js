// Scenes whose cost must follow what they hold, each at a usual size and at ten times that.
import { Group } from 'fabric';
import { box } from '../../e2e/support/groups.js';
import { canvasOf, imgOf } from '../../e2e/support/pixels.js';
import { createStage, TOP_LEFT } from '../../e2e/support/scene.js';
import { busy } from '../../src/testing/pictures.js';
import { quantile, timed } from '../method.js';

const listOf = (length, make) => Array.from({ length }, (_, n) => make(n));
const polygon = (points) => ({ type: 'polygon', points });
const ring = (count, turns, x) =>
  listOf(count, (n) =>
    [Math.cos, Math.sin].map(
      (of, axis) => (axis ? 250 : x) + 240 * of((2 * Math.PI * turns * n) / count),
    ),
  );

/** Milliseconds for each scene and size. */
export async function crowds({ dist = 'dist' } = {}) {
  const { bitmapShape, BlurImage, GaussianBlur, whenSettled } = await import(
    `../../${dist}/index.js`
  );
  const { blur } = await import(`../../${dist}/core.js`);
  const picture = busy(500, 500);
  const thumbnail = await imgOf(busy(100, 75));
  const blurred = (element, options, place) =>
    new BlurImage(element, {
      ...TOP_LEFT,
      ...place,
      filters: [new GaussianBlur({ radius: 8, ...options })],
    });

  async function onStage(use) {
    const stage = createStage(1000, 750);
    const ms = await use(stage);
    await stage.dispose();
    return ms;
  }
  const idleFrame = (shapes, ...others) =>
    onStage(async (stage) => {
      stage.add(blurred(canvasOf(picture), { mask: shapes && { shapes } }), ...others);
      await whenSettled(stage);
      const times = [];
      while (times.length < 15) times.push(await timed(() => stage.renderAll()));
      return quantile(times, 0.5);
    });
  const masked = (shapes) => timed(() => blur(picture, { radius: 8, mask: { shapes } }));
  function softBitmap(megapixels) {
    const side = Math.round(1024 * Math.sqrt(megapixels));
    const data = new Uint8Array(side ** 2).map((_, at) => 1 + (((at % side) >> 4) % 250));
    return bitmapShape(
      { data, width: side, height: side },
      { x: 0, y: 0, width: 500, height: 500 },
    );
  }

  const SCENES = {
    'Loading 20 blurred thumbnails': (times) =>
      onStage((stage) =>
        timed(() => {
          const placeOf = (n) => ({ left: 45 * (n % 20), top: 70 * Math.floor(n / 20) });
          stage.add(...listOf(20 * times, (n) => blurred(thumbnail, {}, placeOf(n))));
          return whenSettled(stage);
        }),
      ),
    'A frame without change: 2 lassos of 900 points': (times) =>
      idleFrame(listOf(2 * times, (n) => polygon(ring(900, 1, 250 + n)))),
    'The same: a bitmap shape of 0.4 MP': (times) => idleFrame([softBitmap(0.4 * times)]),
    'The same: beside a cached group of 1,000': (times) =>
      idleFrame(undefined, new Group(listOf(1000 * times, (n) => box(n % 100, n % 97, 9, 9)))),
    'A polygon of 1,000 points between two corners': (times) =>
      masked([polygon(listOf(1000 * times, (n) => Array(2).fill(500 * (n % 2))))]),
    'An outline of 2,000 points along a noisy, level edge': (times) => {
      const top = listOf(2000 * times - 2, (n) => [n / 4 / times, 9 + Math.sin(n)]);
      return masked([polygon([...top, [500, 99], [0, 99]])]);
    },
    'One star of 199 points': (times) =>
      masked(listOf(times, (n) => polygon(ring(199, 99, 250 + n)))),
    'Making and using a soft bitmap shape of 1.6 MP': (times) =>
      timed(() => masked([softBitmap(1.6 * times)])),
  };
  const results = {};
  for (const [name, scene] of Object.entries(SCENES))
    results[name] = [await scene(1), await scene(10)];
  return results;
}
