import fc from 'fast-check';
import { expect, test } from 'vitest';
import { binaries } from '../../generated/binaries.js';
import { createPixels } from '../pixels.js';
import { checkSettings } from '../settings.js';
import { busy, flat } from '../testing/pictures.js';
import {
  BOUNDS,
  difference,
  EDGES,
  largestError,
  QUALITIES,
  referenceBlur,
  sameBytes,
} from '../testing/reference.js';
import { planBlur } from '../tiles/plan.js';
import { runPlan } from '../tiles/run.js';
import { chooseKernel } from './choose.js';
import { plainKernel } from './plain.js';
import { createSimdKernel } from './simd.js';

const simd = createSimdKernel(binaries);

function blurWith(kernel, picture, options) {
  const target = createPixels(picture);
  runPlan(kernel, planBlur(picture, checkSettings(options)), picture, target);
  return target;
}

test('the plain kernel is within 1 level of the SIMD kernel, and meets the same bounds', () => {
  const anyOptions = fc.record({
    radius: fc.constantFrom(0.1, 0.7, 3, 7, 40, 2000, [0, 5], [1, 30], [50, 6]),
    edge: fc.constantFrom(...EDGES),
    quality: fc.constantFrom(...QUALITIES),
    linearLight: fc.boolean(),
  });
  const size = fc.tuple(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 150 }));
  const property = fc.property(
    size,
    fc.boolean(),
    anyOptions,
    ([width, height], alpha, options) => {
      const picture = busy(width, height, { alpha, cell: 5 });
      const plain = blurWith(plainKernel, picture, options);
      expect(difference(plain, blurWith(simd, picture, options)).max).toBeLessThanOrEqual(1);
      const bound = BOUNDS[options.linearLight ? 'linearLight' : options.quality];
      expect(largestError(plain, referenceBlur(picture, options))).toBeLessThan(bound);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 150 });
});

test.each(QUALITIES)('either kernel carries on from the states of the other: %s', (quality) => {
  for (const alpha of [false, true]) {
    const tall = busy(21, 256, { alpha });
    for (const [measures, blurs, radius] of [
      [simd, plainKernel, [30, 5]],
      [plainKernel, simd, [30, 5]],
      [simd, plainKernel, 30],
      [plainKernel, simd, 30],
    ]) {
      const options = { radius, quality };
      let gridTiles = 0;
      // Measuring a tile takes two states, and blurring one of these takes more.
      const mixed = {
        ...simd,
        prepare: (level, channels, states) =>
          (states === 2 ? measures : blurs).prepare(level, channels, states),
        // All four tiles are measured before any is blurred.
        prepareGrid: (...args) => (gridTiles++ < 4 ? measures : blurs).prepareGrid(...args),
      };
      expect(
        largestError(blurWith(mixed, tall, options), referenceBlur(tall, options)),
      ).toBeLessThan(BOUNDS[quality]);
    }
  }
});

test('the plain kernel keeps a flat colour', () => {
  const picture = flat(50, 140, [255, 3, 128, 9]);
  for (const radius of [0.3, 50, 2000])
    expect(sameBytes(blurWith(plainKernel, picture, { radius }), picture)).toBe(true);
});

test.each([simd, plainKernel])(
  'the $name kernel finds one translucent pixel anywhere',
  (kernel) => {
    const { data } = flat(9001, 1, [0, 0, 0, 255]);
    expect(kernel.isOpaque(data)).toBe(true);
    for (const pixel of [0, 5, 8191, 8192, 9000]) {
      expect(kernel.isOpaque(data.with(4 * pixel + 3, 254))).toBe(false);
    }
  },
);

test('a kernel that does not compile gives the plain one, and the reason', () => {
  const { kernel, reason } = chooseKernel({ fused: 'AAAA', fast: 'AAAA', precise: 'AAAA' });
  expect(kernel).toBe(plainKernel);
  expect(reason).toMatch(/SIMD is unavailable.*CompileError/);
});
