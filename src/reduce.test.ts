import { expect, test } from 'vitest';
import { placed } from './pixels.js';
import { reduce, ringedCells } from './reduce.js';
import { paint, pixelAt } from './testing/pictures.js';

const reduced = (pixels, reduction) =>
  reduce(placed(pixels), ringedCells(placed(pixels), reduction.factor), reduction);

test('cells are premultiplied means, and the ring holds the very edge', () => {
  const result = reduced(
    paint(4, 4, (x) => (x === 0 ? [200, 0, 0, 255] : [0, 255, 0, 0])),
    { factor: 4 },
  );
  expect([0, 1, 2].map((x) => pixelAt(result, x, 1))).toEqual([
    [200, 0, 0, 255],
    [200, 0, 0, 64],
    [0, 0, 0, 0],
  ]);
});

test('what lies outside `within` is transparent', () => {
  const result = reduced(
    paint(4, 4, () => [9, 9, 9, 255]),
    { factor: 4, within: { x: 2, y: 0, width: 2, height: 4 } },
  );
  expect([0, 1, 2].map((x) => pixelAt(result, x, 1)[3])).toEqual([0, 128, 0]);
});

test('in linear light, black and white average to code 188', () => {
  const result = reduced(
    paint(2, 2, (x) => [255 * x, 0, 0, 255]),
    { factor: 2, linearLight: true },
  );
  expect(pixelAt(result, 1, 1)[0]).toBe(188);
});
