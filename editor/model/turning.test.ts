import { bitmapShape } from 'fabric-gaussian-blur/core';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { coverageOf } from '../../src/testing/coverage.js';
import { newBlur } from './blur.js';
import { turnedUpright } from './turning.js';

const STORED = { width: 60, height: 40 };
const values = { data: Uint8Array.of(255, 90, 0, 0, 0, 200), width: 3, height: 2 };
const area = [
  { type: 'rect', x: 4, y: 6, width: 20, height: 6, angle: 25 },
  { type: 'stroke', points: [[40, 5], [52, 14]], width: 5 }, // prettier-ignore
  bitmapShape(values, { x: 10, y: 22, width: 30, height: 14 }),
];

const bytesOf = (shapes, { width, height }) =>
  Uint8Array.from(coverageOf({ shapes }, width, height), (value) => Math.round(255 * value));

test.each([2, 3, 4, 5, 6, 7, 8])(
  'an area turns as libvips turns orientation %i',
  async (orientation) => {
    const raw = { ...STORED, channels: 1 };
    const file = await sharp(bytesOf(area, STORED), { raw })
      .withMetadata({ orientation })
      .png()
      .toBuffer();
    const { data, info } = await sharp(file)
      .rotate()
      .extractChannel(0)
      .raw()
      .toBuffer({ resolveWithObject: true });
    const picture = { width: info.width, height: info.height, orientation };
    const hide = { ...newBlur('hide', STORED, { blurs: [] }), area, radius: [3, 9] };
    const [turned] = turnedUpright({ picture, edit: { blurs: [hide] } }).edit.blurs;
    const errors = bytesOf(turned.area, picture).map((value, at) => Math.abs(value - data[at]));
    expect(Math.max(...errors)).toBeLessThanOrEqual(1);
    expect(turned.radius).toEqual(info.width === STORED.width ? [3, 9] : [9, 3]);
  },
);
