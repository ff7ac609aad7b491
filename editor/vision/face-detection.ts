// The windows that the face model is run on, and what its output means.
import type { Box } from 'fabric-gaussian-blur';
import type { Face } from '../model/head.js';
import type { Dimensions } from '../model/geometry.js';

export const FACE_INPUT = 192;
const ANCHORS_A_ROW = 48;
const VALUES_PER_ANCHOR = 16;
/** The threshold for a candidate. It is low, because a missed face costs more than a false one. */
const LEAST_CONFIDENCE = 0.4;
/** A candidate below this must be verified in further windows. */
const HIGH_CONFIDENCE = 0.7;
/** The sizes of those windows, in sides of the face. A negative one is mirrored. */
const VERIFYING_WINDOWS = [3, -5, 8];
/** The mean confidence that a candidate needs in them. */
const LEAST_VERIFIED_CONFIDENCE = 0.33;
/** What the model finds under this many pixels is a pattern in leaves or shoes. */
const LEAST_SIDE = 10;
/** In a window of this side, a face of 16 pixels is about the smallest that the model sees. */
const SIDE_FOR_SMALL_FACES = 200;
/** Windows of half that side find more, so they are used too where they are few. */
const FEW_WINDOWS = 250;

/** Runs the model on a window, and gives its logits and its values. */
export type Detector = (window: Box) => Promise<Float32Array[]>;

const sigmoid = (logit: number): number => 1 / (1 + Math.exp(-logit));

function startsOf(length: number, side: number, overlap: number): number[] {
  const count = 1 + Math.max(0, Math.ceil((length - side) / (side * (1 - overlap))));
  if (count === 1) return [(length - side) / 2];
  return Array.from({ length: count }, (_, n) => (n * (length - side)) / (count - 1));
}

/** Squares that halve in size, from one that leaves room around a face that fills the picture. */
export function windowsOf({ width, height }: Dimensions): Box[] {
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
    const confidence = sigmoid(logit);
    if (confidence < LEAST_CONFIDENCE) return;
    // After the box come six points: the eyes, the nose, the mouth and the ears.
    const own = values.subarray(anchor * VALUES_PER_ANCHOR);
    const [x, y, width, height, eyeX, eyeY, otherX, otherY] = own;
    const at = (index: number): number => ((index + 0.5) * FACE_INPUT) / ANCHORS_A_ROW;
    faces.push({
      x: window.x + scale * (at(anchor % ANCHORS_A_ROW) + x),
      y: window.y + scale * (at(Math.floor(anchor / ANCHORS_A_ROW)) + y),
      side: scale * Math.max(width, height),
      angle: (Math.atan2(otherY - eyeY, otherX - eyeX) * 180) / Math.PI,
      earOffset: scale * ((own[12] + own[14]) / 2 - x),
      confidence,
    });
  });
  return suppressNonMaxima(faces).filter(({ side }) => side >= LEAST_SIDE);
}

const byConfidence = (a: Face, b: Face): number => b.confidence - a.confidence || a.x - b.x;

export const isConfident = ({ confidence }: Face): boolean => confidence >= HIGH_CONFIDENCE;

/**
 * A small false face must not hide a large one around it, unless only the small one has a high
 * confidence.
 */
const isDuplicate = (face: Face, better: Face): boolean =>
  Math.hypot(face.x - better.x, face.y - better.y) < 0.5 * better.side &&
  (face.side < 2 * better.side || (isConfident(better) && !isConfident(face)));

/** Drops each face that lies in a better one, and sorts the rest from left to right. */
export function suppressNonMaxima(faces: Face[]): Face[] {
  const kept: Face[] = [];
  for (const face of faces.toSorted(byConfidence))
    if (!kept.some((better) => isDuplicate(face, better))) kept.push(face);
  return kept.sort((a, b) => a.x - b.x);
}

/**
 * Looks for a candidate again in other windows. A false face is seldom seen again at another size,
 * or in a mirror.
 */
async function isVerified({ x, y, side }: Face, detect: Detector): Promise<boolean> {
  let sum = 0;
  for (const sides of VERIFYING_WINDOWS) {
    const width = sides * side;
    const height = Math.abs(sides) * side;
    const [logits] = await detect({ x: x - width / 2, y: y - height / 2, width, height });
    // The anchors in the middle two thirds of the face.
    const reach = Math.ceil(ANCHORS_A_ROW / Math.abs(sides) / 3);
    const isNear = (index: number): boolean => Math.abs(index + 0.5 - ANCHORS_A_ROW / 2) < reach;
    const near = logits.filter(
      (_, anchor) => isNear(anchor % ANCHORS_A_ROW) && isNear(Math.floor(anchor / ANCHORS_A_ROW)),
    );
    sum += sigmoid(Math.max(...near));
  }
  return sum / VERIFYING_WINDOWS.length >= LEAST_VERIFIED_CONFIDENCE;
}

export async function searchWindows(
  windows: Box[],
  detect: Detector,
  onProgress: (done: number) => void,
): Promise<Face[]> {
  const candidates: Face[] = [];
  const faces: Face[] = [];
  for (const [index, window] of windows.entries()) {
    candidates.push(...facesIn(window, await detect(window)));
    onProgress((0.9 * (index + 1)) / windows.length);
  }
  for (const [index, face] of candidates.sort(byConfidence).entries()) {
    if (faces.some((better) => isDuplicate(face, better))) continue;
    if (isConfident(face) || (await isVerified(face, detect))) faces.push(face);
    onProgress(0.9 + (0.1 * (index + 1)) / candidates.length);
  }
  return faces;
}
