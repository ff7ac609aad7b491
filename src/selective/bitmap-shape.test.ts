import { afterEach, expect, test, vi } from 'vitest';
import { coverageOf } from '../testing/coverage.js';
import { bitmapShape } from './bitmap-shape.js';

const BOX = { x: 0, y: 0, width: 4, height: 1 };
const greys = (...values) => Uint8Array.from(values.flatMap((value) => [value, 9, 9, 255]));
const covered = (data, options) => [
  ...coverageOf({ shapes: [bitmapShape({ data, width: 4, height: 1 }, BOX, options)] }, 4, 1),
];

afterEach(() => void vi.restoreAllMocks());

test.each([
  [Uint8Array.of(0, 1, 2, 1), { label: 1 }, [0, 1, 0, 1]],
  [Uint8Array.of(0, 1, 2, 255), { label: [0, 2] }, [1, 0, 1, 0]],
  [Float32Array.of(0, 15, 300, 15), { label: 300 }, [0, 0, 1, 0]],
  [Int32Array.of(0, 70_000, -1, 70_000), { label: 70_000 }, [0, 1, 0, 1]],
  [BigInt64Array.of(0n, 15n, 2n, 15n), { label: 15 }, [0, 1, 0, 1]],
  [BigUint64Array.of(0n, 15n, 2n, 15n), { label: [0, 2] }, [1, 0, 1, 0]],
  [Uint16Array.of(0, 255, 255, 0), undefined, [0, 1, 1, 0]],
  [Int8Array.of(1, 0, -1, 1), { label: 1 }, [1, 0, 0, 1]],
  [greys(0, 255, 255, 0), { channel: 'red' }, [0, 1, 1, 0]],
  [greys(3, 4, 3, 0), { channel: 'red', label: 3 }, [1, 0, 1, 0]],
  [greys(0, 255, 255, 0), { channel: 'alpha' }, [1, 1, 1, 1]],
  [Uint8Array.of(0, 0, 0, 0), undefined, [0, 0, 0, 0]],
  [Float32Array.of(0, 1, 1, 0), undefined, [0, 1, 1, 0]],
])('%o with %o covers %o, without a warning', (data, options, expected) => {
  const warn = vi.spyOn(console, 'warn');
  expect(covered(data, options)).toEqual(expected);
  expect(warn).not.toHaveBeenCalled();
});

test.each([
  ['label', Uint8Array.of(0, 1, 1, 0), [0, 1, 1, 0].map((byte) => Math.fround(byte / 255))],
  ['channel', greys(0, 255, 255, 0), [1, 1, 1, 1]],
])('a missing %s gives the plain result, and one warning', (option, data, expected) => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  for (let call = 0; call < 2; call++) expect(covered(data)).toEqual(expected);
  expect(warn.mock.calls).toEqual([[expect.stringContaining(option)]]);
});

test.each([
  [{ label: 1.5 }, /label must be a whole number.*1\.5/],
  [{ label: ['1'] }, /label must be a number.*"1"/],
  [{ channel: 'green' }, /channel must be one of "alpha", "red", got "green"/],
  [null, /options must be an object/],
])('%o is refused', (options, message) => {
  expect(() => covered(new Uint8Array(4), options)).toThrow(message);
});
