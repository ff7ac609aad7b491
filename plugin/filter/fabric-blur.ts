// Fabric's own `Blur` as a Gaussian.
import { filters, type FabricImage } from 'fabric';
import { sizeOf, sourceOf, type Filter } from '../fabric/image-fields.js';
import { checkStrength, radiusOfStrength } from './strength.js';

/** Whether `installGaussianBlur` has been called. */
export const upgrade = { isInstalled: false };

/** The radius that blurs this image as strongly as Fabric's `Blur` filter does with `blur`. */
export function radiusFromFabricBlur(blur: number, image: FabricImage): number {
  const source = sourceOf(image);
  return radiusOfStrength(checkStrength(blur), source ? sizeOf(source) : image);
}

const overrides = (filter: Filter, names: string[]): boolean =>
  names.some((name) => Reflect.get(filter, name) !== Reflect.get(filters.Blur.prototype, name));

/** A subclass that changes one of these has a blur of its own, such as a motion blur. */
const SHAPING = [
  'applyToWebGL',
  'fragmentSource',
  'getFragmentSource',
  'sendUniformData',
  'chooseRightDelta',
  'getBlurValue',
  'simpleBlur',
];

/** Whether a filter is Fabric's `Blur`, and that has become a Gaussian. */
export const isUpgradedBlur = (filter: Filter): filter is filters.Blur =>
  upgrade.isInstalled && filter instanceof filters.Blur && !overrides(filter, SHAPING);

/** Whether it does nothing but blur, so that the workers can do that in its place. */
export const isBareBlur = (filter: Filter): filter is filters.Blur =>
  isUpgradedBlur(filter) && !overrides(filter, ['applyTo', 'applyTo2d']);
