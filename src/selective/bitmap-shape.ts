import { checkInteger, checkObject, mustBe } from '../check.js';
import type { Box, Shape } from '../types.js';
import { encodeValues, MAX_BITMAP_SIDE } from './bitmap.js';
import { checkBox } from './check.js';

/** A model's arithmetic may leave its probabilities this far outside 0 to 1. */
const SLACK = 1e-3;

/**
 * A mask's shape from an array of coverage, such as a segmentation model's output, stretched
 * smoothly over `box`. One value a pixel: bytes 0 to 255, floats 0 to 1; of RGBA pixels, the alpha.
 */
export function bitmapShape(
  coverage: { data: Uint8Array | Uint8ClampedArray | Float32Array; width: number; height: number },
  box: Box,
): Shape {
  checkObject('coverage', coverage);
  const columns = checkInteger('coverage.width', coverage.width, 1, MAX_BITMAP_SIDE);
  const rows = checkInteger('coverage.height', coverage.height, 1, MAX_BITMAP_SIDE);
  const { data } = coverage;
  const kind = /(Uint8|Float32)(Clamped)?Array/.exec(Object.prototype.toString.call(data))?.[1];
  if (!kind)
    throw new TypeError(
      mustBe('coverage.data', 'a Uint8Array, Uint8ClampedArray or Float32Array', data),
    );
  const step = data.length / (columns * rows);
  if (step !== 1 && step !== 4) {
    const limit = `${columns} × ${rows} values, or four times as many`;
    throw new RangeError(mustBe('coverage.data', limit, data.length));
  }
  const bytes = new Uint8ClampedArray(columns * rows).map((_, index) => {
    const at = (index + 1) * step - 1;
    if (kind === 'Uint8') return data[at];
    if (data[at] >= -SLACK && data[at] <= 1 + SLACK) return 255 * data[at];
    throw new RangeError(mustBe(`coverage.data[${at}]`, 'a number from 0 to 1', data[at]));
  });
  const place = checkBox('box', checkObject('box', box));
  return { type: 'bitmap', ...place, columns, rows, values: encodeValues(bytes) };
}
