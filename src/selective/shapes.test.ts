import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bitmapShape, blur } from '../index.js';
import { coverageOf, maskField } from '../testing/coverage.js';
import { busy, crop, paint, random } from '../testing/pictures.js';
import { difference, sameBytes } from '../testing/reference.js';
import { valueAt } from './field.js';
import { edgeTreeOf, windingAt } from './edge-tree.js';

const SIDE = 160;
const cover = (shapes, more) => coverageOf({ shapes, ...more }, SIDE, SIDE);
const at = (coverage, x, y) => coverage[y * SIDE + x];
const along = (coverage, y, ...xs) => xs.map((x) => at(coverage, x, y));
const gap = (a, b) =>
  a.reduce((most, value, index) => Math.max(most, Math.abs(value - b[index])), 0);
const pairs = (...flat) => flat.flatMap((x, index) => (index % 2 ? [] : [[x, flat[index + 1]]]));

const box = { x: 40, y: 60, width: 80, height: 40 };
const rect = { type: 'rect', ...box };
const square = pairs(40, 60, 120, 60, 120, 100, 40, 100);
const full = bitmapShape({ data: new Uint8Array(6).fill(255), width: 3, height: 2 }, box);

const number = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((n) => n / 10);
const anyBox = fc.record({
  x: number(-40, 150),
  y: number(-40, 150),
  width: number(0, 150),
  height: number(0, 150),
  angle: number(0, 360),
});
const anyPoints = fc.array(fc.tuple(number(-20, 180), number(-20, 180)), { maxLength: 30 });
const anyValues = fc.array(fc.constantFrom(0, 0, 255, 255, 90), { minLength: 30, maxLength: 30 });
const anyShape = fc
  .tuple(
    fc.oneof(
      fc
        .tuple(fc.constantFrom('rect', 'ellipse'), anyBox)
        .map(([type, rest]) => ({ type, ...rest })),
      fc.record({ type: fc.constant('stroke'), points: anyPoints, width: number(0, 40) }),
      fc.record({ type: fc.constant('polygon'), points: anyPoints }),
      fc
        .tuple(anyValues, anyBox)
        .map(([values, place]) =>
          bitmapShape({ data: Uint8Array.from(values), width: 6, height: 5 }, place),
        ),
    ),
    fc.record({
      feather: fc.constantFrom(0, 3, 50),
      featherOutward: fc.boolean(),
      erase: fc.boolean(),
    }),
  )
  .map(([shape, border]) => ({ ...shape, ...border }));

test('leaving out shapes and pixels by their bounds changes no value', () => {
  const property = fc.property(fc.array(anyShape, { maxLength: 5 }), (shapes) => {
    const alone = shapes.map((shape) => maskField({ shapes: [{ ...shape, erase: false }] }));
    const expected = new Float32Array(SIDE * SIDE).map((_, index) =>
      alone.reduce((value, field, n) => {
        const share = valueAt(field, (index % SIDE) + 0.5, Math.floor(index / SIDE) + 0.5);
        return shapes[n].erase ? Math.min(value, 1 - share) : Math.max(value, share);
      }, 0),
    );
    expect(gap(cover(shapes), expected)).toBeLessThan(1e-6);
  });
  fc.assert(property, { seed: 14, numRuns: 120 });
});

describe('featherOutward', () => {
  const stroke = { type: 'stroke', points: pairs(60, 80, 100, 80), width: 40 };
  test.each([
    rect,
    { ...rect, type: 'ellipse' },
    stroke,
    { type: 'polygon', points: square },
    full,
  ])('covers all of a $type, and fades outside it', (shape) => {
    const hard = cover([shape]);
    const soft = cover([{ ...shape, feather: 36, featherOutward: true }]);
    expect(soft.every((share, index) => hard[index] < 0.6 || share === 1)).toBe(true);
    expect(at(soft, 22, 80)).toBeCloseTo(0.52, 1);
    expect(along(soft, 80, 3, 157)).toEqual([0, 0]);
  });

  test('leaves nothing of a boxed line of text, as a centred feather does', () => {
    const page = (ink) =>
      paint(SIDE, SIDE, (x, y) => {
        const isInk = x >= 50 && x < 110 && y >= 70 && y < 90 && (x + ink) % 2;
        return isInk ? [0, 0, 0, 255] : [255, 255, 255, 255];
      });
    const trace = (featherOutward) => {
      const mask = { shapes: [{ ...rect, feather: 36, featherOutward }] };
      return difference(...[0, 1].map((ink) => blur(page(ink), { radius: 30, mask }))).max;
    };
    expect(trace(true)).toBeLessThanOrEqual(1);
    expect(trace(false)).toBeGreaterThan(20);
  });
});

test('erase takes away from the shapes before it, not from those after', () => {
  const hole = { ...rect, x: 70, width: 30, erase: true };
  const patch = { ...rect, x: 90, width: 5 };
  expect(along(cover([rect, hole, patch]), 80, 50, 80, 92, 97, 110)).toEqual([1, 0, 1, 0, 1]);
  expect(along(cover([hole, rect]), 80, 80)).toEqual([1]);
  expect(along(cover([rect, hole, rect, hole]), 80, 50, 80)).toEqual([1, 0]);
  expect(along(cover([rect, hole], { invert: true }), 80, 10, 50, 80)).toEqual([1, 0, 1]);
});

describe('polygon', () => {
  const polygon = (points, feather) => cover([{ type: 'polygon', points, feather }]);

  test.each([0, 12])(
    'a square is a rect, whichever way and however often it is wound: feather %i',
    (feather) => {
      for (const points of [square, square.toReversed(), [...square, ...square]])
        expect(gap(polygon(points, feather), cover([{ ...rect, feather }]))).toBeLessThan(1e-6);
    },
  );

  test('a star is filled by the non-zero rule, with no seam along its inner edges', () => {
    const angles = [0, 2, 4, 1, 3].map((n) => (2 * Math.PI * n) / 5);
    const star = polygon(
      angles.map((a) => [80 + 75 * Math.sin(a), 80 - 75 * Math.cos(a)]),
      8,
    );
    expect(new Set(star.filter((_, index) => index % SIDE === 80).slice(30, 100))).toEqual(
      new Set([1]),
    );
    expect(star.reduce((sum, share) => sum + share) / (1.1226 * 75 ** 2)).toBeCloseTo(1, 1);
  });

  test('a part that is wound the other way is a hole, and the way to it leaves no trace', () => {
    const ring = pairs(
      10,
      10,
      150,
      10,
      150,
      150,
      10,
      150,
      10,
      10,
      60,
      60,
      60,
      100,
      100,
      100,
      100,
      60,
      60,
      60,
    );
    expect([35, 80].map((n) => at(polygon(ring, 6), n, n))).toEqual([1, 0]);
  });

  test('without an area it covers nothing', () => {
    for (const points of [[], pairs(9, 9), pairs(9, 9, 90, 40)])
      expect(Math.max(...polygon(points, 5))).toBe(0);
  });
});

describe('bitmapShape', () => {
  const whole = { x: 0, y: 0, width: SIDE, height: SIDE };
  const values = [0, 255, 51, 255];
  const of = (data) => bitmapShape({ data, width: 2, height: 2 }, whole);

  test('takes bytes, floats and the alpha of RGBA, and survives JSON', () => {
    const shape = of(Uint8Array.from(values));
    expect(of(Float32Array.from(values, (byte) => byte / 255))).toEqual(shape);
    expect(of(Uint8ClampedArray.from(values.flatMap((alpha) => [9, 9, 9, alpha])))).toEqual(shape);
    expect(JSON.parse(JSON.stringify(shape))).toEqual(shape);
  });

  test('is stretched smoothly over its box', () => {
    const coverage = cover([of(Uint8Array.from(values))]);
    expect([...along(coverage, 0, 0, 159), at(coverage, 0, 159)]).toEqual([0, 1, Math.fround(0.2)]);
    for (let x = 40; x < 120; x++) expect(at(coverage, x, 9)).toBeCloseTo((x + 0.5 - 40) / 80, 5);
    expect(gap(cover([{ ...full, angle: 30 }]), cover([{ ...rect, angle: 30 }]))).toBeLessThan(
      1e-6,
    );
  });

  test('keeps every value, and a segmentation is compact', () => {
    const next = random(3);
    const data = new Uint8Array(SIDE * SIDE).map((_, n) =>
      n % 900 < 600 ? 255 * (n > 9000) : 256 * next(),
    );
    const coverage = cover([bitmapShape({ data, width: SIDE, height: SIDE }, whole)]);
    expect(
      gap(
        coverage.map((share) => 255 * share),
        data,
      ),
    ).toBeLessThan(1e-4);
    const disc = new Uint8Array(65_536).map(
      (_, n) => 255 * (Math.hypot((n & 255) - 128, (n >> 8) - 128) < 90),
    );
    expect(
      JSON.stringify(bitmapShape({ data: disc, width: 256, height: 256 }, whole)).length,
    ).toBeLessThan(2000);
  });

  test('a feather follows the outline at half coverage, and not the box', () => {
    const data = new Uint8Array(64).map((_, n) => 255 * (n % 8 < 4));
    const coverage = cover([{ ...bitmapShape({ data, width: 8, height: 8 }, whole), feather: 60 }]);
    const halfPlane = { type: 'rect', x: -99, y: -99, width: 179, height: 400, feather: 60 };
    expect(gap(coverage, cover([halfPlane]))).toBeLessThan(1e-6);
  });

  test.each([
    [{ data: [0], width: 1, height: 1 }, /data must be a typed array.*array of 1/],
    [{ data: new Uint8Array(3), width: 1, height: 1 }, /1 × 1 values.*got 3/],
    [{ data: new Uint8Array(4097), width: 4097, height: 1 }, /width.*4096.*4097/],
    [{ data: Float32Array.of(0, 7), width: 2, height: 1 }, /data\[1\].*0 to 1.*7/],
    [{ data: Float32Array.of(NaN), width: 1, height: 1 }, /data\[0\].*NaN/],
  ])('refuses coverage %#', (coverage, message) => {
    expect(() => bitmapShape(coverage, whole)).toThrow(message);
  });
});

const next = random(5);
const scribble = Array.from({ length: 2000 }, () => [99 * next(), 99 * next()]);
const noise = { data: new Uint8Array(250_000).map(() => 256 * next()), width: 500, height: 500 };

test.each([
  [{ shapes: [{ ...rect, erase: 1 }] }, /erase.*got 1/],
  [{ shapes: [{ ...rect, featherOutward: 'yes' }] }, /featherOutward.*"yes"/],
  [{ shapes: [], isolate: null }, /isolate.*null/],
  [{ shapes: [{ type: 'polygon', points: [[1, NaN]] }] }, /points\[0\]\[1\].*NaN/],
  [
    { shapes: Array(11).fill({ type: 'polygon', points: Array(2000).fill([0, 0]) }) },
    /20000.*22000/,
  ],
  [
    { shapes: [{ type: 'polygon', points: scribble }] },
    /shapes\[0\] must cross itself at most 20000/,
  ],
  [{ shapes: Array(17).fill(full) }, /bitmaps.*16.*17/],
  [{ shapes: [{ ...full, rows: 3 }] }, /values must be 3 × 3 values/],
  [{ shapes: [{ ...full, rows: 1 }] }, /values must be 3 × 1 values/],
  [{ shapes: [{ ...full, values: '/w==' }] }, /values must be/],
  [{ shapes: [{ ...full, values: 'no base64' }] }, /values must be.*"no base64"/],
  [{ shapes: [{ ...full, values: undefined }] }, /values must be.*undefined/],
  [{ shapes: [{ ...full, columns: 1e9 }] }, /columns.*4096/],
  [{ shapes: [{ ...bitmapShape(noise, box), feather: 2 }] }, /outline.*100000/],
])('refuses mask %#', (mask, message) => {
  expect(() => blur(busy(2, 2), { radius: 1, mask })).toThrow(message);
});

test('regions far apart are blurred apart, with the pixels of the whole blur', () => {
  const picture = busy(900, 70, { alpha: true });
  const places = [0, 130, 500, 870];
  const mask = { shapes: places.map((x) => ({ type: 'rect', x, y: 5, width: 30, height: 40 })) };
  for (const edge of ['clamp', 'mirror', 'wrap', 'transparent']) {
    const [whole, masked] = [{}, { mask }].map((more) =>
      blur(picture, { radius: 3, edge, ...more }),
    );
    for (const x of places)
      expect(
        difference(crop(masked, x, 5, 30, 40), crop(whole, x, 5, 30, 40)).max,
      ).toBeLessThanOrEqual(1);
    const target = { ...picture, data: picture.data.slice() };
    expect(sameBytes(blur(target, { radius: 3, edge, mask, target }), masked)).toBe(true);
  }
});

describe('long polygons', () => {
  const listOf = (length, make) => Array.from({ length }, (_, n) => make(n));
  const star = (shift) => ({
    type: 'polygon',
    points: listOf(199, (n) =>
      [Math.cos, Math.sin].map((of) => 80 + shift + 70 * of((198 * Math.PI * n) / 199)),
    ),
  });

  test('an edge that is run along many times costs, and covers, as one', () => {
    const triangle = pairs(10, 10, 150, 30, 60, 150);
    const again = listOf(19_998, (n) => [...triangle[n % 3]]);
    expect(edgeTreeOf(again).edges).toHaveLength(3);
    expect(gap(...[again, triangle].map((points) => cover([{ type: 'polygon', points }])))).toBe(0);
  });

  test('a mask takes 100 stars, or 20,000 edges side by side', () => {
    // An odd count closes it along the top, where it crosses nothing.
    const comb = { type: 'polygon', points: listOf(19_999, (n) => [n / 50, 150 * (n % 2)]) };
    for (const shapes of [listOf(100, star), [comb]])
      expect(() => blur(busy(1, 1), { radius: 0, mask: { shapes } })).not.toThrow();
  });

  test('an edge that is traced pixel by pixel gives the bytes of its two corners', () => {
    const source = busy(8000, 24);
    const withTop = (top) => {
      const shape = { type: 'polygon', points: [...top, [8000, 20], [0, 20]], feather: 4 };
      return blur(source, { radius: 2, quality: 'precise', mask: { shapes: [shape] } });
    };
    expect(sameBytes(withTop(listOf(8001, (x) => [x, 5])), withTop(pairs(0, 5, 8000, 5)))).toBe(
      true,
    );
  });

  test('a jagged outline of 20,000 points covers just the pixels that it was traced around', () => {
    const next = random(5);
    const tops = listOf(9999, () => 1 + Math.floor(4 * next()));
    const points = [...tops.flatMap((top, x) => pairs(x, top, x + 1, top)), [9999, 8], [0, 8]];
    const coverage = coverageOf({ shapes: [{ type: 'polygon', points }] }, 9999, 8);
    const traced = coverage.map((_, at) => Number(Math.floor(at / 9999) >= tops[at % 9999]));
    expect(gap(coverage, traced)).toBe(0);
  });

  test('the tree gives the winding number that a look at every edge does', () => {
    const manyPoints = fc.array(fc.tuple(fc.nat(9), fc.nat(9)), { maxLength: 80, size: 'max' });
    const law = fc.property(manyPoints, number(-1, 10), number(-1, 10), (points, near, y) => {
      const x = near + 0.0123;
      let winding = 0;
      points.forEach(([fromX, fromY], index) => {
        const [toX, toY] = points[(index + 1) % points.length];
        const isLeft = fromX + ((y - fromY) * (toX - fromX)) / (toY - fromY) < x;
        if (fromY <= y !== toY <= y && isLeft) winding += Math.sign(toY - fromY);
      });
      return windingAt(edgeTreeOf(points), x, y) === winding;
    });
    fc.assert(law, { seed: 1, numRuns: 500 });
  });
});
