import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { blur } from './index.js';
import { localKernel } from './kernel/local.js';
import { busy, disc, flat, paint, pixelAt } from './testing/pictures.js';
import {
  BOUNDS,
  difference,
  EDGES,
  extend,
  gaussianTaps,
  largestError,
  QUALITIES,
  referenceBlur,
  sameBytes,
} from './testing/reference.js';

const errorOf = (picture, options) =>
  largestError(blur(picture, options), referenceBlur(picture, options));
const anyRadius = fc
  .integer({ min: 0, max: 1000 })
  .map((step) => Math.min(2000, 0.1 * 20_000 ** (step / 1000)));
const anyEdge = fc.constantFrom(...EDGES);
const side = (max) => fc.integer({ min: 1, max });
const seeded = (numRuns) => ({ seed: 2025, numRuns });

test('runs on the SIMD kernel in Node', () => {
  expect(localKernel().kernel.name).toBe('simd');
});

describe.each(QUALITIES)('%s', (quality) => {
  test('random pictures match direct convolution', () => {
    const picture = fc.tuple(
      side(40),
      side(200),
      fc.record({ seed: fc.nat(), alpha: fc.boolean(), cell: side(30) }),
    );
    const property = fc.property(picture, anyRadius, anyRadius, anyEdge, (args, x, y, edge) => {
      expect(errorOf(busy(...args), { radius: [x, y], edge, quality })).toBeLessThan(
        BOUNDS[quality],
      );
    });
    fc.assert(property, seeded(150));
  });

  test.each(EDGES)('single pixels, rows and columns match it with edge %s', (edge) => {
    for (const [width, height] of [
      [1, 1],
      [1, 300],
      [300, 1],
      [2, 2],
    ]) {
      for (const radius of [0.1, 0.5, 4, 90, 2000]) {
        expect(
          errorOf(busy(width, height, { alpha: true, cell: 3 }), { radius, edge, quality }),
        ).toBeLessThan(BOUNDS[quality]);
      }
    }
  });

  test.each(EDGES)('float32 holds over long lines at radius 2000 with edge %s', (edge) => {
    const grey = (n) => (n % 7000 < 3500 ? [255, 255, 255, 255] : [0, 0, 0, 255]);
    const row = blur(paint(9000, 1, grey), { radius: [2000, 0], edge, quality });
    const column = blur(
      paint(1, 9000, (_, y) => grey(y)),
      { radius: [0, 2000], edge, quality },
    );
    const taps = gaussianTaps(2000);
    // The error changes slowly along the line, so every 89th sample will do.
    for (let n = 0; n < 9000; n += 89) {
      const exact = [0, 0, 0, 0];
      taps.forEach((tap, index) => {
        const m = extend(edge, n + index - (taps.length - 1) / 2, 9000);
        if (m >= 0) grey(m).forEach((value, channel) => (exact[channel] += tap * value));
      });
      for (const { data } of [row, column]) {
        expect(largestError({ data: data.subarray(4 * n, 4 * n + 4) }, exact)).toBeLessThan(
          BOUNDS[quality],
        );
      }
    }
  });

  test.each([1, 3, 7, 8, 9, 17, 65])('an impulse at every position of a line of %i', (length) => {
    for (let at = 0; at < length; at++) {
      const colour = (n) => (n === at ? [255, 255, 255, 255] : [0, 0, 0, 255]);
      for (const picture of [paint(length, 2, colour), paint(2, length, (_, y) => colour(y))]) {
        expect(errorOf(picture, { radius: 1.3, quality })).toBeLessThan(BOUNDS[quality]);
      }
    }
  });

  test('a flat colour stays flat to the byte', () => {
    const colour = fc.tuple(fc.nat(255), fc.nat(255), fc.nat(255), side(255));
    const edge = fc.constantFrom('clamp', 'mirror', 'wrap');
    const property = fc.property(
      side(300),
      side(300),
      colour,
      anyRadius,
      edge,
      fc.boolean(),
      (width, height, rgba, radius, edge, light) => {
        const picture = flat(width, height, rgba);
        expect(
          sameBytes(
            blur(picture, { radius, edge, quality, linearLight: light && quality === 'precise' }),
            picture,
          ),
        ).toBe(true);
      },
    );
    fc.assert(property, seeded(200));
  });

  test.each([
    [65_535, 2],
    [2, 65_535],
  ])('white and black stay flat on %i × %i', (width, height) => {
    // Which end is furthest from zero depends on the bias.
    for (const green of [254, 0]) {
      const picture = flat(width, height, [255, green, 1, 255]);
      for (const radius of [700, 1999.5, 2000]) {
        for (const edge of ['clamp', 'mirror', 'wrap'])
          expect(sameBytes(blur(picture, { radius, edge, quality }), picture)).toBe(true);
      }
    }
  });

  test('turning the picture round turns the result', () => {
    const picture = busy(37, 150, { alpha: true });
    const turn = (pixels) => paint(37, 150, (x, y) => pixelAt(pixels, 36 - x, 149 - y));
    const options = { radius: 6, quality };
    expect(
      difference(blur(turn(picture), options), turn(blur(picture, options))).max,
    ).toBeLessThanOrEqual(1);
  });

  test('radius 3 then 4 is radius 5', () => {
    const picture = busy(64, 140);
    const twice = blur(blur(picture, { radius: 3, edge: 'wrap', quality }), {
      radius: 4,
      edge: 'wrap',
      quality,
    });
    expect(largestError(twice, referenceBlur(picture, { radius: 5, edge: 'wrap' }))).toBeLessThan(
      BOUNDS[quality] + 0.5,
    );
  });

  test.each([
    [
      [255, 255, 255, 255],
      [0, 0, 0, 0],
    ],
    [
      [0, 0, 0, 255],
      [255, 255, 255, 0],
    ],
  ])('a disc of %j on %j has no fringe', (inside, outside) => {
    const { data } = blur(disc(140, inside, outside), { radius: 8, quality });
    for (let at = 0; at < data.length; at += 4) {
      expect(data[at]).toBe(data[at + 3] > 0 ? inside[0] : 0);
    }
  });
});

test('linear light matches a convolution of light', () => {
  for (const radius of [0.4, 2, 15, 300]) {
    for (const alpha of [false, true]) {
      expect(errorOf(busy(90, 140, { alpha }), { radius, linearLight: true })).toBeLessThan(
        BOUNDS.linearLight,
      );
    }
    const star = disc(140, [255, 255, 255, 255], [0, 0, 0, 255]);
    expect(errorOf(star, { radius, linearLight: true })).toBeLessThan(BOUNDS.linearLight);
  }
});

test('small radii differ from each other', () => {
  const results = [0.3, 0.5, 1.5].map((radius) => blur(busy(30, 30), { radius }).data.join());
  expect(new Set(results).size).toBe(3);
});

test('radius 0 returns the same bytes, hidden colours too', () => {
  const picture = busy(20, 90, { alpha: true });
  const result = blur(picture, { radius: 0, edge: 'transparent', linearLight: true });
  expect(result.data).toEqual(picture.data);
  expect(result.data).not.toBe(picture.data);
});

test.each(QUALITIES)('radius 0 leaves its axis alone: %s', (quality) => {
  const stripes = paint(40, 140, (_, y) => [
    (y * 97) % 256,
    255 * (y % 2),
    3,
    1 + ((y * 127) % 255),
  ]);
  const turned = paint(140, 40, (x, y) => pixelAt(stripes, y, x));
  expect(blur(stripes, { radius: [9, 0], quality }).data).toEqual(stripes.data);
  expect(blur(turned, { radius: [0, 9], quality }).data).toEqual(turned.data);
});

describe('target', () => {
  const picture = busy(33, 200, { alpha: true });
  const focus = { type: 'band', x: 0, y: 90, width: 1, height: 10, falloff: 60 };
  const mask = { shapes: [{ type: 'ellipse', x: 5, y: 70, width: 20, height: 30, feather: 4 }] };
  const viewAt = (buffer, offset) => ({
    ...picture,
    data: new Uint8Array(buffer, offset, picture.data.length),
  });

  test.each([{}, { mask }, { focus }, { radius: 0 }])(
    'views at any offset, apart or overlapping: %j',
    (extra) => {
      const options = { radius: 5, ...extra };
      const expected = blur(picture, options);
      const { length } = picture.data;
      for (const [from, to] of [
        [1, length + 3],
        [4, 4],
        [3, 3],
        [0, 133],
        [133, 0],
      ]) {
        const buffer = new ArrayBuffer(2 * length + 8);
        const source = viewAt(buffer, from);
        const target = viewAt(buffer, to);
        source.data.set(picture.data);
        expect(blur(source, { ...options, target })).toBe(target);
        expect(sameBytes(target, expected)).toBe(true);
        if (to > length) expect(sameBytes(source, picture)).toBe(true);
      }
    },
  );
});

describe('bad input', () => {
  const good = flat(2, 2, [1, 2, 3, 4]);
  const detached = flat(2, 2, [0, 0, 0, 0]);
  structuredClone(detached.data.buffer, { transfer: [detached.data.buffer] });

  test.each([
    [good, { radius: NaN }, RangeError, /radius.*0 to 2000.*NaN/],
    [good, { radius: -1 }, RangeError, /0 to 2000.*-1/],
    [good, { radius: [1, 2001] }, RangeError, /radius\[1\].*2000.*2001/],
    [good, { radius: '5' }, TypeError, /radius.*"5"/],
    [good, { radius: [1] }, TypeError, /pair.*array of 1/],
    [good, undefined, TypeError, /options.*undefined/],
    [good, { radius: 1, edge: 'repeat' }, TypeError, /edge.*"clamp".*"repeat"/],
    [good, { radius: 1, quality: 'best' }, TypeError, /quality.*"best"/],
    [good, { radius: 1, linearLight: 1 }, TypeError, /linearLight.*got 1/],
    [good, { radius: 1, target: flat(4, 1, [0]) }, RangeError, /2 × 2.*4 × 1/],
    [null, { radius: 1 }, TypeError, /source.*null/],
    [{ ...good, width: 3 }, { radius: 1 }, RangeError, /24 bytes.*16/],
    [
      { ...good, data: new Float32Array(16) },
      { radius: 1 },
      TypeError,
      /Uint8ClampedArray.*Float32Array/,
    ],
    [detached, { radius: 1 }, TypeError, /detached/],
    [{ ...good, width: 1.5 }, { radius: 1 }, RangeError, /whole.*1\.5/],
    [{ ...good, height: 0 }, { radius: 1 }, RangeError, /height.*got 0/],
    [{ ...good, width: 65_536 }, { radius: 1 }, RangeError, /65535.*65536/],
    [{ ...good, width: 20_000, height: 20_000 }, { radius: 1 }, RangeError, /268435456.*400000000/],
  ])('case %#', (source, options, Kind, message) => {
    expect(() => blur(source, options)).toThrow(Kind);
    expect(() => blur(source, options)).toThrow(message);
  });
});
