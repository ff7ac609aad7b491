// A group's Gaussian and its focus, under a transform.
import type { TMat2D } from 'fabric';
import { fromDecimal } from '../../src/check.js';
import { checkFocus } from '../../src/selective/check.js';
import { rotationOf } from '../../src/selective/distance.js';
import type { Focus } from '../../src/types.js';
import { invert, compose, scaling } from '../fabric/matrices.js';
import { checkLoaded, type Blurring } from './options.js';

/**
 * A round Gaussian under a transform: σ along two axes, which are turned by `angle` from the
 * device's.
 */
export function gaussianUnder(
  [a, b, c, d]: TMat2D,
  radius: number,
): { sigmas: number[]; angle: number } {
  const xx = a * a + c * c;
  const xy = a * b + c * d;
  const yy = b * b + d * d;
  const isUpright = Math.abs(xy) <= 1e-3 * Math.sqrt(xx * yy);
  const mean = (xx + yy) / 2;
  const spread = Math.hypot((xx - yy) / 2, xy);
  const variances = isUpright ? [xx, yy] : [mean + spread, Math.max(0, mean - spread)];
  return {
    sigmas: variances.map((variance) => radius * Math.sqrt(variance)),
    angle: isUpright ? 0 : Math.atan2(2 * xy, xx - yy) / 2,
  };
}

/** The axes along which to blur, and σ along each. */
export interface Axes {
  sigmas: number[];
  /** From the device's axes to these. Absent if they are the same. */
  fromDevice?: TMat2D;
}

export function axesFor(matrix: TMat2D, radius: number, focus?: Focus): Axes {
  const { sigmas, angle } = gaussianUnder(matrix, radius);
  const largest = Math.max(...sigmas);
  if (focus?.type === 'ellipse' && Math.min(...sigmas) < 0.99 * largest) {
    // Only along the group's own axes is the falloff around an ellipse the same in every direction.
    const [a, b, c, d] = matrix;
    const fromDevice = compose(scaling(largest / radius), invert([a, b, c, d, 0, 0]));
    return { sigmas: [largest, largest], fromDevice };
  }
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  return { sigmas, fromDevice: angle ? [cos, -sin, sin, cos, 0, 0] : undefined };
}

/**
 * A focus that may have been changed in place, with numbers for a slider's text. Negative lengths,
 * from an easing that overshoots, become 0, which blurs no less.
 */
export function tidyFocus(given: Focus): Focus {
  const fields = Object.entries(given).map(([name, value]) => [name, fromDecimal(value)]);
  const focus = Object.fromEntries(fields) as Focus;
  return {
    ...focus,
    width: Math.max(0, focus.width),
    height: Math.max(0, focus.height),
    falloff: Math.max(0, focus.falloff),
  };
}

/**
 * A group's focus, from the group's origin. Throws if the group's settings are invalid, as
 * after a change in place.
 */
export function focusOf(group: Blurring): Focus | undefined {
  checkLoaded(group);
  const { focus, width, height } = group;
  const checked = focus && checkFocus(tidyFocus(focus));
  return checked && { ...checked, x: checked.x - width / 2, y: checked.y - height / 2 };
}

/**
 * A focus under a transform. It is exact for a band, and for an ellipse if the transform keeps
 * angles.
 */
export function focusUnder([a, b, c, d, e, f]: TMat2D, focus: Focus): Focus {
  const [cos, sin] = rotationOf(focus);
  const axisX = a * cos + c * sin;
  const axisY = b * cos + d * sin;
  const along = Math.hypot(axisX, axisY);
  const across = Math.abs(a * d - b * c) / along;
  const centreX = focus.x + focus.width / 2;
  const centreY = focus.y + focus.height / 2;
  const width = along * focus.width;
  const height = across * focus.height;
  return {
    type: focus.type,
    x: a * centreX + c * centreY + e - width / 2,
    y: b * centreX + d * centreY + f - height / 2,
    width,
    height,
    angle: (Math.atan2(axisY, axisX) * 180) / Math.PI,
    falloff: across * focus.falloff,
  };
}
