// Moves work from a picture's pixels as they are stored to those of the upright picture.
import type { Box } from 'fabric-gaussian-blur';
import { bitmapShape } from 'fabric-gaussian-blur/core';
import type { Part } from './area.js';
import { valuesOf, type BitmapPart } from './bitmap.js';
import type { Blur, FaceBox } from './blur.js';
import type { Point, Dimensions } from './geometry.js';
import type { Work } from './work.js';

/** As a canvas's `transform` takes it. */
type CanvasTransform = [a: number, b: number, c: number, d: number, e: number, f: number];

/** From stored pixels to upright ones, for an EXIF orientation and the upright size. */
export function turnFor(orientation: number, { width, height }: Dimensions): CanvasTransform {
  const turns: Record<number, CanvasTransform> = {
    2: [-1, 0, 0, 1, width, 0],
    3: [-1, 0, 0, -1, width, height],
    4: [1, 0, 0, -1, 0, height],
    5: [0, 1, 1, 0, 0, 0],
    6: [0, 1, -1, 0, width, 0],
    7: [0, -1, -1, 0, width, height],
    8: [0, -1, 1, 0, 0, height],
  };
  return turns[orientation] ?? [1, 0, 0, 1, 0, 0];
}

/** Whether an orientation swaps width and height. */
export const isSideways = (orientation: number): boolean => orientation >= 5;

const turnedPoint = ([a, b, c, d, e, f]: CanvasTransform, { x, y }: Point): Point => ({
  x: a * x + c * y + e,
  y: b * x + d * y + f,
});

/** The box keeps its width and height, and gets another angle: a band runs along its width. */
function turnedBox<T extends Box>(turn: CanvasTransform, box: T): T {
  const [a, b, c, d] = turn;
  const { x, y } = turnedPoint(turn, { x: box.x + box.width / 2, y: box.y + box.height / 2 });
  const angle = (Math.atan2(b, a) * 180) / Math.PI + (a * d - b * c) * (box.angle ?? 0);
  return { ...box, x: x - box.width / 2, y: y - box.height / 2, angle: (angle + 360) % 180 };
}

function turnedBitmap(orientation: number, turn: CanvasTransform, part: BitmapPart): Part {
  const { columns, rows } = part;
  const size = isSideways(orientation)
    ? { width: rows, height: columns }
    : { width: columns, height: rows };
  const ofValues = turnFor(orientation, size);
  const data = new Uint8Array(columns * rows);
  valuesOf(part).forEach((value, at) => {
    const centre = { x: (at % columns) + 0.5, y: Math.floor(at / columns) + 0.5 };
    const { x, y } = turnedPoint(ofValues, centre);
    data[Math.floor(y) * size.width + Math.floor(x)] = value;
  });
  const from = turnedPoint(turn, part);
  const to = turnedPoint(turn, { x: part.x + part.width, y: part.y + part.height });
  const box = {
    x: Math.min(from.x, to.x),
    y: Math.min(from.y, to.y),
    width: Math.abs(to.x - from.x),
    height: Math.abs(to.y - from.y),
  };
  return { ...part, ...bitmapShape({ ...size, data }, box) };
}

/** Work that was drawn on its picture as that is stored, for the picture turned upright. */
export function turnedUpright(work: Work): Work {
  const { picture, edit, faces } = work;
  const { orientation } = picture;
  if (!orientation) return work;
  const turn = turnFor(orientation, picture);
  const turnedFace = (face: FaceBox): FaceBox => ({ ...face, ...turnedPoint(turn, face) });
  const turnedPart = (part: Part): Part => {
    if (part.type === 'bitmap') return turnedBitmap(orientation, turn, part);
    if (!('points' in part)) return turnedBox(turn, part);
    const points = part.points.map(([x, y]) => turnedPoint(turn, { x, y }));
    return { ...part, points: points.map(({ x, y }) => [x, y]) };
  };
  const blurs = edit.blurs.map((blur): Blur => ({
    ...blur,
    radius: isSideways(orientation) ? [blur.radius[1], blur.radius[0]] : blur.radius,
    face: blur.face && turnedFace(blur.face),
    area: blur.area.map(turnedPart),
    focus: turnedBox(turn, blur.focus),
  }));
  return { ...work, edit: { blurs }, faces: faces?.map(turnedFace) };
}
