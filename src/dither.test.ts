import { describe, expect, test } from 'vitest';
import { blur } from './index.js';
import { localKernel } from './kernel/local.js';
import { plainKernel } from './kernel/plain.js';
import { createPixels } from './pixels.js';
import { checkSettings } from './settings.js';
import { coverageOf } from './testing/coverage.js';
import { busy, crop, flat, paint } from './testing/pictures.js';
import { largestError, premultiplied, referenceBlur, sameBytes } from './testing/reference.js';
import { planBlur } from './tiles/plan.js';
import { runPlan } from './tiles/run.js';

const WIDTH = 280;
const HEIGHT = 150;
const FEATHERED = {
  shapes: [{ type: 'rect', x: 100, y: -500, width: 900, height: 999, feather: 160 }],
};
const FOCUS = { type: 'ellipse', x: 0, y: 0, width: 30, height: 30, falloff: 200 };
const WAYS = [
  { radius: 5 },
  { radius: 30 },
  { radius: 30, quality: 'precise' },
  { radius: 30, linearLight: true },
  { radius: 30, mask: FEATHERED },
  { radius: 30, mask: FEATHERED, quality: 'precise' },
];

/** A dark sky: a level every 60 pixels or so. */
const sky = (alpha) =>
  paint(WIDTH, HEIGHT, (x, y) => {
    const level = Math.round(x / 60 + y / 170);
    return alpha ? [255, 255, 255, 100 + level] : [10 + level, 10 + level, 10 + level, 255];
  });

function exactly(source, { mask, ...options }) {
  const exact = referenceBlur(source, options);
  if (!mask) return exact;
  const coverage = coverageOf(mask, WIDTH, HEIGHT);
  const sharp = premultiplied(source);
  return exact.map((value, at) => sharp[at] + coverage[at >> 2] * (value - sharp[at]));
}

function worstBlockMean(pixels, exact, channel) {
  let worst = 0;
  for (let top = 0; top + 16 <= HEIGHT; top += 3) {
    for (let left = 0; left + 16 <= WIDTH; left += 3) {
      let sum = 0;
      for (let n = 0; n < 256; n++) {
        const at = 4 * ((top + (n >> 4)) * WIDTH + left + (n & 15)) + channel;
        sum += pixels.data[at] - exact[at];
      }
      worst = Math.max(worst, Math.abs(sum) / 256);
    }
  }
  return worst;
}

describe.each([localKernel().kernel, plainKernel])('dither in the $name kernel', (kernel) => {
  function run(source, options, dither = true) {
    const target = createPixels(source);
    runPlan(kernel, planBlur(source, checkSettings({ ...options, dither })), source, target);
    return target;
  }

  test.each(WAYS)('%j keeps the mean of every block, and grey', (options) => {
    const source = sky();
    const exact = exactly(sky(), options);
    const pixels = run(source, options);
    expect(worstBlockMean(pixels, exact, 0)).toBeLessThan(0.1);
    expect(
      pixels.data.every((byte, at) => byte === (at % 4 === 3 ? 255 : pixels.data[at & ~3])),
    ).toBe(true);
  });

  test('without it, the same slope has bands', () => {
    expect(worstBlockMean(run(sky(), WAYS[1], false), exactly(sky(), WAYS[1]), 0)).toBeGreaterThan(
      0.3,
    );
  });

  test.each(WAYS.slice(0, 4))('%j does the same for alpha', (options) => {
    expect(worstBlockMean(run(sky(true), options), exactly(sky(true), options), 3)).toBeLessThan(
      0.1,
    );
  });

  test('a focus has no bands where it is fully blurred, or on the way there', () => {
    const options = { radius: 30, focus: { ...FOCUS, falloff: 60 } };
    const far = (pixels) => crop(pixels, 110, 0, 170, HEIGHT);
    expect(sameBytes(far(run(sky(), options)), far(run(sky(), { radius: 30 })))).toBe(true);
    // With 32 times the levels, the undithered blur has next to no rounding.
    const steep = {
      ...sky(),
      data: sky().data.map((byte, at) => (at % 4 === 3 ? 255 : 32 * (byte - 10))),
    };
    const exact = Float64Array.from(
      run(steep, { radius: 30, focus: FOCUS }, false).data,
      (byte) => 10 + byte / 32,
    );
    expect(worstBlockMean(run(sky(), { radius: 30, focus: FOCUS }), exact, 0)).toBeLessThan(0.1);
  });

  test.each(WAYS)("%j adds half a level at most to a pixel's error", (options) => {
    const source = busy(WIDTH, HEIGHT);
    const [plain, dithered] = [false, true].map((on) =>
      largestError(run(source, options, on), exactly(source, options)),
    );
    expect(dithered).toBeLessThanOrEqual(plain + 0.5);
  });

  test.each([
    ...WAYS,
    { radius: 9, focus: FOCUS },
    { radius: 9, mask: { ...FEATHERED, isolate: true } },
  ])('%j leaves a flat colour as it is, at any radius', (options) => {
    for (const colour of [
      [255, 1, 128, 255],
      [254, 0, 77, 3],
    ]) {
      const source = flat(150, 70, colour);
      for (const radius of [0.4, 3, 50, 2000, [2000, 1], [1, 2000]])
        expect(sameBytes(run(source, { ...options, radius }), source), `${colour} ${radius}`).toBe(
          true,
        );
    }
  });

  test('bytes outside a mask are unchanged', () => {
    const source = busy(WIDTH, HEIGHT, { alpha: true });
    const outside = (pixels) => crop(pixels, 0, 0, 19, HEIGHT);
    expect(sameBytes(outside(run(source, WAYS[4])), outside(source))).toBe(true);
  });
});

test("the pattern goes by the picture's pixels, not by the part that is blurred", () => {
  const options = { radius: 4, quality: 'precise', dither: true };
  const mask = { shapes: [{ type: 'rect', x: 101, y: 53, width: 90, height: 60 }] };
  const [whole, part] = [options, { ...options, mask }].map((each) =>
    crop(blur(sky(), each), 102, 54, 88, 58),
  );
  expect(whole.data.filter((byte, at) => byte !== part.data[at]).length).toBeLessThan(10);
});

test('dither must be a flag, and the colour space is passed on', () => {
  expect(() => blur(sky(), { radius: 1, dither: 1 })).toThrow(
    /dither must be one of true, false, got 1/,
  );
  expect(blur({ ...sky(), colorSpace: 'display-p3' }, { radius: 1 }).colorSpace).toBe('display-p3');
  expect(blur(sky(), { radius: 1 })).not.toHaveProperty('colorSpace');
});
