import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { blur } from '../index.js';
import { checkSettings } from '../settings.js';
import { busy, crop, flat, paint } from '../testing/pictures.js';
import {
  BOUNDS,
  difference,
  EDGES,
  largestError,
  referenceBlur,
  sameBytes,
} from '../testing/reference.js';
import { planBlur } from '../tiles/plan.js';

const WHITE = [255, 255, 255, 255];
const BLACK = [0, 0, 0, 255];
const CLEAR = [0, 255, 0, 0];
/** The smallest radius of each grid, where its error is largest, and its pitch. */
const GRIDS = [
  [6, 4],
  [12, 8],
  [24, 16],
  [48, 32],
];

const expectTrue = (picture, options) =>
  expect(
    largestError(blur(picture, options), referenceBlur(picture, options)),
    JSON.stringify([picture.width, picture.height, options]),
  ).toBeLessThan(BOUNDS.fast);

/** A pattern along the rows, and the same along the columns. */
const bothWays = (length, colourAt) => [
  paint(length, 3, (x) => colourAt(x)),
  paint(3, length, (_, y) => colourAt(y)),
];

test.each([
  [{ radius: 5.99 }, undefined],
  [{ radius: 6 }, [4, 4]],
  [{ radius: [50, 13] }, [32, 8]],
  [{ radius: [1, 40] }, [1, 16]],
  [{ radius: [40, 1] }, undefined],
  [{ radius: 50, quality: 'precise' }, undefined],
  [{ radius: 50, linearLight: true }, undefined],
])('%j has the grid %j', (options, factors) => {
  const { grid } = planBlur({ width: 999, height: 777 }, checkSettings(options)).levels[0];
  expect(grid && [grid.x.factor, grid.y.factor]).toEqual(factors);
});

describe.each(EDGES)('with edge %s', (edge) => {
  test.each(GRIDS)('stripes with a period near the pitch, at radius %i', (radius, pitch) => {
    for (const period of [0.95, 1, 1.05, 1.2, 2].map((share) => share * pitch)) {
      const colour = (n) => (n % period < period / 2 ? WHITE : BLACK);
      for (const picture of bothWays(20 * pitch + 3, colour)) expectTrue(picture, { radius, edge });
    }
  });

  test.each(GRIDS)(
    'one bright line at a border, or at any phase, at radius %i',
    (radius, pitch) => {
      const length = 9 * pitch + 1;
      for (const at of [
        0,
        1,
        length - 1,
        63,
        64,
        ...[0, 1, 2, 3].map((n) => (4 + n / 4) * pitch),
      ]) {
        for (const picture of bothWays(length, (n) => (n === at ? WHITE : BLACK)))
          expectTrue(picture, { radius, edge });
      }
    },
  );

  test.each(GRIDS)('a step in alpha at any phase, at radius %i', (radius, pitch) => {
    for (const at of [1, 2, 3, 4].map((n) => (5 + n / 4) * pitch)) {
      for (const picture of bothWays(11 * pitch - 1, (n) => (n < at ? WHITE : CLEAR))) {
        expectTrue(picture, { radius, edge });
        const { data } = blur(picture, { radius, edge });
        expect(data.every((byte, i) => i % 4 === 3 || byte === (data[i | 3] && 255))).toBe(true);
      }
    }
  });

  test('every length up to a few cells, and around the borders of tiles', () => {
    const lengths = [...Array(35).keys(), 63, 64, 65, 128, 256, 257].map((n) => n + 1);
    for (const length of lengths) {
      for (const radius of [6, 48, [1, 24]])
        expectTrue(busy(1 + (length % 13), length, { cell: 3 }), { radius, edge });
      expectTrue(busy(length, 2, { cell: 3, alpha: true }), { radius: 7, edge });
    }
  });

  test('a mask gives the pixels of the whole blur, wherever it lies', () => {
    const picture = busy(301, 403);
    const whole = blur(picture, { radius: 7, edge });
    const place = fc.record({ x: fc.nat(281), y: fc.nat(383) });
    const property = fc.property(place, ({ x, y }) => {
      const mask = { shapes: [{ type: 'rect', x, y, width: 20, height: 20 }] };
      const [part, all] = [blur(picture, { radius: 7, edge, mask }), whole].map((pixels) =>
        crop(pixels, x, y, 20, 20),
      );
      expect(difference(part, all).max).toBeLessThanOrEqual(1);
      expect(difference(part, all).mean).toBeLessThan(0.05);
    });
    fc.assert(property, { seed: 13, numRuns: 20 });
  });
});

test.each(GRIDS)('the picture does not jump as the radius crosses %i', (radius) => {
  const picture = busy(200, 260, { cell: 2 * radius });
  const [before, after] = [radius - 1e-6, radius].map((each) => blur(picture, { radius: each }));
  expect(difference(before, after).max).toBeLessThanOrEqual(2);
  expect(difference(before, after).mean).toBeLessThan(0.3);
});

test('a flat colour under a small mask stays flat', () => {
  const picture = flat(400, 400, [255, 1, 130, 255]);
  const mask = { shapes: [{ type: 'ellipse', x: 181, y: 190, width: 30, height: 21 }] };
  for (const edge of ['clamp', 'mirror', 'wrap']) {
    for (const radius of [6, 11.9, 25])
      expect(sameBytes(blur(picture, { radius, edge, mask }), picture)).toBe(true);
  }
});
