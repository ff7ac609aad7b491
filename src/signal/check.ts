import { checkInteger, checkNumber, mustBe } from '../check.js';

/** The methods that extend a signal allocate up to 60σ samples. */
const MAX_SIGMA = 100_000;

export const checkSigma = (sigma: unknown): number => checkNumber('sigma', sigma, 0, MAX_SIGMA);

/** Returns a checked copy of the samples. */
export function checkSamples(samples: ArrayLike<number>): Float64Array {
  if (typeof samples !== 'object' || samples === null)
    throw new TypeError(mustBe('samples', 'an array of numbers', samples));
  const copy = new Float64Array(checkInteger('samples.length', samples.length, 0, 2 ** 32));
  for (let n = 0; n < copy.length; n++) {
    const sample = samples[n];
    if (!Number.isFinite(sample)) {
      throw new (typeof sample === 'number' ? RangeError : TypeError)(
        mustBe(`samples[${n}]`, 'a finite number', sample),
      );
    }
    copy[n] = sample;
  }
  return copy;
}
