// He, Sun and Tang's guided filter, with a colour guide: around each pixel, coverage is fitted as a
// linear function of colour, so its edges move to those of the photo.
import type { Dimensions } from '../model/geometry.js';

export interface Plane extends Dimensions {
  data: Float32Array;
}

/** Resizes a plane bilinearly. */
export function resized(from: Plane, { width, height }: Dimensions): Plane {
  const data = new Float32Array(width * height);
  const place = (n: number, count: number, own: number): number =>
    Math.min(own - 1, Math.max(0, ((n + 0.5) * own) / count - 0.5));
  const columns = Float32Array.from({ length: width }, (_, x) => place(x, width, from.width));
  const line = new Float32Array(from.width + 1);
  for (let y = 0, at = 0; y < height; y++) {
    const v = place(y, height, from.height);
    const top = Math.floor(v) * from.width;
    const down = v % 1;
    for (let x = 0; x < from.width; x++)
      line[x] =
        from.data[top + x] +
        (down && down * (from.data[top + from.width + x] - from.data[top + x]));
    for (let x = 0; x < width; x++, at++) {
      const left = columns[x] | 0;
      data[at] = line[left] + (columns[x] - left) * (line[left + 1] - line[left]);
    }
  }
  return { data, width, height };
}

/** The mean of `valueAt` over a square around each pixel, as far as that lies in the picture. */
function meansOf(
  { width, height }: Dimensions,
  radius: number,
  valueAt: (at: number) => number,
): Float32Array {
  const means = new Float32Array(width * height);
  for (let at = 0; at < means.length; at++) means[at] = valueAt(at);
  const sums = new Float64Array(Math.max(width, height) + 1);
  for (const [lines, length, lineStep, step] of [
    [height, width, width, 1],
    [width, height, 1, width],
  ]) {
    for (let line = 0; line < lines; line++) {
      for (let n = 0; n < length; n++) sums[n + 1] = sums[n] + means[line * lineStep + n * step];
      for (let n = 0; n < length; n++) {
        const from = Math.max(0, n - radius);
        const to = Math.min(length, n + radius + 1);
        means[line * lineStep + n * step] = (sums[to] - sums[from]) / (to - from);
      }
    }
  }
  return means;
}

/**
 * Fits `coverage` to `guide`, which has its size, and applies the fit to `fine`, the same picture
 * at any size. Colours that vary by less than `noise` levels count as one.
 */
export function guidedFilter(
  coverage: Plane,
  guide: ImageData,
  fine: ImageData,
  radius: number,
  noise: number,
): Plane {
  const { data } = guide;
  const cover = coverage.data;
  const mean = (valueAt: (at: number) => number): Float32Array => meansOf(guide, radius, valueAt);
  const colours = [0, 1, 2].map((c) => mean((at) => data[4 * at + c]));
  const covered = mean((at) => cover[at]);
  const covariance = (c: number, d: number): Float32Array =>
    mean((at) => data[4 * at + c] * data[4 * at + d]).map(
      (value, at) => value - colours[c][at] * colours[d][at] + (c === d ? noise ** 2 : 0),
    );
  const rr = covariance(0, 0);
  const rg = covariance(0, 1);
  const rb = covariance(0, 2);
  const gg = covariance(1, 1);
  const gb = covariance(1, 2);
  const bb = covariance(2, 2);
  const slopes = [0, 1, 2].map((c) =>
    mean((at) => data[4 * at + c] * cover[at]).map(
      (value, at) => value - colours[c][at] * covered[at],
    ),
  );
  // Solves each pixel's symmetric 3 × 3 system by cofactors. `covered` becomes the fit's constant.
  for (let at = 0; at < cover.length; at++) {
    const a = gg[at] * bb[at] - gb[at] ** 2;
    const b = rb[at] * gb[at] - rg[at] * bb[at];
    const c = rg[at] * gb[at] - rb[at] * gg[at];
    const d = rr[at] * bb[at] - rb[at] ** 2;
    const e = rb[at] * rg[at] - rr[at] * gb[at];
    const f = rr[at] * gg[at] - rg[at] ** 2;
    const scale = 1 / (rr[at] * a + rg[at] * b + rb[at] * c);
    const red = slopes[0][at] * scale;
    const green = slopes[1][at] * scale;
    const blue = slopes[2][at] * scale;
    covered[at] -= (slopes[0][at] = a * red + b * green + c * blue) * colours[0][at];
    covered[at] -= (slopes[1][at] = b * red + d * green + e * blue) * colours[1][at];
    covered[at] -= (slopes[2][at] = c * red + e * green + f * blue) * colours[2][at];
  }
  const enlarged = (values: Float32Array): Plane =>
    resized({ ...coverage, data: mean((at) => values[at]) }, fine);
  const result = enlarged(covered);
  slopes.forEach((slope, c) => {
    const own = enlarged(slope).data;
    const pixels = fine.data;
    for (let at = 0; at < own.length; at++) result.data[at] += own[at] * pixels[4 * at + c];
  });
  return result;
}
