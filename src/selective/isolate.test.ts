import { describe, expect, test } from 'vitest';
import { blur } from '../index.js';
import { plainKernel } from '../kernel/plain.js';
import { createPixels } from '../pixels.js';
import { checkSettings } from '../settings.js';
import { coverageOf } from '../testing/coverage.js';
import { busy, crop, paint, pixelAt } from '../testing/pictures.js';
import {
  BOUNDS,
  difference,
  EDGES,
  largestError,
  referenceIsolated,
} from '../testing/reference.js';
import { planBlur } from '../tiles/plan.js';
import { runPlan } from '../tiles/run.js';

const subject = { type: 'rect', x: 50, y: 60, width: 60, height: 70 };
const behind = (...shapes) => ({ shapes, invert: true, isolate: true });
const redOnBlue = paint(160, 200, (x, y) =>
  x >= 50 && x < 110 && y >= 60 && y < 130 ? [255, 0, 0, 255] : [0, 0, 255, 255],
);

function errorOf(picture, options) {
  const coverage = coverageOf(options.mask, picture.width, picture.height);
  return largestError(blur(picture, options), referenceIsolated(picture, coverage, options));
}

test('a sharp subject leaves no halo', () => {
  const mask = behind(subject);
  expect(
    pixelAt(blur(redOnBlue, { radius: 30, mask: { ...mask, isolate: false } }), 47, 95)[0],
  ).toBeGreaterThan(70);
  for (const more of [
    { radius: 30 },
    { radius: 2 },
    { radius: 9, quality: 'precise' },
    { radius: 9, linearLight: true },
  ])
    expect(blur(redOnBlue, { mask, ...more }).data).toEqual(redOnBlue.data);
  const focus = { type: 'band', x: 0, y: 90, width: 9, height: 9, falloff: 80 };
  expect(blur(redOnBlue, { radius: 30, mask, focus }).data).toEqual(redOnBlue.data);
});

describe.each([false, true])('against a weighted convolution, with alpha: %s', (alpha) => {
  const picture = busy(160, 200, { alpha });
  // A result is rounded, and again where it is blended; with alpha, so is its alpha.
  const rounding = alpha ? 1.25 : 0.5;

  test.each(EDGES)('a feathered subject, with edge %s', (edge) => {
    const mask = behind({ ...subject, type: 'ellipse', angle: 20, feather: 14 });
    for (const radius of [1.5, 7, 30, [20, 2]])
      expect(errorOf(picture, { radius, edge, mask })).toBeLessThan(BOUNDS.fast);
    expect(errorOf(picture, { radius: 8, edge, mask, quality: 'precise' })).toBeLessThan(
      BOUNDS.precise + rounding,
    );
  });

  test('a thin gap between two subjects, and a small region', () => {
    const gap = behind({ ...subject, x: 0, width: 77 }, { ...subject, x: 83, width: 77 });
    for (const mask of [gap, { shapes: [{ ...subject, feather: 6 }], isolate: true }]) {
      for (const radius of [3, 12])
        expect(errorOf(picture, { radius, mask })).toBeLessThan(BOUNDS.fast);
    }
  });

  test('linear light', () => {
    const options = { radius: 8, linearLight: true, mask: behind(subject) };
    expect(errorOf(picture, options)).toBeLessThan(BOUNDS.linearLight);
  });

  test('each level of a focus', () => {
    const focus = { type: 'band', x: 0, y: -9, width: 9, height: 9.5, falloff: 160 };
    const mask = behind({ ...subject, height: 120 });
    const result = blur(picture, { radius: 16, mask, focus });
    // Halfway through the falloff the radius is halved.
    for (const [y, radius] of [
      [80, 8],
      [170, 16],
    ]) {
      const exact = referenceIsolated(picture, coverageOf(mask, 160, 200), { radius });
      expect(
        largestError(crop(result, 0, y, 160, 1), exact.subarray(640 * y, 640 * (y + 1))),
      ).toBeLessThan(BOUNDS.fast);
    }
  });

  test('the plain kernel follows within 1 level', () => {
    for (const more of [{ radius: 2 }, { radius: 13 }, { radius: 5, linearLight: true }]) {
      const options = { mask: behind({ ...subject, feather: 9 }), ...more };
      const plain = createPixels(picture);
      runPlan(plainKernel, planBlur(picture, checkSettings(options)), picture, plain);
      expect(difference(plain, blur(picture, options)).max).toBeLessThanOrEqual(1);
    }
  });
});

test('a covered dot in the tail of a large area keeps its own colour', () => {
  const picture = paint(260, 130, (x) => (x < 100 ? [255, 255, 255, 255] : [0, 0, 0, 255]));
  const shapes = [
    { type: 'rect', x: 0, y: 0, width: 100, height: 130 },
    { type: 'rect', x: 170, y: 60, width: 4, height: 4 },
  ];
  expect(errorOf(picture, { radius: 20, mask: { shapes, isolate: true } })).toBeLessThan(8);
});
