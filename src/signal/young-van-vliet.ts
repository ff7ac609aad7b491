import { checkNumber } from '../check.js';
import type { Edge } from '../types.js';
import { extend } from './extend.js';

/** Young and van Vliet give q from σ = 0.5 on. */
const MIN_SIGMA = 0.5;

/** The recursion of Young and van Vliet (1995), with their published constants. */
export function smoothByYoungVanVliet(
  samples: Float64Array,
  sigma: number,
  edge: Edge,
): Float64Array {
  checkNumber("sigma of 'young-van-vliet'", sigma, MIN_SIGMA, Infinity);
  const q =
    sigma >= 2.5 ? 0.98711 * sigma - 0.9633 : 3.97156 - 4.14554 * Math.sqrt(1 - 0.26891 * sigma);
  const b0 = 1.57825 + 2.44413 * q + 1.4281 * q ** 2 + 0.422205 * q ** 3;
  const b1 = (2.44413 * q + 2.85619 * q ** 2 + 1.26661 * q ** 3) / b0;
  const b2 = -(1.4281 * q ** 2 + 1.26661 * q ** 3) / b0;
  const b3 = (0.422205 * q ** 3) / b0;
  const gain = 1 - (b1 + b2 + b3);
  // The paper has no rule for edges, so the filter settles over a margin.
  const margin = Math.ceil(30 * sigma) + 10;
  const line = extend(samples, margin, edge);
  for (let pass = 0; pass < 2; pass++) {
    let y1 = line[0];
    let y2 = y1;
    let y3 = y1;
    for (let n = 0; n < line.length; n++) {
      line[n] = gain * line[n] + b1 * y1 + b2 * y2 + b3 * y3;
      y3 = y2;
      y2 = y1;
      y1 = line[n];
    }
    line.reverse();
  }
  return line.slice(margin, margin + samples.length);
}
