export { blur } from './blur.js';
export { bitmapShape } from './selective/bitmap-shape.js';
export type { BlurOptions, Box, Edge, Focus, Mask, Pixels, Quality, Shape } from './types.js';
