import fc from 'fast-check';
import { expect, test } from 'vitest';
import { coverageOf } from '../testing/coverage.js';
import { bitmapShape } from './bitmap-shape.js';
import { coverageOf as fieldOf, maskAsText } from './mask.js';
import { maskOnCells } from './on-cells.js';
import { copyRaster, rasterise } from './raster.js';
import { checkSettings } from '../settings.js';
import { transformZones } from './transform.js';

const SIDE = 64;

const length = (max) => fc.integer({ min: 1, max: 4 * max }).map((quarters) => quarters / 4);
const size = fc.oneof(length(3), length(40));
const box = fc.record({
  x: length(50),
  y: length(50),
  width: size,
  height: size,
  angle: length(90),
});
const points = fc.array(fc.tuple(length(SIDE), length(SIDE)), { minLength: 3, maxLength: 5 });
const outline = fc.oneof(
  fc.tuple(fc.constantFrom('rect', 'ellipse'), box).map(([type, each]) => ({ type, ...each })),
  fc.record({ type: fc.constant('stroke'), points, width: size }),
  fc.record({ type: fc.constant('polygon'), points }),
  fc.nat(SIDE - 1).map((column) => {
    const data = Uint8Array.from({ length: SIDE ** 2 }, (_, at) => 255 * +(at % SIDE === column));
    const all = { x: 0, y: 0, width: SIDE, height: SIDE };
    return bitmapShape({ data, width: SIDE, height: SIDE }, all);
  }),
);
const border = fc.record({
  feather: fc.constantFrom(0, 0, 3, 20),
  featherOutward: fc.boolean(),
  erase: fc.constantFrom(false, false, true),
});
/**
 * Beyond the tips of a thin ellipse, its soft border has a streak that is no part of what was
 * drawn.
 */
const hasStreak = ({ type, width, height, feather, featherOutward }) =>
  type === 'ellipse' &&
  (feather > 0 || featherOutward) &&
  Math.max(width / height, height / width) > 2;
const shape = fc
  .tuple(outline, border)
  .map((parts) => Object.assign({}, ...parts))
  .filter((each) => !hasStreak(each));
const masks = fc.record({ shapes: fc.array(shape, { maxLength: 3 }), invert: fc.boolean() });

test('each cell is blurred at least as much as its most blurred pixel', () => {
  const check = (mask, factor) => {
    const pixels = coverageOf(mask, SIDE, SIDE);
    const scaled = transformZones(checkSettings({ radius: 1, mask }), 1 / factor, 0, 0).mask;
    const all = { x: 0, y: 0, width: SIDE / factor, height: SIDE / factor };
    const cells = new Float32Array(all.width ** 2);
    copyRaster(rasterise(fieldOf(maskAsText(maskOnCells(scaled, factor))), all), cells, all);
    const cellOf = (at) =>
      Math.floor(at / SIDE / factor) * all.width + Math.floor((at % SIDE) / factor);
    const shortfall = Math.max(...pixels.map((value, at) => value - cells[cellOf(at)]));
    // A feather's curve differs a little from the straight ramp of a border that is one cell wide.
    expect(shortfall).toBeLessThan(0.1);
  };
  fc.assert(fc.property(masks, fc.constantFrom(2, 4, 8, 16), check), { seed: 1, numRuns: 400 });
});
