import type { FabricImage } from 'fabric';
import { checkNumber } from '../../src/check.js';
import { MAX_RADIUS } from '../../src/settings.js';
import { sizeOf, sourceOf } from '../fabric/image-fields.js';

/**
 * Fabric's `Blur` is a tent that reaches 0.12 · blur · the shorter side; a tent's σ is its reach /
 * √6.
 */
const SIGMA_PER_SIDE = 0.0489;

/** The radius that blurs this image as strongly as Fabric's `Blur` filter does with `blur`. */
export function radiusFromFabricBlur(blur: number, image: FabricImage): number {
  const source = sourceOf(image);
  const { width, height } = source ? sizeOf(source) : image;
  const perUnit = SIGMA_PER_SIDE * Math.min(width, height);
  return Math.min(MAX_RADIUS, checkNumber('blur', blur, 0, Number.MAX_SAFE_INTEGER) * perUnit);
}
