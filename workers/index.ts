export { BlurPool, type PoolBlurOptions, type PoolOptions } from './pool.js';
export type { PoolStatus } from './page/status.js';
