// What dither costs, on 12 MP.
import { blur } from 'fabric-gaussian-blur/core';
import { interleave, pictureOf, timed } from '../method.js';

const ELLIPSE = { type: 'ellipse', x: 1200, y: 600, width: 1600, height: 1800 };
const JOBS = {
  'σ 3': { radius: 3 },
  'σ 50': { radius: 50 },
  '`precise`': { radius: 50, quality: 'precise' },
  'Linear light': { radius: 50, linearLight: true },
  'A feathered mask': {
    radius: 30,
    mask: { shapes: [{ ...ELLIPSE, feather: 100 }], invert: true },
  },
  'A focus': { radius: 30, focus: { ...ELLIPSE, falloff: 600 } },
};

/** Milliseconds without and with dither. */
export async function dither({ rounds }) {
  const source = pictureOf(12);
  const target = { ...source, data: source.data.slice() };
  const results = {};
  for (const [name, job] of Object.entries(JOBS)) {
    const trial = (dither) => () => timed(() => blur(source, { ...job, dither, target }));
    results[name] = await interleave({ off: trial(false), on: trial(true) }, rounds);
  }
  return results;
}
