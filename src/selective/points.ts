// A mask is checked, scaled and written as text for every frame of a drag. Its points rarely
// change meanwhile, and each of those steps is slow for thousands of them, so each is remembered.
import { checkArray, checkPair, fromDecimal } from '../check.js';
import { derivedValues } from '../memo.js';

export type Points = [number, number][];

const copies = new WeakMap<object, Points>();

const isSame = (point: unknown, [x, y]: [number, number]): boolean =>
  Array.isArray(point) &&
  point.length === 2 &&
  fromDecimal(point[0]) === x &&
  fromDecimal(point[1]) === y;

/** A checked copy, which is never changed. Equal values give the same copy again. */
export function checkPoints(
  name: string,
  value: unknown,
  maxCount: number,
  maxCoordinate: number,
): Points {
  const given = checkArray(name, value, maxCount);
  const known = copies.get(value as object);
  if (known?.length === given.length && known.every((point, index) => isSame(given[index], point)))
    return known;
  const copy = given.map((point, index) =>
    checkPair(`${name}[${index}]`, fromDecimal(point), -maxCoordinate, maxCoordinate),
  );
  copies.set(value as object, copy);
  return copy;
}

const moved = derivedValues<Points>();

export const movePoints = (
  points: Points,
  scale: number,
  offsetX: number,
  offsetY: number,
): Points =>
  moved(points, [scale, offsetX, offsetY], () =>
    points.map(([x, y]) => [x * scale + offsetX, y * scale + offsetY]),
  );

const pointTexts = derivedValues<string>();

export const pointsAsJson = (points: Points): string =>
  pointTexts(points, [], () => JSON.stringify(points));
