// The entry `/filter`: everything but `BlurImage` and `BlurGroup`.
export { bitmapShape } from '../src/index.js';
export type {
  BlurOptions,
  Box,
  ColorSpace,
  Edge,
  Focus,
  Mask,
  Quality,
  Shape,
} from '../src/index.js';
export { BlurPool, type PoolOptions, type PoolStatus } from '../workers/index.js';
export { getDefaultPool, setDefaultPool } from '../workers/pool.js';
export { GaussianBlur, type GaussianBlurOptions } from './filter/gaussian-blur.js';
export { radiusFromFabricBlur } from './filter/fabric-blur.js';
export { applyFiltersAsync, whenSettled } from './image/apply.js';
export { installGaussianBlur } from './install/install.js';
export type { ApplyOptions } from './image/session.js';
