import { checkChoice, checkObject } from '../check.js';
import { checkSamples, checkSigma } from './check.js';
import { convolve, sampledTaps } from './taps.js';

export interface StreamOptions {
  /** Standard deviation in samples, 0 to 100,000. */
  sigma: number;
  /** Default `'clamp'`. The other edges would need samples that have not come yet. */
  edge?: 'clamp' | 'transparent';
}

/**
 * Smooths a stream chunk by chunk. It gives what `smooth` does with `'sampled'`, `delay` samples
 * later.
 */
export class StreamSmoother {
  /** How many samples the results lag behind the input. */
  readonly delay: number;
  readonly #taps: Float64Array;
  readonly #clamps: boolean;
  /** The samples that later results still need. */
  #history?: Float64Array;

  constructor(options: StreamOptions) {
    const { sigma, edge = 'clamp' } = checkObject('options', options);
    this.#taps = sampledTaps(checkSigma(sigma));
    this.#clamps = checkChoice('edge', edge, ['clamp', 'transparent']) === 'clamp';
    this.delay = this.#taps.length - 1;
  }

  /** Returns the results that are now known: all but the last `delay` of the stream so far. */
  push(chunk: ArrayLike<number>): Float64Array {
    const samples = checkSamples(chunk);
    if (samples.length === 0) return samples;
    const history = this.#history ?? this.#beyond(samples[0]);
    const line = new Float64Array(history.length + samples.length);
    line.set(history);
    line.set(samples, history.length);
    this.#history = line.slice(Math.max(0, line.length - 2 * this.delay));
    return convolve(line, this.#taps);
  }

  /** Ends the stream and returns the remaining results. The next `push` starts a new one. */
  flush(): Float64Array {
    const last = this.#history?.at(-1);
    const rest = this.push(last === undefined ? [] : this.#beyond(last));
    this.#history = undefined;
    return rest;
  }

  #beyond(edgeSample: number): Float64Array {
    return new Float64Array(this.delay).fill(this.#clamps ? edgeSample : 0);
  }
}
