import { checkArray, checkChoice, checkFlag, checkNumber, checkObject } from '../check.js';
import type { Box, Focus, Mask, Shape } from '../types.js';
import { checkBitmap, MAX_BITMAP_SIDE } from './bitmap.js';
import { checkPoints } from './points.js';
import { checkPolygon } from './polygon.js';

// The limits keep the time for any mask within that of a few blurs.
const MAX_SHAPES = 1000;
const MAX_POINTS = 20_000;
const MAX_BITMAPS = 16;
/** Far outside any picture, and still exact to a small part of a pixel. */
const MAX_COORDINATE = 1_000_000;

const coordinate = (name: string, value: unknown): number =>
  checkNumber(name, value, -MAX_COORDINATE, MAX_COORDINATE);
const length = (name: string, value: unknown): number =>
  checkNumber(name, value, 0, MAX_COORDINATE);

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

function checkShape(name: string, value: unknown): Shape {
  const shape = checkObject(name, value);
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
  const points = checkPoints(`${name}.points`, shape.points, MAX_POINTS, MAX_COORDINATE);
  if (type === 'stroke')
    return { type, ...border, points, width: length(`${name}.width`, shape.width) };
  checkPolygon(name, points);
  return { type, ...border, points };
}

export function checkMask(value: unknown): Mask {
  const mask = checkObject('mask', value);
  let [points, bitmaps, values] = [0, 0, 0];
  const shapes = checkArray('mask.shapes', mask.shapes, MAX_SHAPES).map((each, index) => {
    const shape = checkShape(`mask.shapes[${index}]`, each);
    if ('points' in shape) points += shape.points.length;
    if (shape.type === 'bitmap')
      [bitmaps, values] = [bitmaps + 1, values + shape.columns * shape.rows];
    checkNumber('the number of points in a mask', points, 0, MAX_POINTS);
    checkNumber('the number of bitmaps in a mask', bitmaps, 0, MAX_BITMAPS);
    checkNumber("the number of values in a mask's bitmaps", values, 0, MAX_BITMAP_SIDE ** 2);
    return shape;
  });
  const isolate = checkFlag('mask.isolate', mask.isolate);
  return { shapes, invert: checkFlag('mask.invert', mask.invert), isolate };
}

export function checkFocus(value: unknown): Focus {
  const focus = checkObject('focus', value);
  return {
    type: checkChoice<Focus['type']>('focus.type', focus.type, ['band', 'ellipse']),
    falloff: length('focus.falloff', focus.falloff),
    ...checkBox('focus', focus),
  };
}
