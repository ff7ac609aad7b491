import { checkMask } from '../selective/check.js';
import { copyRaster, rasterise } from '../selective/raster.js';
import { coverageOf as fieldOf, maskAsText } from '../selective/mask.js';

export const maskField = (mask) => fieldOf(maskAsText(checkMask(mask)));

/** The library's own coverage of a mask, one float a pixel. */
export function coverageOf(mask, width, height) {
  const coverage = new Float32Array(width * height);
  const rect = { x: 0, y: 0, width, height };
  copyRaster(rasterise(maskField(mask), rect), coverage, rect);
  return coverage;
}
