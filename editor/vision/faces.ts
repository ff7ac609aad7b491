// Where the face model looks, and what its output means.
import type { Box } from 'fabric-gaussian-blur';
import type { Size } from '../edit.js';

export const FACE_INPUT = 192;
const ANCHORS_A_ROW = 48;
const VALUES_PER_ANCHOR = 16;
/** Low, because a missed face costs more than a false one. Under the second, a face is looked at again. */
const [LEAST_SCORE, SURE_SCORE] = [0.4, 0.7];
/** The windows of that second look, in sides of the face; a negative one is mirrored. Then the least mean score. */
const [SECOND_LOOKS, LEAST_MEAN] = [[3, -5, 8], 0.33];
/** What the model finds under this many pixels is a pattern in leaves or shoes. */
const LEAST_SIDE = 10;
/** In a window of this side, a face of 16 pixels is about the smallest that the model sees. */
const SIDE_FOR_SMALL_FACES = 200;
/** Windows of half that side find more, so they are used too where they are few. */
const FEW_WINDOWS = 250;

/** A square from brow to chin, by its centre. */
export interface Face {
  x: number;
  y: number;
  side: number;
  /** Of the line through the eyes, in degrees. */
  angle: number;
  /** How far to the right of the centre the ears' middle lies, in pixels: the head is turned. */
  turn: number;
  score: number;
}

/** Runs the model on a window, and gives its logits and its values. */
export type Look = (window: Box) => Promise<Float32Array[]>;

const scoreOf = (logit: number): number => 1 / (1 + Math.exp(-logit));

function startsOf(length: number, side: number, overlap: number): number[] {
  const count = 1 + Math.max(0, Math.ceil((length - side) / (side * (1 - overlap))));
  if (count === 1) return [(length - side) / 2];
  return Array.from({ length: count }, (_, n) => (n * (length - side)) / (count - 1));
}

/** Squares that halve in size, from one that leaves room around a face that fills the picture. */
export function windowsOf({ width, height }: Size): Box[] {
  const squares = (side: number, overlap: number): Box[] =>
    startsOf(height, side, overlap).flatMap((y) =>
      startsOf(width, side, overlap).map((x) => ({ x, y, width: side, height: side })),
    );
  const longest = Math.max(width, height);
  const windows = [squares(2 * longest, 0), squares(longest, 0)];
  for (let side = SIDE_FOR_SMALL_FACES / 2; side < 0.8 * longest; side *= 2) {
    const close = squares(side, 0.35);
    // What a narrow overlap cuts in two is large enough for the next size of window.
    if (close.length <= FEW_WINDOWS) windows.push(close);
    else if (side >= SIDE_FOR_SMALL_FACES) windows.push(squares(side, 0.16));
  }
  return windows.flat();
}

function facesIn(window: Box, [logits, values]: Float32Array[]): Face[] {
  const scale = window.width / FACE_INPUT;
  const faces: Face[] = [];
  logits.forEach((logit, anchor) => {
    const score = scoreOf(logit);
    if (score < LEAST_SCORE) return;
    // After the box come six points: the eyes, the nose, the mouth and the ears.
    const own = values.subarray(anchor * VALUES_PER_ANCHOR);
    const [x, y, width, height, eyeX, eyeY, otherX, otherY] = own;
    const at = (index: number): number => ((index + 0.5) * FACE_INPUT) / ANCHORS_A_ROW;
    faces.push({
      x: window.x + scale * (at(anchor % ANCHORS_A_ROW) + x),
      y: window.y + scale * (at(Math.floor(anchor / ANCHORS_A_ROW)) + y),
      side: scale * Math.max(width, height),
      angle: (Math.atan2(otherY - eyeY, otherX - eyeX) * 180) / Math.PI,
      turn: scale * ((own[12] + own[14]) / 2 - x),
      score,
    });
  });
  return bestOf(faces).filter(({ side }) => side >= LEAST_SIDE);
}

const byScore = (a: Face, b: Face): number => b.score - a.score || a.x - b.x;

export const isSure = ({ score }: Face): boolean => score >= SURE_SCORE;

/** A small false face must not hide a large one around it, unless only the small one is sure. */
const repeats = (face: Face, better: Face): boolean =>
  Math.hypot(face.x - better.x, face.y - better.y) < 0.5 * better.side &&
  (face.side < 2 * better.side || (isSure(better) && !isSure(face)));

/** Drops each face that lies in a better one, and sorts the rest from left to right. */
export function bestOf(faces: Face[]): Face[] {
  const kept: Face[] = [];
  for (const face of faces.toSorted(byScore))
    if (!kept.some((better) => repeats(face, better))) kept.push(face);
  return kept.sort((a, b) => a.x - b.x);
}

/** A false face is seldom seen again at another size, or in a mirror. */
async function isSeenAgain({ x, y, side }: Face, look: Look): Promise<boolean> {
  let sum = 0;
  for (const sides of SECOND_LOOKS) {
    const [width, height] = [sides * side, Math.abs(sides) * side];
    const [logits] = await look({ x: x - width / 2, y: y - height / 2, width, height });
    // The anchors in the middle two thirds of the face.
    const reach = Math.ceil(ANCHORS_A_ROW / Math.abs(sides) / 3);
    const isNear = (index: number): boolean => Math.abs(index + 0.5 - ANCHORS_A_ROW / 2) < reach;
    const near = logits.filter(
      (_, anchor) => isNear(anchor % ANCHORS_A_ROW) && isNear(Math.floor(anchor / ANCHORS_A_ROW)),
    );
    sum += scoreOf(Math.max(...near));
  }
  return sum / SECOND_LOOKS.length >= LEAST_MEAN;
}

export async function searchWindows(
  windows: Box[],
  look: Look,
  onProgress: (done: number) => void,
): Promise<Face[]> {
  const [candidates, faces]: Face[][] = [[], []];
  for (const [index, window] of windows.entries()) {
    candidates.push(...facesIn(window, await look(window)));
    onProgress((0.9 * (index + 1)) / windows.length);
  }
  for (const [index, face] of candidates.sort(byScore).entries()) {
    if (faces.some((better) => repeats(face, better))) continue;
    if (isSure(face) || (await isSeenAgain(face, look))) faces.push(face);
    onProgress(0.9 + (0.1 * (index + 1)) / candidates.length);
  }
  return faces;
}
