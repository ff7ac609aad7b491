import { fft, ifft } from 'fourier-transform';
import type { Edge } from '../types.js';
import { extend } from './extend.js';
import { sampledTaps } from './taps.js';

function spectrumOf(line: Float64Array): [re: Float64Array, im: Float64Array] {
  const bins = line.length / 2 + 1;
  return fft(line, [new Float64Array(bins), new Float64Array(bins)]);
}

/** Convolves with the sampled Gaussian, as a product of spectra. */
export function smoothByFft(samples: Float64Array, sigma: number, edge: Edge): Float64Array {
  const taps = sampledTaps(sigma);
  const reach = taps.length - 1;
  const size = 2 ** Math.ceil(Math.log2(samples.length + 2 * reach));
  const signal = new Float64Array(size);
  const kernel = new Float64Array(size);
  signal.set(extend(samples, reach, edge));
  taps.forEach((tap, n) => (kernel[n] = kernel[(size - n) % size] = tap));
  // A symmetric kernel has a real spectrum.
  const [response] = spectrumOf(kernel);
  const [re, im] = spectrumOf(signal).map((part) =>
    part.map((value, bin) => value * response[bin]),
  );
  return ifft(re, im, signal).slice(reach, reach + samples.length);
}
