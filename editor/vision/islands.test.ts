import { expect, test } from 'vitest';
import { withoutIslands } from './islands.js';

function keptOf(values, seedX) {
  const plane = { data: Float32Array.from(values), width: values.length, height: 1 };
  return [...withoutIslands(plane, [{ x: seedX, y: 0 }]).data];
}

test('a body stays with its soft edge, and what is not joined to it goes', () => {
  expect(keptOf([0.25, 0.75, 1, 0.5, 0, 1, 1], 2)).toEqual([0.25, 0.75, 1, 0.5, 0, 0, 0]);
});

test('a haze does not join an island to a body', () => {
  expect(keptOf([1, 0.125, 1, 1], 0)).toEqual([1, 0.125, 0.125, 0.125]);
});
