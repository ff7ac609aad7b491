import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FITS } from '../filter/fits.js';
import { random } from '../testing/pictures.js';
import { convolve, EDGES, gaussianTaps } from '../testing/reference.js';
import { boxWidths } from './box.js';
import {
  cutoffToSigma,
  fwhmToSigma,
  sigmaToCutoff,
  sigmaToFwhm,
  smooth,
  StreamSmoother,
} from './index.js';

const METHODS = ['vicanek', 'deriche', 'young-van-vliet', 'box', 'sampled', 'discrete', 'fft'];
const noise = (length, seed = 1) => Float64Array.from({ length }, random(seed));
const gap = (a, b) =>
  a.reduce(
    (most, value, n) => Math.max(most, Math.abs(value - b[n])),
    a.length === b.length ? 0 : Infinity,
  );
const variance = (taps) =>
  taps.reduce((sum, tap, n) => sum + tap * (n - (taps.length - 1) / 2) ** 2, 0);

function response(method, sigma) {
  const reach = Math.ceil(30 * sigma) + 10;
  return smooth(new Float64Array(2 * reach + 1).with(reach, 1), {
    sigma,
    method,
    edge: 'transparent',
  });
}

/** As a percentage of the Gaussian's maximum. */
function peakError(method, sigma) {
  const taps = response(method, sigma);
  const bell = taps.map((_, n) => Math.exp(-0.5 * ((n - (taps.length - 1) / 2) / sigma) ** 2));
  return (
    100 *
    gap(
      taps.map((tap) => tap * sigma * Math.sqrt(2 * Math.PI)),
      bell,
    )
  );
}

describe("the paper's results", () => {
  test.each([
    ['vicanek', 1, '0.33'],
    ['vicanek', 5, '0.41'],
    ['young-van-vliet', 1, '9.4'],
    ['young-van-vliet', 5, '3.2'],
    ['box', 5, '2.9'],
    ['deriche', 5, '0.04'],
  ])('%s at σ = %i peaks at %s%', (method, sigma, percent) => {
    expect(peakError(method, sigma).toFixed(percent.length - 2)).toBe(percent);
  });

  test("Vicanek's continuous fit is within 2.5e-3", () => {
    for (let t = 0; t < 12; t += 0.001) {
      const terms = FITS.fast.map(
        ({ A, lambda: [re, im] }) =>
          Math.exp(re * t) * (A[0] * Math.cos(im * t) - A[1] * Math.sin(im * t)),
      );
      expect(Math.abs(terms[0] + terms[1] - Math.exp(-0.5 * t * t))).toBeLessThan(2.5e-3);
    }
  });

  test('Young and van Vliet holds to σ = 50, and has drifted by 200', () => {
    for (const sigma of [5, 10, 20, 50])
      expect(peakError('young-van-vliet', sigma)).toBeLessThan(3.5);
    expect(peakError('young-van-vliet', 200)).toBeGreaterThan(10);
  });
});

describe.each(METHODS)('%s', (method) => {
  test.each(EDGES)('with edge %s is a convolution with its own impulse response', (edge) => {
    for (const [length, sigma] of [
      [1, 2],
      [2, 0.6],
      [7, 20],
      [90, 3],
    ]) {
      const samples = noise(length);
      const expected = convolve(samples, length, 1, [...response(method, sigma)], edge);
      expect(gap(smooth(samples, { sigma, method, edge }), expected)).toBeLessThan(1e-9);
    }
  });

  test('keeps a constant, and copies at σ = 0', () => {
    expect(gap(smooth([7, 7, 7], { sigma: 40, method }), [7, 7, 7])).toBeLessThan(1e-9);
    expect([...smooth([1, 5, 2], { sigma: 0, method })]).toEqual([1, 5, 2]);
    expect(smooth([], { sigma: 3, method })).toEqual(new Float64Array(0));
  });

  // The recursive fits dip a little below zero in their tails.
  const overshoot = { vicanek: 1.5e-3, deriche: 1e-4, 'young-van-vliet': 5e-3 }[method] ?? 1e-12;
  test(`overshoots a step by under ${overshoot}`, () => {
    for (const sigma of [1, 5, 20]) {
      const result = smooth(new Float64Array(600).fill(1, 300), { sigma, method });
      expect(Math.max(-Math.min(...result), Math.max(...result) - 1)).toBeLessThan(overshoot);
    }
  });
});

test.each(['sampled', 'fft'])('%s is the sampled Gaussian', (method) => {
  const samples = noise(200);
  expect(
    gap(
      smooth(samples, { sigma: 4.5, method }),
      convolve(samples, 200, 1, gaussianTaps(4.5), 'clamp'),
    ),
  ).toBeLessThan(1e-11);
});

test.each(['vicanek', 'deriche'])('%s keeps a constant at the largest σ', (method) => {
  for (const edge of ['clamp', 'mirror', 'wrap'])
    expect(gap(smooth([3, 3], { sigma: 1e5, method, edge }), [3, 3])).toBeLessThan(1e-6);
});

test('discrete is a semigroup with variance σ², and solves the diffusion equation', () => {
  const samples = noise(50);
  const diffuse = (line, t) =>
    smooth(line, { sigma: Math.sqrt(t), method: 'discrete', edge: 'mirror' });
  expect(gap(diffuse(diffuse(samples, 0.09), 0.16), diffuse(samples, 0.25))).toBeLessThan(1e-13);
  expect(gap(diffuse(diffuse(samples, 900), 1600), diffuse(samples, 2500))).toBeLessThan(1e-13);
  for (const sigma of [0.2, 1, 30])
    expect(variance(response('discrete', sigma))).toBeCloseTo(sigma ** 2, 8);
  const [before, now, after] = [2 - 1e-4, 2, 2 + 1e-4].map((t) => diffuse(samples, t));
  expect((after[20] - before[20]) / 2e-4).toBeCloseTo((now[19] - 2 * now[20] + now[21]) / 2, 8);
});

test('the variances of the boxes add up, to near σ²', () => {
  expect(boxWidths(5)).toEqual([9, 9, 11]);
  for (const sigma of [0.3, 1, Math.sqrt(6), 5, 17.3, 100]) {
    const widths = boxWidths(sigma);
    const summed = widths.reduce((sum, width) => sum + (width ** 2 - 1) / 12, 0);
    expect(variance(response('box', sigma))).toBeCloseTo(summed, 6);
    expect(Math.abs(summed - sigma ** 2)).toBeLessThanOrEqual((widths[0] + 1) / 6 + 1e-9);
  }
});

test('a stream in any chunks gives the batch result, its delay later', () => {
  const property = fc.property(
    fc.array(fc.nat(30), { maxLength: 8 }),
    fc.constantFrom(0, 0.4, 3),
    fc.constantFrom('clamp', 'transparent'),
    (sizes, sigma, edge) => {
      const stream = new StreamSmoother({ sigma, edge });
      stream.push([5, 6]);
      stream.flush();
      const input = [];
      const output = [];
      for (const size of sizes) {
        const chunk = noise(size, input.length);
        input.push(...chunk);
        output.push(...stream.push(chunk));
        expect(output.length).toBe(Math.max(0, input.length - stream.delay));
      }
      expect([...output, ...stream.flush()]).toEqual([
        ...smooth(input, { sigma, edge, method: 'sampled' }),
      ]);
    },
  );
  fc.assert(property, { seed: 3 });
});

test('a bad chunk leaves the stream as it was', () => {
  const stream = new StreamSmoother({ sigma: 1 });
  stream.push([1, 2]);
  expect(() => stream.push([3, NaN])).toThrow(/samples\[1\].*NaN/);
  expect(() => stream.push(3)).toThrow('samples must be an array of numbers, got 3');
  expect(stream.flush()).toEqual(smooth([1, 2], { sigma: 1, method: 'sampled' }));
});

test.each([undefined, 0.5, 0.01])('a wave at the cut-off keeps the level %s', (level) => {
  const options = { sampleRate: 48_000, level };
  const sigma = cutoffToSigma(1000, options);
  const wave = Array.from({ length: 480 }, (_, n) => Math.cos((2 * Math.PI * 1000 * n) / 48_000));
  expect(smooth(wave, { sigma, method: 'sampled', edge: 'wrap' })[0]).toBeCloseTo(
    level ?? Math.SQRT1_2,
    9,
  );
  expect(sigmaToCutoff(sigma, options)).toBeCloseTo(1000, 9);
});

test('the response is half its peak at half the FWHM', () => {
  const taps = response('sampled', fwhmToSigma(10));
  const centre = (taps.length - 1) / 2;
  expect(taps[centre + 5] / taps[centre]).toBeCloseTo(0.5, 12);
  expect(sigmaToFwhm(fwhmToSigma(10))).toBeCloseTo(10, 12);
});

test.each([
  [() => smooth([1, Infinity], { sigma: 1 }), /samples\[1\].*finite.*Infinity/],
  [() => smooth([1, '2'], { sigma: 1 }), /samples\[1\].*"2"/],
  [() => smooth(null, { sigma: 1 }), /samples.*null/],
  [() => smooth([1], { sigma: -1 }), /sigma.*0 to 100000.*-1/],
  [() => smooth([], { sigma: NaN }), /sigma.*NaN/],
  [() => smooth([1], { sigma: 1, method: 'toString' }), /method.*"toString"/],
  [() => smooth([1], { sigma: 0.2, method: 'young-van-vliet' }), /0\.5.*0\.2/],
  [() => new StreamSmoother({ sigma: 1, edge: 'wrap' }), /edge.*"wrap"/],
  [() => sigmaToCutoff(0), /sigma.*above 0/],
  [() => cutoffToSigma(1, { level: 1 }), /level.*below 1.*got 1/],
])('bad input %#', (call, message) => {
  expect(call).toThrow(message);
});
