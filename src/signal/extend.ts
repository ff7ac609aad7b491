import { sampleAt } from '../filter/edges.js';
import type { Edge } from '../types.js';

/** The samples with `margin` more on each side, by the edge's rule. */
export function extend(samples: Float64Array, margin: number, edge: Edge): Float64Array {
  const extended = new Float64Array(samples.length + 2 * margin);
  for (let n = 0; n < extended.length; n++) {
    const at = sampleAt(edge, n - margin, samples.length);
    if (at >= 0) extended[n] = samples[at];
  }
  return extended;
}
