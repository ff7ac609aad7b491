export type { Edge } from '../types.js';
export {
  cutoffToSigma,
  fwhmToSigma,
  sigmaToCutoff,
  sigmaToFwhm,
  type CutoffOptions,
} from './conversions.js';
export { smooth, type Method, type SmoothOptions } from './smooth.js';
export { StreamSmoother, type StreamOptions } from './stream.js';
