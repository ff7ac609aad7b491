// Symmetric kernels, as their taps from the centre outwards.

/** Beyond 8σ lies 1e-15 of a Gaussian. */
const gaussianReach = (sigma: number): number => Math.ceil(8 * sigma);

function normalised(taps: Float64Array): Float64Array {
  const total = 2 * taps.reduce((sum, tap) => sum + tap) - taps[0];
  return taps.map((tap) => tap / total);
}

export function sampledTaps(sigma: number): Float64Array {
  return normalised(
    new Float64Array(gaussianReach(sigma) + 1).map((_, n) =>
      n ? Math.exp(-0.5 * (n / sigma) ** 2) : 1,
    ),
  );
}

/**
 * Lindeberg's discrete Gaussian, e^−t · I_n(t) with t = σ². The ratios of neighbouring Bessel
 * functions follow from I_(n−1) = I_(n+1) + (2n / t) · I_n, which is stable from the tail inwards.
 */
export function discreteTaps(sigma: number): Float64Array {
  // At small σ its tail is longer than the Gaussian's.
  const taps = new Float64Array(gaussianReach(sigma) + 9);
  let ratio = 0;
  for (let n = 2 * taps.length; n > 0; n--) {
    ratio = 1 / ((2 * n) / sigma ** 2 + ratio);
    if (n < taps.length) taps[n] = ratio;
  }
  taps[0] = 1;
  for (let n = 1; n < taps.length; n++) taps[n] *= taps[n - 1];
  return normalised(taps);
}

/** Convolves where the taps fit wholly, so the result lacks their reach at each end. */
export function convolve(samples: Float64Array, taps: Float64Array): Float64Array {
  const reach = taps.length - 1;
  const result = new Float64Array(Math.max(0, samples.length - 2 * reach));
  for (let n = 0; n < result.length; n++) {
    const centre = n + reach;
    let sum = taps[0] * samples[centre];
    for (let m = 1; m <= reach; m++) sum += taps[m] * (samples[centre - m] + samples[centre + m]);
    result[n] = sum;
  }
  return result;
}
