import { describe, expect, test } from 'vitest';
import { blur } from '../index.js';
import { busy, paint, pixelAt } from '../testing/pictures.js';
import { BOUNDS, EDGES, premultiplied, referenceBlur, sameBytes } from '../testing/reference.js';
import { coverageOf as coverageIn } from '../testing/coverage.js';

const coverageOf = (shapes, invert = false) => coverageIn({ shapes, invert }, 160, 160);
const at = (coverage, x, y) => coverage[y * 160 + x];
const rect = { type: 'rect', x: 40, y: 60, width: 80, height: 40 };

describe('coverage', () => {
  test.each([
    [{ ...rect, x: 40.3, y: 59.6 }, 3200],
    [{ ...rect, angle: 33 }, 3200],
    [{ ...rect, feather: 10 }, 3200],
    [{ ...rect, type: 'ellipse', angle: -70 }, Math.PI * 800],
    [{ type: 'stroke', points: [[80, 80]], width: 30 }, Math.PI * 225],
    [
      {
        type: 'stroke',
        points: [
          [20, 20],
          [110, 140],
        ],
        width: 6,
      },
      900 + Math.PI * 9,
    ],
    [{ ...rect, width: 0 }, 0],
    [{ type: 'stroke', points: [], width: 9 }, 0],
  ])('of %j sums to its area', (shape, area) => {
    const total = coverageOf([shape]).reduce((sum, share) => sum + share);
    expect(Math.abs(total - area)).toBeLessThanOrEqual(0.01 * area);
  });

  test('is antialiased, and feathered about the outline', () => {
    expect(at(coverageOf([{ ...rect, x: 40.25 }]), 40, 80)).toBeCloseTo(0.75);
    const soft = coverageOf([{ ...rect, x: 40.5, feather: 20 }]);
    expect([30, 40, 50].map((x) => at(soft, x, 80))).toEqual([0, 0.5, 1]);
  });

  test('turns clockwise about the centre', () => {
    const turned = coverageOf([{ ...rect, y: 75, height: 10, angle: 45 }]);
    expect([at(turned, 100, 100), at(turned, 100, 60)]).toEqual([1, 0]);
  });

  test('is a union, which invert turns over', () => {
    const shapes = [rect, { ...rect, x: 70 }];
    expect([10, 50, 100, 140].map((x) => at(coverageOf(shapes), x, 80))).toEqual([0, 1, 1, 1]);
    expect([10, 100].map((x) => at(coverageOf(shapes, true), x, 80))).toEqual([1, 0]);
  });
});

describe('mask', () => {
  const picture = busy(160, 160, { alpha: true });
  const shapes = [
    { ...rect, angle: 20, feather: 9 },
    {
      type: 'stroke',
      points: [
        [-5, 3],
        [30, 20],
      ],
      width: 8,
    },
  ];

  test.each(
    EDGES.flatMap((edge) => [
      [edge, false],
      [edge, true],
    ]),
  )('blends premultiplied and leaves the rest: %s, invert %s', (edge, invert) => {
    const result = blur(picture, { radius: 4, edge, quality: 'precise', mask: { shapes, invert } });
    const sharp = premultiplied(picture);
    const exact = referenceBlur(picture, { radius: 4, edge });
    const actual = premultiplied(result);
    const coverage = coverageOf(shapes, invert);
    let largest = 0;
    result.data.forEach((byte, i) => {
      const share = coverage[i >> 2];
      if (share === 0) largest = byte === picture.data[i] ? largest : Infinity;
      else
        largest = Math.max(
          largest,
          Math.abs(actual[i] - (sharp[i] + share * (exact[i] - sharp[i]))),
        );
    });
    // Colour and alpha are each rounded in the blur and again in the blend.
    expect(largest).toBeLessThan(2 * (BOUNDS.precise + 0.25));
  });

  test('without shapes blurs nothing, or inverted everything', () => {
    expect(sameBytes(blur(picture, { radius: 4, mask: { shapes: [] } }), picture)).toBe(true);
    expect(
      sameBytes(
        blur(picture, { radius: 4, mask: { shapes: [], invert: true } }),
        blur(picture, { radius: 4 }),
      ),
    ).toBe(true);
  });

  const stroke = (count) => ({ type: 'stroke', width: 1, points: Array(count).fill([0, 0]) });
  test.each([
    [{ mask: { shapes: Array(1001).fill(rect) } }, /mask.shapes.*1000.*1001/],
    [{ mask: { shapes: [stroke(15_000), stroke(5001)] } }, /points.*20000.*20001/],
    [{ mask: { shapes: [{ ...rect, type: 'star' }] } }, /shapes\[0\].type.*"star"/],
    [{ mask: { shapes: [{ ...rect, x: NaN }] } }, /shapes\[0\].x.*NaN/],
    [{ mask: { shapes: [{ ...rect, feather: -1 }] } }, /feather.*-1/],
    [{ mask: { shapes: [{ ...stroke(0), points: [[1]] }] } }, /points\[0\].*pair/],
    [{ mask: {} }, /mask.shapes.*array/],
    [{ focus: { ...rect, type: 'band' } }, /focus.falloff.*undefined/],
  ])('refuses case %#', (options, message) => {
    expect(() => blur(picture, { radius: 1, ...options })).toThrow(message);
  });
});

describe('focus', () => {
  const step = paint(200, 260, (x) => (x < 100 ? [0, 0, 0, 255] : [255, 255, 255, 255]));
  const focus = { type: 'band', x: 0, y: 0, width: 200, height: 20, falloff: 200 };
  const rowOf = (pixels, y) => Array.from({ length: 200 }, (_, x) => pixelAt(pixels, x, y)[0]);

  test('every row is near the true Gaussian of its own radius, as a cross-fade is not', () => {
    const result = blur(step, { radius: 16, quality: 'precise', focus });
    const line = paint(200, 1, (x) => pixelAt(step, x, 0));
    const exactRow = (radius) =>
      referenceBlur(line, { radius: [radius, 0] }).filter((_, i) => i % 4 === 0);
    let ours = 0;
    let crossFade = 0;
    for (let y = 0; y < 260; y++) {
      const t = Math.min(1, Math.max(0, (y + 0.5 - 20) / 200));
      const share = t * t * (3 - 2 * t);
      const exact = exactRow(16 * share);
      const full = exactRow(16);
      const row = rowOf(result, y);
      exact.forEach((value, x) => {
        if (16 * share >= 1) ours = Math.max(ours, Math.abs(row[x] - value));
        crossFade = Math.max(
          crossFade,
          Math.abs((x < 100 ? 0 : 255) * (1 - share) + full[x] * share - value),
        );
      });
    }
    expect(ours).toBeLessThan(8);
    expect(crossFade).toBeGreaterThan(80);
  });

  test('an ellipse stays sharp inside, and is fully blurred far outside', () => {
    const picture = busy(160, 160);
    const result = blur(picture, { radius: 6, focus: { ...rect, type: 'ellipse', falloff: 30 } });
    expect(pixelAt(result, 110, 80)).toEqual(pixelAt(picture, 110, 80));
    expect(result.data.subarray(0, 640 * 20)).toEqual(
      blur(picture, { radius: 6 }).data.subarray(0, 640 * 20),
    );
  });

  test('a mask fades the focused result', () => {
    const focused = rowOf(blur(step, { radius: 16, focus }), 110);
    const mask = { shapes: [{ type: 'rect', x: -9, y: 110.5, width: 300, height: 50 }] };
    rowOf(blur(step, { radius: 16, focus, mask }), 110).forEach((value, x) => {
      expect(Math.abs(value - (focused[x] + (x < 100 ? 0 : 255)) / 2)).toBeLessThanOrEqual(1);
    });
  });
});
