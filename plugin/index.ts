export { bitmapShape } from '../src/index.js';
export type { BlurOptions, Box, Edge, Focus, Mask, Quality, Shape } from '../src/index.js';
export { BlurPool, type PoolOptions, type PoolStatus } from '../workers/index.js';
export { getDefaultPool, setDefaultPool } from '../workers/pool.js';
export { applyFiltersAsync, whenSettled } from './apply.js';
export { BlurImage } from './blur-image.js';
export { GaussianBlur, type GaussianBlurOptions } from './gaussian-blur.js';
export { radiusFromFabricBlur } from './migrate.js';
export type { ApplyOptions } from './state/session.js';
