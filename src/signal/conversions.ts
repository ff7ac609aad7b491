import { mustBe } from '../check.js';

export interface CutoffOptions {
  /** Samples per second, so that the frequency is in hertz. Default 1: cycles per sample. */
  sampleRate?: number;
  /** The amplitude left at the cut-off, between 0 and 1. Default √½, which is half power. */
  level?: number;
}

const FWHM_PER_SIGMA = 2 * Math.sqrt(2 * Math.LN2);

function checkPositive(name: string, value: unknown, below = Infinity): number {
  if (typeof value === 'number' && value > 0 && value < below) return value;
  const Kind = typeof value === 'number' ? RangeError : TypeError;
  throw new Kind(mustBe(name, `a number above 0 and below ${below}`, value));
}

const checkWidth = (name: string, value: unknown): number =>
  value === 0 ? 0 : checkPositive(name, value);

/** The response at frequency f is exp(−2 (π σ f)²), so σ · f is fixed by the level. */
function sigmaTimesCutoff({ sampleRate = 1, level = Math.SQRT1_2 }: CutoffOptions = {}): number {
  return (
    (checkPositive('sampleRate', sampleRate) *
      Math.sqrt(-2 * Math.log(checkPositive('level', level, 1)))) /
    (2 * Math.PI)
  );
}

/** The full width at half maximum. */
export function sigmaToFwhm(sigma: number): number {
  return checkWidth('sigma', sigma) * FWHM_PER_SIGMA;
}

export function fwhmToSigma(fwhm: number): number {
  return checkWidth('fwhm', fwhm) / FWHM_PER_SIGMA;
}

/** The cut-off frequency of a Gaussian whose σ is in samples. */
export function sigmaToCutoff(sigma: number, options?: CutoffOptions): number {
  return sigmaTimesCutoff(options) / checkPositive('sigma', sigma);
}

/** The σ, in samples, with this cut-off frequency. */
export function cutoffToSigma(cutoff: number, options?: CutoffOptions): number {
  return sigmaTimesCutoff(options) / checkPositive('cutoff', cutoff);
}
