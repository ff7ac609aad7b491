export { blur } from './blur.js';
export type { BlurOptions, Box, Edge, Focus, Mask, Pixels, Quality, Shape } from './types.js';
