export { blur } from './blur.js';
export { bitmapShape } from './selective/bitmap-shape.js';
export type {
  BlurOptions,
  Box,
  ColorSpace,
  Edge,
  Focus,
  Mask,
  Pixels,
  Quality,
  Shape,
} from './types.js';
