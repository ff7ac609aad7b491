// The pictures behind fixtures/precise-hashes.json, for browsers and for Node.
import { busy } from '../../src/testing/pictures.js';

const mask = {
  shapes: [
    { type: 'ellipse', x: 20, y: 30, width: 90, height: 140, angle: 25, feather: 12 },
    {
      type: 'stroke',
      points: [
        [10, 250],
        [80, 200],
        [140, 280],
      ],
      width: 18,
    },
  ],
};
const focus = { type: 'band', x: 0, y: 120, width: 150, height: 40, angle: 10, falloff: 90 };

export const HASHED = {
  'opaque, clamp': { alpha: false, radius: 4.5 },
  'opaque, mirror, huge': { alpha: false, radius: 2000, edge: 'mirror' },
  'alpha, wrap, two radii': { alpha: true, radius: [0.4, 33], edge: 'wrap' },
  'alpha, transparent': { alpha: true, radius: 12, edge: 'transparent' },
  'alpha, linear light': { alpha: true, radius: 7, linearLight: true },
  mask: { alpha: true, radius: 6, mask },
  focus: { alpha: false, radius: 9, focus },
};

export function hashedCase(name) {
  const { alpha, ...options } = HASHED[name];
  return {
    source: busy(151, 300, { alpha, seed: 7 }),
    options: { ...options, quality: 'precise' },
  };
}

export async function sha256({ data }) {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', data));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
