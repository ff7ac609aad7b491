import fc from 'fast-check';
import { expect, test } from 'vitest';
import { localKernel } from '../kernel/local.js';
import { createPixels } from '../pixels.js';
import { checkSettings } from '../settings.js';
import { busy, crop, pad } from '../testing/pictures.js';
import { BOUNDS, EDGES, largestError, referenceBlur } from '../testing/reference.js';
import { bandsOf, tileRows } from './bands.js';
import { planBlur } from './plan.js';
import { runPlan } from './run.js';

function blurFramed(picture, options, framing) {
  const plan = planBlur(picture, checkSettings({ quality: 'precise', ...options }), framing);
  const target = createPixels(plan.output);
  runPlan(localKernel().kernel, plan, picture, target);
  return target;
}

test('bands cover a rectangle once, each inside its tile', () => {
  const side = fc.integer({ min: 1, max: 65_535 });
  const property = fc.property(
    side,
    side,
    fc.integer({ min: -900, max: 900 }),
    (width, height, y) => {
      const rows = tileRows({ width, height });
      let next = y;
      for (const band of bandsOf({ x: 0, y, width, height }, { width, height })) {
        expect([
          band.y,
          Math.floor(band.y / rows),
          Math.floor((band.y + band.height - 1) / rows),
        ]).toEqual([next, band.tile, band.tile]);
        next += band.height;
      }
      expect(next).toBe(y + height);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test.each(EDGES)('carries cross many tiles without a seam: %s', (edge) => {
  const picture = busy(5, 1500, { alpha: true, cell: 50 });
  for (const radius of [2, 30, 400]) {
    expect(
      largestError(blurFramed(picture, { radius, edge }), referenceBlur(picture, { radius, edge })),
    ).toBeLessThan(BOUNDS.precise);
  }
});

test.each(EDGES)('a region equals that part of the whole: %s', (edge) => {
  const picture = busy(120, 300);
  const exact = { ...picture, data: referenceBlur(picture, { radius: 3, edge }) };
  for (const [x, y] of [
    [0, 0],
    [50, 120],
    [100, 270],
  ]) {
    const part = blurFramed(
      picture,
      { radius: 3, edge },
      { region: { x, y, width: 20, height: 30 } },
    );
    const expected = Array.from({ length: 30 }, (_, row) => [
      ...exact.data.subarray(((y + row) * 120 + x) * 4, ((y + row) * 120 + x + 20) * 4),
    ]);
    expect(largestError(part, expected.flat())).toBeLessThan(BOUNDS.precise);
  }
});

test('a margin around an area is a crop padded with transparency', () => {
  const picture = busy(60, 200);
  const options = { radius: 25, edge: 'transparent' };
  const result = blurFramed(picture, options, {
    area: { x: 7, y: 9, width: 40, height: 150 },
    margin: [80, 80],
  });
  expect(
    largestError(result, referenceBlur(pad(crop(picture, 7, 9, 40, 150), 80), options)),
  ).toBeLessThan(BOUNDS.precise);
});

test('a small mask on a large photo plans a small window', () => {
  const mask = { shapes: [{ type: 'rect', x: 2000, y: 1500, width: 200, height: 200 }] };
  const { window } = planBlur({ width: 4000, height: 3000 }, checkSettings({ radius: 10, mask }));
  expect(window.width * window.height).toBeLessThan(12e6 / 100);
});
