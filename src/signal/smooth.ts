import { checkChoice, checkEdge, checkObject } from '../check.js';
import { edgeRule } from '../filter/edges.js';
import { filterLine } from '../filter/line.js';
import { designRecursion, FLOAT64 } from '../filter/recursion.js';
import type { Edge, Quality } from '../types.js';
import { smoothByBoxes } from './box.js';
import { checkSamples, checkSigma } from './check.js';
import { extend } from './extend.js';
import { smoothByFft } from './fft.js';
import { convolve, discreteTaps, sampledTaps } from './taps.js';
import { smoothByYoungVanVliet } from './young-van-vliet.js';

export type Method =
  'vicanek' | 'deriche' | 'young-van-vliet' | 'box' | 'sampled' | 'discrete' | 'fft';

export interface SmoothOptions {
  /** Standard deviation in samples, 0 to 100,000. */
  sigma: number;
  /** Default `'vicanek'`. */
  method?: Method;
  /** Default `'clamp'`. `'transparent'` means zeros. */
  edge?: Edge;
}

type Smoother = (samples: Float64Array, sigma: number, edge: Edge) => Float64Array;

const recursive =
  (quality: Quality): Smoother =>
  (samples, sigma, edge) => {
    const { length } = samples;
    const recursion = designRecursion(quality, sigma, FLOAT64);
    const result = new Float64Array(length);
    filterLine(
      recursion,
      edgeRule(edge, recursion, length),
      samples,
      { start: 0, stride: 1, length },
      result,
    );
    for (let n = 0; n < length; n++) result[n] *= recursion.gain;
    return result;
  };

const direct =
  (tapsFor: (sigma: number) => Float64Array): Smoother =>
  (samples, sigma, edge) => {
    const taps = tapsFor(sigma);
    return convolve(extend(samples, taps.length - 1, edge), taps);
  };

const METHODS: Record<Method, Smoother> = {
  vicanek: recursive('fast'),
  deriche: recursive('precise'),
  'young-van-vliet': smoothByYoungVanVliet,
  box: smoothByBoxes,
  sampled: direct(sampledTaps),
  discrete: direct(discreteTaps),
  fft: smoothByFft,
};

/** Smooths a curve with a Gaussian, in float64. */
export function smooth(samples: ArrayLike<number>, options: SmoothOptions): Float64Array {
  const { method = 'vicanek', ...given } = checkObject('options', options);
  const smoother = METHODS[checkChoice('method', method, Object.keys(METHODS) as Method[])];
  const sigma = checkSigma(given.sigma);
  const edge = checkEdge(given.edge);
  const copy = checkSamples(samples);
  return sigma === 0 || copy.length === 0 ? copy : smoother(copy, sigma, edge);
}
