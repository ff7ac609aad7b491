// Direct convolution in float64. It shares no code with the library, so it can judge it.

/** The sample that position `n` reads on a line of `length`, or −1 for none. */
export function extend(edge, n, length) {
  if (n >= 0 && n < length) return n;
  if (edge === 'transparent') return -1;
  if (edge === 'clamp') return n < 0 ? 0 : length - 1;
  const period = edge === 'wrap' ? length : 2 * length;
  const phase = ((n % period) + period) % period;
  return phase < length ? phase : period - 1 - phase;
}

export function gaussianTaps(sigma) {
  if (sigma === 0) return [1];
  const reach = Math.ceil(7 * sigma) + 1;
  const taps = Array.from({ length: 2 * reach + 1 }, (_, i) =>
    Math.exp(-0.5 * ((i - reach) / sigma) ** 2),
  );
  const total = taps.reduce((sum, tap) => sum + tap);
  return taps.map((tap) => tap / total);
}

/** Convolves along the middle axis of an array shaped [outer][length][inner]. */
export function convolve(input, length, inner, taps, edge) {
  const output = new Float64Array(input.length);
  const reach = (taps.length - 1) / 2;
  const weights = new Float64Array(length);
  for (let n = 0; n < length; n++) {
    // Taps that read the same sample are summed first, which keeps huge radii quick.
    const read = [];
    for (let tap = 0; tap < taps.length; tap++) {
      const m = extend(edge, n + tap - reach, length);
      if (m < 0 || taps[tap] === 0) continue;
      if (weights[m] === 0) read.push(m);
      weights[m] += taps[tap];
    }
    for (let base = 0; base < input.length; base += length * inner) {
      const to = base + n * inner;
      for (const m of read) {
        const from = base + m * inner;
        const weight = weights[m];
        for (let i = 0; i < inner; i++) output[to + i] += weight * input[from + i];
      }
    }
    for (const m of read) weights[m] = 0;
  }
  return output;
}

const toLight = (v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4);
const toCode = (v) => (v <= 0.0031308 ? 12.92 * v : 1.055 * v ** (1 / 2.4) - 0.055);

export function premultiplied({ data }, linearLight = false) {
  const values = new Float64Array(data.length);
  for (let i = 0; i < data.length; i++) {
    const value = linearLight ? 255 * toLight(data[i] / 255) : data[i];
    values[i] = i % 4 === 3 ? data[i] : (value * data[i | 3]) / 255;
  }
  return values;
}

function transposed(values, width, height) {
  const result = new Float64Array(values.length);
  for (let y = 0, from = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      for (let channel = 0; channel < 4; channel++)
        result[4 * (x * height + y) + channel] = values[from++];
    }
  }
  return result;
}

/** Rows are convolved as columns, whose long inner loop is several times quicker. */
function convolveBoth(values, { width, height }, { radius, edge = 'clamp' }) {
  const [x, y] = Array.isArray(radius) ? radius : [radius, radius];
  const columns = transposed(values, width, height);
  const across = convolve(columns, width, height * 4, gaussianTaps(x), edge);
  return convolve(transposed(across, height, width), height, width * 4, gaussianTaps(y), edge);
}

const toCodes = (light) =>
  light.map((value, i) =>
    i % 4 === 3 || !light[i | 3] ? value : toCode(value / light[i | 3]) * light[i | 3],
  );

/** The exact blur, as premultiplied sRGB codes. */
export function referenceBlur(pixels, options) {
  const exact = convolveBoth(premultiplied(pixels, options.linearLight), pixels, options);
  return options.linearLight ? toCodes(exact) : exact;
}

/** The exact blur of what a mask covers, weighted by its coverage and blended in by it. */
export function referenceIsolated(pixels, coverage, options) {
  const values = premultiplied(pixels, options.linearLight);
  const sums = convolveBoth(
    values.map((value, i) => value * coverage[i >> 2]),
    pixels,
    options,
  );
  const weights = convolveBoth(
    values.map((_, i) => coverage[i >> 2]),
    pixels,
    options,
  );
  const means = sums.map((sum, i) => sum / weights[i] || 0);
  const blurred = options.linearLight ? toCodes(means) : means;
  return premultiplied(pixels).map((sharp, i) => sharp + coverage[i >> 2] * (blurred[i] - sharp));
}

/** The largest error in levels. Colour is weighed by the exact alpha, so its rounding counts once. */
export function largestError({ data }, exact) {
  if (data.length !== exact.length) throw new Error(`${data.length} bytes against ${exact.length}`);
  let largest = 0;
  for (let i = 0; i < data.length; i++) {
    const value = i % 4 === 3 ? data[i] : (data[i] * exact[i | 3]) / 255;
    largest = Math.max(largest, Math.abs(value - exact[i]));
  }
  return largest;
}

/** The largest and the mean difference of two pictures, premultiplied and rounded as on a canvas. */
export function difference(a, b) {
  if (a.width !== b.width || a.height !== b.height) {
    throw new Error(`${a.width} × ${a.height} against ${b.width} × ${b.height}`);
  }
  const stored = (data, i) => (i % 4 === 3 ? data[i] : Math.round((data[i] * data[i | 3]) / 255));
  const first = a.data;
  const second = b.data;
  let max = 0;
  let total = 0;
  for (let i = 0; i < first.length; i++) {
    const gap = Math.abs(stored(first, i) - stored(second, i));
    if (gap > max) max = gap;
    if (i % 4 < 3) total += gap;
  }
  return { max, mean: total / (first.length * 0.75) };
}

export const sameBytes = ({ data: a }, { data: b }) =>
  a.length === b.length && a.every((byte, i) => byte === b[i]);

/** The promised bounds, in levels. */
export const BOUNDS = { fast: 3, precise: 0.75, linearLight: 1.5 };
export const EDGES = ['clamp', 'mirror', 'wrap', 'transparent'];
export const QUALITIES = ['fast', 'precise'];
