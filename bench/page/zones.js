// Masks and focus zones for a picture of 4000 × 3000.
import { bitmapShape } from 'fabric-gaussian-blur/core';
import { random } from '../../src/testing/pictures.js';

/** Loops over the picture, a few pixels a step. */
export const path = (count) =>
  Array.from({ length: count }, (_, n) => [
    2000 + 1500 * Math.sin((9 * n) / count),
    1500 + 1000 * Math.sin((14 * n) / count),
  ]);

export const subject = { type: 'ellipse', x: 1200, y: 500, width: 1600, height: 2000, feather: 60 };
export const band = {
  type: 'band',
  x: 0,
  y: 1200,
  width: 4000,
  height: 600,
  angle: 15,
  falloff: 750,
};
export const face = (n) => ({
  type: 'ellipse',
  x: 100 + 380 * n,
  y: 200 + 250 * n,
  width: 300,
  height: 400,
  feather: 20,
});

const maskOf = (shapes, more) => ({ mask: { shapes, ...more } });

export const EVERYDAY = {
  'Inverted, feathered ellipse': maskOf([subject], { invert: true }),
  'Brush stroke of 1,500 points': maskOf([
    { type: 'stroke', points: path(1500), width: 300, feather: 30 },
  ]),
  'Tilted band': { focus: band },
  'Radial focus': {
    focus: { ...band, type: 'ellipse', x: 1200, y: 900, width: 1600, height: 1200 },
  },
};

export const ISOLATED = maskOf([subject], { invert: true, isolate: true });

/** The slowest masks that we know of within the limits. */
export function extremes() {
  const next = random(1);
  const anywhere = () => [4000 * next(), 3000 * next()];
  const many = (count, shape) => Array.from({ length: count }, (_, n) => shape(n));
  const lasso = many(20_000, (n) => {
    const angle = (n * Math.PI) / 10_000;
    const reach = 1200 + 200 * Math.sin(n / 50);
    return [2000 + reach * Math.cos(angle), 1500 + reach * Math.sin(angle)];
  });
  const data = new Uint8Array(2048 ** 2).map(() => 256 * next());
  const all = { x: 0, y: 0, width: 4000, height: 3000 };
  return {
    '20,000 points, width 600, feather 300': maskOf([
      { type: 'stroke', points: path(20_000), width: 600, feather: 300 },
    ]),
    'Lasso of 20,000 points, feather 300': maskOf([
      { type: 'polygon', points: lasso, feather: 300 },
    ]),
    'Bitmap of noise': maskOf([bitmapShape({ data, width: 2048, height: 2048 }, all)]),
    '1000 ellipses, feather 2000': maskOf(
      many(1000, (n) => {
        const [x, y] = anywhere();
        return { type: 'ellipse', x, y, width: 300, height: 200, angle: n, feather: 2000 };
      }),
    ),
    '1000 ellipses, each a pixel beside the last': maskOf(
      many(1000, (n) => ({ ...subject, x: 700 + n, feather: 300 })),
    ),
    'Hairline between 20,000 random points': maskOf([
      { type: 'stroke', points: many(20_000, anywhere), width: 1 },
    ]),
  };
}
