import type { Edge } from '../types.js';

/** Maps any position to the sample that it repeats, or to −1 for zero. */
function sampleAt(edge: Edge, n: number, length: number): number {
  if (n >= 0 && n < length) return n;
  if (edge === 'transparent') return -1;
  if (edge === 'clamp') return n < 0 ? 0 : length - 1;
  const period = edge === 'wrap' ? length : 2 * length;
  const phase = n - period * Math.floor(n / period);
  return phase < length ? phase : period - 1 - phase;
}

/** The samples with `margin` more on each side, by the edge's rule. */
export function extend(samples: Float64Array, margin: number, edge: Edge): Float64Array {
  const extended = new Float64Array(samples.length + 2 * margin);
  for (let n = 0; n < extended.length; n++) {
    const at = sampleAt(edge, n - margin, samples.length);
    if (at >= 0) extended[n] = samples[at];
  }
  return extended;
}
