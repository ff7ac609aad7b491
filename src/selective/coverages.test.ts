import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkMask } from './check.js';
import { Coverages } from './coverages.js';
import { coverageOf, maskAsText } from './mask.js';
import { copyRaster, rasterise } from './raster.js';

const RECT = { x: 3, y: 5, width: 150, height: 90 };

function valuesOf(raster) {
  const values = new Float32Array(RECT.width * RECT.height);
  copyRaster(raster, values, RECT);
  return values;
}

const point = fc.tuple(fc.integer({ min: -9, max: 160 }), fc.integer({ min: -9, max: 100 }));
const act = fc.record({
  kind: fc.constantFrom('extend', 'extend', 'stroke', 'ellipse', 'move', 'undo', 'invert'),
  at: point,
  erase: fc.boolean(),
  feather: fc.constantFrom(0, 14),
});

test('a mask that is painted, moved or undone has the coverage of one sampled afresh', () => {
  const property = fc.property(fc.array(act, { maxLength: 12 }), (acts) => {
    const coverages = new Coverages(2);
    const mask = { shapes: [], invert: false };
    for (const { kind, at, erase, feather } of acts) {
      const last = mask.shapes.at(-1);
      const [x, y] = at;
      if (kind === 'extend') last?.points?.push(at);
      if (kind === 'stroke')
        mask.shapes.push({ type: 'stroke', points: [at], width: 11, erase, feather });
      if (kind === 'ellipse')
        mask.shapes.push({ type: 'ellipse', x, y, width: 40, height: 30, erase, feather });
      if (kind === 'move' && last) Object.assign(last, { x, y, width: 9 + Math.abs(x) / 4 });
      if (kind === 'undo') mask.shapes.pop();
      if (kind === 'invert') mask.invert = !mask.invert;
      const text = maskAsText(checkMask(mask));
      const afresh = valuesOf(rasterise(coverageOf(text), RECT));
      expect(
        valuesOf(coverages.get(text, RECT)).every((value, index) => value === afresh[index]),
      ).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
