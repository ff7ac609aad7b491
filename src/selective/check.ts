import {
  checkArray,
  checkChoice,
  checkFlag,
  checkNumber,
  checkObject,
  checkPair,
} from '../check.js';
import type { Box, Focus, Mask, Shape } from '../types.js';

// Each shape and each segment of a stroke costs the pixels that it covers, in every job.
const MAX_SHAPES = 1000;
const MAX_POINTS = 20_000;
/** Far outside any picture, and still exact to a small part of a pixel. */
const MAX_COORDINATE = 1_000_000;

const coordinate = (name: string, value: unknown): number =>
  checkNumber(name, value, -MAX_COORDINATE, MAX_COORDINATE);
const length = (name: string, value: unknown): number =>
  checkNumber(name, value, 0, MAX_COORDINATE);

function checkBox(name: string, { x, y, width, height, angle = 0 }: Record<string, unknown>): Box {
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
  ]);
  const feather = shape.feather === undefined ? 0 : length(`${name}.feather`, shape.feather);
  if (type !== 'stroke') return { type, feather, ...checkBox(name, shape) };
  const points = checkArray(`${name}.points`, shape.points, MAX_POINTS).map((point, index) =>
    checkPair(`${name}.points[${index}]`, point, -MAX_COORDINATE, MAX_COORDINATE),
  );
  return { type, feather, points, width: length(`${name}.width`, shape.width) };
}

export function checkMask(value: unknown): Mask {
  const mask = checkObject('mask', value);
  let points = 0;
  const shapes = checkArray('mask.shapes', mask.shapes, MAX_SHAPES).map((each, index) => {
    const shape = checkShape(`mask.shapes[${index}]`, each);
    if (shape.type === 'stroke') points += shape.points.length;
    checkNumber('the number of points in a mask', points, 0, MAX_POINTS);
    return shape;
  });
  return { shapes, invert: checkFlag('mask.invert', mask.invert) };
}

export function checkFocus(value: unknown): Focus {
  const focus = checkObject('focus', value);
  return {
    type: checkChoice<Focus['type']>('focus.type', focus.type, ['band', 'ellipse']),
    falloff: length('focus.falloff', focus.falloff),
    ...checkBox('focus', focus),
  };
}
