import {
  checkArray,
  checkChoice,
  checkFlag,
  checkNumber,
  checkObject,
  fromDecimal,
} from '../check.js';
import { derivedValues } from '../memo.js';
import type { Box, Focus, Mask, Shape } from '../types.js';
import { checkBitmap, MAX_BITMAP_SIDE } from './bitmap.js';
import { checkPoints, type Points } from './points.js';
import { checkCrossings } from './polygon.js';

// Beyond these limits, a mask could take minutes.
const MAX_SHAPES = 1000;
const MAX_POINTS = 20_000;
const MAX_BITMAPS = 16;
/** Far outside any picture, and still exact to a small part of a pixel. */
const MAX_COORDINATE = 1_000_000;

const coordinate = (name: string, value: unknown): number =>
  checkNumber(name, fromDecimal(value), -MAX_COORDINATE, MAX_COORDINATE);
const length = (name: string, value: unknown): number =>
  checkNumber(name, fromDecimal(value), 0, MAX_COORDINATE);

export function checkBox(
  name: string,
  { x, y, width, height, angle = 0 }: Record<string, unknown>,
): Box {
  return {
    x: coordinate(`${name}.x`, x),
    y: coordinate(`${name}.y`, y),
    width: length(`${name}.width`, width),
    height: length(`${name}.height`, height),
    angle: coordinate(`${name}.angle`, angle),
  };
}

function copyShape(name: string, shape: Record<string, unknown>, points: Points): Shape {
  const type = checkChoice<Shape['type']>(`${name}.type`, shape.type, [
    'rect',
    'ellipse',
    'stroke',
    'polygon',
    'bitmap',
  ]);
  const border = {
    feather: shape.feather === undefined ? 0 : length(`${name}.feather`, shape.feather),
    featherOutward: checkFlag(`${name}.featherOutward`, shape.featherOutward),
    erase: checkFlag(`${name}.erase`, shape.erase),
  };
  if (type === 'rect' || type === 'ellipse') return { type, ...border, ...checkBox(name, shape) };
  if (type === 'bitmap')
    return {
      type,
      ...border,
      ...checkBox(name, shape),
      ...checkBitmap(name, shape, border.feather),
    };
  if (type === 'stroke')
    return { type, ...border, points, width: length(`${name}.width`, shape.width) };
  return { type, ...border, points };
}

const FIELDS = 'type feather featherOutward erase x y width height angle columns rows values'.split(
  ' ',
);
const checkedShapes = derivedValues<Shape>();
const checkedMasks = derivedValues<Mask>();

function checkShape(name: string, value: unknown): Shape {
  const shape = checkObject(name, value);
  const hasPoints = shape.type === 'stroke' || shape.type === 'polygon';
  const points =
    hasPoints && checkPoints(`${name}.points`, shape.points, MAX_POINTS, MAX_COORDINATE);
  const inputs = [points, ...FIELDS.map((field) => shape[field])];
  return checkedShapes(shape, inputs, () => copyShape(name, shape, points || []));
}

/**
 * A checked copy, which is never changed. While a mask's values stay the same, so does its copy.
 */
export function checkMask(value: unknown): Mask {
  const mask = checkObject('mask', value);
  let points = 0;
  let bitmaps = 0;
  let values = 0;
  const shapes = checkArray('mask.shapes', mask.shapes, MAX_SHAPES).map((each, index) => {
    const shape = checkShape(`mask.shapes[${index}]`, each);
    if ('points' in shape) points += shape.points.length;
    if (shape.type === 'bitmap') {
      bitmaps++;
      values += shape.columns * shape.rows;
    }
    checkNumber('the number of points in a mask', points, 0, MAX_POINTS);
    checkNumber('the number of bitmaps in a mask', bitmaps, 0, MAX_BITMAPS);
    checkNumber("the number of values in a mask's bitmaps", values, 0, MAX_BITMAP_SIDE ** 2);
    if (shape.type === 'polygon') checkCrossings(`mask.shapes[${index}]`, shape.points);
    return shape;
  });
  const isolate = checkFlag('mask.isolate', mask.isolate);
  const invert = checkFlag('mask.invert', mask.invert);
  return checkedMasks(mask, [invert, isolate, ...shapes], () => ({ shapes, invert, isolate }));
}

export function checkFocus(value: unknown): Focus {
  const focus = checkObject('focus', value);
  return {
    type: checkChoice<Focus['type']>('focus.type', focus.type, ['band', 'ellipse']),
    falloff: length('focus.falloff', focus.falloff),
    ...checkBox('focus', focus),
  };
}
