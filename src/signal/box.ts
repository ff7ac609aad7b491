import type { Edge } from '../types.js';
import { extend } from './extend.js';

/** Three odd widths whose variances, (w² − 1) / 12 each, sum to as near σ² as they can. */
export function boxWidths(sigma: number): number[] {
  const narrow = 2 * Math.floor((Math.sqrt(4 * sigma ** 2 + 1) - 1) / 2) + 1;
  // Widening one box by 2 adds (narrow + 1) / 3 to the variance.
  const idealCount = (sigma ** 2 - (narrow ** 2 - 1) / 4) / ((narrow + 1) / 3);
  // A tie, as at σ = 5, goes to the narrower: boxes already peak lower than a Gaussian.
  const widened = Math.ceil(idealCount - 0.5 - 1e-9);
  return [2, 1, 0].map((rank) => (rank < widened ? narrow + 2 : narrow));
}

function movingAverage(samples: Float64Array, width: number): Float64Array {
  const means = new Float64Array(samples.length - width + 1);
  let sum = 0;
  for (let n = 0; n < means.length; n++) {
    if (n % width === 0) {
      // The sum is made afresh now and then, or the rounding error of one huge sample would stay
      // for ever.
      sum = 0;
      for (let m = n; m < n + width; m++) sum += samples[m];
    } else {
      sum += samples[n + width - 1] - samples[n - 1];
    }
    means[n] = sum / width;
  }
  return means;
}

export function smoothByBoxes(samples: Float64Array, sigma: number, edge: Edge): Float64Array {
  const widths = boxWidths(sigma);
  const reach = widths.reduce((sum, width) => sum + (width - 1) / 2, 0);
  return widths.reduce(movingAverage, extend(samples, reach, edge));
}
