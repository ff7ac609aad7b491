import { checkArray, checkChoice, checkInteger, checkObject, mustBe } from '../check.js';
import type { Box, Shape } from '../types.js';
import { encodeValues, MAX_BITMAP_SIDE } from './bitmap.js';
import { checkBox } from './check.js';

/** A model's arithmetic may leave its probabilities this far outside 0 to 1. */
const SLACK = 1e-3;

/**
 * As coverage, bytes up to this blur by an eighth at most, so they are more likely class labels.
 */
const MAX_LIKELY_LABEL = 31;
const MAX_LABEL = 2 ** 24;

const ADVICE = {
  label: `no value is over ${MAX_LIKELY_LABEL} of 255, so it covers next to nothing. If they are class labels, pass the option "label".`,
  channel: `the picture is opaque, so its alpha has no shape. To read its brightness, pass the option channel: 'red'.`,
};
const warned = new Set<string>();

/** Warns once for each option, because a video makes a shape for every frame. */
function warnOfValues(option: keyof typeof ADVICE): void {
  if (!warned.has(option)) console.warn(`bitmapShape: ${ADVICE[option]}`);
  warned.add(option);
}

function checkLabels(label: unknown): number[] | undefined {
  if (label === undefined) return undefined;
  const labels = Array.isArray(label) ? checkArray('label', label, MAX_LABEL) : [label];
  return labels.map((each) => checkInteger('label', each, 0, MAX_LABEL));
}

/**
 * A mask's shape from an array of coverage, such as a segmentation model's output, stretched
 * smoothly over `box`. One value a pixel: integers 0 to 255, floats 0 to 1, or with `label`
 * any integers; or RGBA pixels.
 */
export function bitmapShape(
  coverage: { data: ArrayBufferView & ArrayLike<number | bigint>; width: number; height: number },
  box: Box,
  options: {
    /** The values are class labels: these count as covered, all others not. */
    label?: number | number[];
    /** Which channel of RGBA pixels holds the values. Default `'alpha'`. */
    channel?: 'alpha' | 'red';
  } = {},
): Shape {
  checkObject('coverage', coverage);
  const columns = checkInteger('coverage.width', coverage.width, 1, MAX_BITMAP_SIDE);
  const rows = checkInteger('coverage.height', coverage.height, 1, MAX_BITMAP_SIDE);
  const { data } = coverage;
  const kind = /(int|Float)\d+(Clamped)?Array/i.exec(Object.prototype.toString.call(data))?.[1];
  if (!kind) throw new TypeError(mustBe('coverage.data', 'a typed array', data));
  const full = kind === 'Float' ? 1 : 255;
  const step = data.length / (columns * rows);
  if (step !== 1 && step !== 4) {
    const limit = `${columns} × ${rows} values, or four times as many`;
    throw new RangeError(mustBe('coverage.data', limit, data.length));
  }
  const { label, channel = 'alpha' } = checkObject('options', options);
  const labels = checkLabels(label);
  const first = checkChoice('channel', channel, ['alpha', 'red']) === 'red' ? 0 : step - 1;
  const place = checkBox('box', checkObject('box', box));
  const bytes = new Uint8ClampedArray(columns * rows);
  let least = Infinity;
  let most = 0;
  for (let index = 0, at = first; index < bytes.length; index++, at += step) {
    const value = Number(data[at]);
    if (labels) bytes[index] = labels.includes(value) ? 255 : 0;
    else if (value >= -SLACK && value <= full + SLACK) bytes[index] = (255 / full) * value;
    else throw new RangeError(mustBe(`coverage.data[${at}]`, `a number from 0 to ${full}`, value));
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  if (!labels && full === 255 && most > 0 && most <= MAX_LIKELY_LABEL) warnOfValues('label');
  if (
    step === 4 &&
    !options.channel &&
    least === full &&
    Array.prototype.some.call(data, (value) => value < full)
  )
    warnOfValues('channel');
  return { type: 'bitmap', ...place, columns, rows, values: encodeValues(bytes) };
}
