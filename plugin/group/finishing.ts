// What is done to a group's pixels after the blur.
import type { TMat2D } from 'fabric';
import { phaseAt } from '../../src/dither.js';
import { createPixels } from '../../src/pixels.js';
import type { Rect } from '../../src/rect.js';
import type { Pixels } from '../../src/types.js';

/** Saturates pixels in place, by the matrix of CSS `saturate()`. */
export function saturate({ data }: Pixels, amount: number): void {
  for (let at = 0; at < data.length; at += 4) {
    const luminance = 0.213 * data[at] + 0.715 * data[at + 1] + 0.072 * data[at + 2];
    const grey = (1 - amount) * luminance;
    for (let channel = at; channel < at + 3; channel++)
      data[channel] = grey + amount * data[channel];
  }
}

/**
 * The premultiplied values of a dithered picture. Smoothing over a few pixels gives back their
 * fractions.
 */
function undithered({ data, width }: Pixels): Float32Array {
  let values = new Float32Array(data.length);
  for (let at = 0; at < data.length; at++)
    values[at] = at % 4 === 3 ? data[at] : (data[at] * data[at | 3]) / 255;
  for (const step of [4, 4, 4, 4 * width, 4 * width, 4 * width]) {
    const from = values;
    values = from.slice();
    for (let at = step; at < from.length - step; at++)
      values[at] = (from[at - step] + 2 * from[at] + from[at + step]) / 4;
  }
  return values;
}

/**
 * Enlarges a dithered picture bilinearly, and dithers it again: a canvas would round it to bands.
 * `toSmall` maps the places of `region` to those of the picture, whose outermost pixels are not
 * used.
 */
export function enlargeDithered(small: Pixels, toSmall: TMat2D, region: Rect): Pixels {
  const values = undithered(small);
  const large = createPixels(region);
  const [a, b, c, d, e, f] = toSmall;
  const stride = 4 * small.width;
  for (let y = region.y, to = 0; y < region.y + region.height; y++) {
    for (let x = region.x; x < region.x + region.width; x++, to += 4) {
      const u = Math.max(0, Math.min(small.width - 1.001, a * (x + 0.5) + c * (y + 0.5) + e - 0.5));
      const v = Math.max(
        0,
        Math.min(small.height - 1.001, b * (x + 0.5) + d * (y + 0.5) + f - 0.5),
      );
      const from = Math.floor(v) * stride + 4 * Math.floor(u);
      const across = u - Math.floor(u);
      const down = v - Math.floor(v);
      // The threshold spans the whole range from −½ to ½, so that it adds no bias to that of the
      // first dither.
      const threshold = phaseAt(x, y) / 2 ** 32;
      // Alpha comes first, because the colours are divided by it.
      for (let channel = 3, scale = 1; channel >= 0; channel--) {
        const at = from + channel;
        const above = values[at] + across * (values[at + 4] - values[at]);
        const below =
          values[at + stride] + across * (values[at + stride + 4] - values[at + stride]);
        const value = above + down * (below - above);
        large.data[to + channel] = scale * value + threshold;
        if (channel === 3) scale = 255 / value;
      }
    }
  }
  return large;
}
