// The package has no types of its own.
declare module 'fourier-transform' {
  type Spectrum = [re: Float64Array, im: Float64Array];
  export function fft(input: Float64Array, output: Spectrum): Spectrum;
  export function ifft(re: Float64Array, im: Float64Array, output: Float64Array): Float64Array;
}
