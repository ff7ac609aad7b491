// A source that is read at a fraction of its size gives the element's own picture.
import { assert } from 'chai';
import { whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { crop } from '../../../src/testing/pictures.js';
import { FROM_FABRIC_6, test as anyTest } from '../../support/cases.js';
import { countPixels, photoImg, reducedBy, zoomedScene } from '../../support/lazy.js';
import { assertClose, assertSame, isBlank, loadImg, read } from '../../support/pixels.js';
import { recordFrames, shown } from '../../support/scene.js';

const test = (name, run, options) => anyTest(name, run, { ...FROM_FABRIC_6, ...options });

const SETTINGS = { radius: 20 };
/** The manual's bound. P3 that was read as sRGB would be 15 off. */
const LEVELS = 6;

async function assertShowsElement(element, what, settings = SETTINGS) {
  const { canvas, image } = zoomedScene(element, settings);
  await whenSettled(canvas);
  const expected = reducedBy(blur(read(element), settings), 4);
  assertClose(shown(canvas), expected, LEVELS, what);
  assertClose(read(canvas.toCanvasElement()), expected, LEVELS, `${what}, exported`);
  assert.isUndefined(image._filteredEl);
  await canvas.dispose();
}

test(
  'a reduced JPEG has the orientation of the full one, whatever its sides',
  async () => {
    for (const size of [
      { width: 640, height: 480 },
      { width: 643, height: 477 },
    ]) {
      for (let orientation = 1; orientation <= 8; orientation++)
        await assertShowsElement(await photoImg({ ...size, orientation }), `${orientation}`);
    }
  },
  { long: true },
);

test(
  'a reduced picture has the colours and the alpha of the full one, in any format',
  async () => {
    const size = { width: 640, height: 480 };
    const files = [
      { profile: 'p3' },
      { profile: 'cmyk' },
      { format: 'png', alpha: true },
      { format: 'webp', alpha: true },
    ];
    for (const file of files) {
      const query = new URLSearchParams({ ...size, ...file });
      await assertShowsElement(await photoImg({ ...size, ...file }), `${query} as a blob`);
      await assertShowsElement(await loadImg(`photo?${query}&for=img`), `${query}`);
    }
    await assertShowsElement(await photoImg(size), 'in light', { ...SETTINGS, linearLight: true });
  },
  { long: true },
);

test(
  'a lazy image shows its element, though its address gives another picture by now',
  async () => {
    for (const cache of ['no-store', 'no-cache', 'max-age=600']) {
      const url = `changing.jpg?cache=${cache}&page=${Math.random()}`;
      const element = await loadImg(url);
      await (await fetch(url, { cache: 'reload' })).blob();
      await assertShowsElement(element, cache);
    }
  },
  { long: true },
);

test('a lazy image shows a source from another origin, or whose blob is revoked', async ({
  otherOrigin,
}) => {
  const url = `${otherOrigin}/fabric7/e2e/fixtures/scene-1.png?cors`;
  await assertShowsElement(await loadImg(url, 'anonymous'), 'from another origin');
  const element = await photoImg({ width: 640, height: 480 });
  URL.revokeObjectURL(element.src);
  await assertShowsElement(element, 'revoked');
});

test(
  'a lazy image shows a file that the page may not fetch',
  async ({ logged }) => {
    await assertShowsElement(await loadImg('photo?width=643&height=477'), 'under a policy');
    assert.match(logged.warnings.join(), /^$|connect-src 'self'/);
  },
  { csp: "connect-src 'none'" },
);

test(
  'the first pixels of a large JPEG come before its full size is read, and the result is as ever',
  async () => {
    const elements = [await photoImg({ width: 2004 }), await loadImg('photo?width=2004&for=img')];
    const count = countPixels();
    for (const element of elements) {
      count.read = 0;
      const { canvas, image } = zoomedScene(element, SETTINGS, { lazy: false });
      const frames = recordFrames(canvas, () => ({ read: count.read, pixels: shown(canvas) }));
      canvas.requestRenderAll = () => canvas.renderAll();
      await whenSettled(canvas);
      const first = frames.find(({ pixels }) => !isBlank(pixels));
      assert.isBelow(first.read, (2004 * 1200) / 2, element.src);
      const full = blur(read(element), SETTINGS);
      const inner = (pixels) => crop(pixels, 0, 0, 500, 300);
      assertClose(inner(first.pixels), inner(reducedBy(full, 4)), LEVELS);
      assertSame(read(image.getElement()), full);
    }
  },
  { chromiumOnly: true },
);
