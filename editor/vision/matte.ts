// From the person model's 256 × 256 values to an outline that follows the photo.
import type { Box } from 'fabric-gaussian-blur';
import type { Face } from '../model/head.js';
import type { Dimensions } from '../model/geometry.js';
import { isConfident } from './face-detection.js';
import { guidedFilter, resized, type Plane } from './guided-filter.js';
import { withoutIslands } from './islands.js';
import type { WindowReader } from './reader.js';

export const PERSON_INPUT = 256;
/** In sides of a face: how far a body may reach beside it, above it and below it. */
const BODY = { beside: 5, above: 3, below: 12 };
const MAX_MATTE_SIDE = 2560;
/**
 * Each pass fits on a picture of this side, over this radius. Coverage within `margin` of 0 or 1 is
 * then rounded to that.
 */
const PASSES = [
  { side: 512, radius: 5, noise: 8, margin: 0.3 },
  { side: 512, radius: 3, noise: 6, margin: 0.25 },
  { side: 1024, radius: 3, noise: 5, margin: 0.12 },
];

/** Coverage in bytes, and where it lies in the picture. */
export interface Matte extends Dimensions {
  data: Uint8ClampedArray;
  box: Box;
}

type Segmenter = (box: Box) => Promise<Float32Array>;

/** The model's values for a part of the picture. */
interface Segmentation {
  box: Box;
  data: Float32Array;
}

function certaintyAt({ box, data }: Segmentation, x: number, y: number): number {
  const column = Math.floor((PERSON_INPUT * (x - box.x)) / box.width);
  const row = Math.floor((PERSON_INPUT * (y - box.y)) / box.height);
  return column >= 0 && column < PERSON_INPUT ? (data[row * PERSON_INPUT + column] ?? 0) : 0;
}

/**
 * The model takes the middle of almost any picture for a person, so only one with a face counts.
 */
const coversFace = (segmentation: Segmentation, { x, y }: Face): boolean =>
  certaintyAt(segmentation, x, y) > 0.5;

function addTo({ box, data }: Segmentation, other: Segmentation): void {
  data.forEach((value, at) => {
    const x = box.x + (((at % PERSON_INPUT) + 0.5) * box.width) / PERSON_INPUT;
    const y = box.y + ((Math.floor(at / PERSON_INPUT) + 0.5) * box.height) / PERSON_INPUT;
    data[at] = Math.max(value, certaintyAt(other, x, y));
  });
}

function boxWithin(
  { width, height }: Dimensions,
  [left, right]: number[],
  [top, bottom]: number[],
): Box {
  const [x, y] = [left, top].map((start) => Math.max(0, Math.floor(start)));
  const endX = Math.min(width, Math.ceil(right));
  const endY = Math.min(height, Math.ceil(bottom));
  return { x, y, width: endX - x, height: endY - y };
}

/** The box around all that may be a person, with room for the model to see where that ends. */
function boxAround({ box, data }: Segmentation, picture: Dimensions): Box {
  const covered = [...data.keys()].filter((at) => data[at] > 0.2);
  const spanOf = (placeOf: (at: number) => number, start: number, length: number): number[] => {
    const places = [...new Set(covered.map(placeOf))];
    const from = Math.min(...places);
    const to = Math.max(...places) + 1;
    const margin = 8 + 0.2 * (to - from);
    return [from - margin, to + margin].map((place) => start + (place * length) / PERSON_INPUT);
  };
  return boxWithin(
    picture,
    spanOf((at) => at % PERSON_INPUT, box.x, box.width),
    spanOf((at) => Math.floor(at / PERSON_INPUT), box.y, box.height),
  );
}

/**
 * The faces of the people in front, the largest first. Those with much smaller faces stand in the
 * background.
 */
function facesInFront(faces: Face[]): Face[] {
  const likely = faces.some(isConfident) ? faces.filter(isConfident) : faces;
  const sorted = likely.toSorted((a, b) => b.side - a.side);
  return sorted.filter(({ side }) => side > sorted[0].side / 2);
}

async function segmentPeople(
  picture: Dimensions,
  group: Face[],
  segment: Segmenter,
): Promise<Segmentation | undefined> {
  const face = group.at(0);
  if (!face) return undefined;
  const segmentBox = async (box: Box): Promise<Segmentation | undefined> => {
    const segmentation = { box, data: await segment(box) };
    return coversFace(segmentation, face) ? segmentation : undefined;
  };
  const span = (axis: 'x' | 'y', before: number, after: number): number[] => [
    Math.min(...group.map((each) => each[axis] - before * each.side)),
    Math.max(...group.map((each) => each[axis] + after * each.side)),
  ];
  const first = await segmentBox(
    boxWithin(picture, span('x', BODY.beside, BODY.beside), span('y', BODY.above, BODY.below)),
  );
  if (!first) return undefined;
  // A second run spends all of the model's pixels on the person.
  const segmentation = (await segmentBox(boxAround(first, picture))) ?? first;
  // Among several people the model loses a head here and there.
  for (const { x, y, side } of group.filter((each) => !coversFace(segmentation, each))) {
    const box = boxWithin(
      picture,
      [x - 1.5 * side, x + 1.5 * side],
      [y - 1.5 * side, y + 1.5 * side],
    );
    addTo(segmentation, { box, data: await segment(box) });
  }
  return segmentation;
}

/**
 * The outline of the people in front, judged by the size of their faces. Returns undefined if there
 * is none.
 */
export async function matteOf(
  picture: Dimensions,
  faces: Face[],
  segment: Segmenter,
  read: WindowReader,
  onProgress: (done: number) => void,
): Promise<Matte | undefined> {
  const group = facesInFront(faces);
  const segmentation = await segmentPeople(picture, group, segment);
  if (!segmentation) return undefined;
  const { box } = segmentation;
  let coverage: Plane = { data: segmentation.data, width: PERSON_INPUT, height: PERSON_INPUT };
  const readAt = (side: number): ImageData => {
    const scale = Math.min(1, side / Math.max(box.width, box.height));
    return read(box, Math.ceil(scale * box.width), Math.ceil(scale * box.height));
  };
  for (const [index, { side, radius, noise, margin }] of PASSES.entries()) {
    onProgress((index + 1) / (PASSES.length + 2));
    const guide = readAt(side);
    const fine = readAt(PASSES[index + 1]?.side ?? MAX_MATTE_SIDE);
    const reach = Math.max(1, Math.round((radius * Math.max(guide.width, guide.height)) / side));
    coverage = guidedFilter(resized(coverage, guide), guide, fine, reach, noise);
    const { data } = coverage;
    for (let at = 0; at < data.length; at++)
      data[at] = Math.min(1, Math.max(0, (data[at] - margin) / (1 - 2 * margin)));
  }
  const scale = coverage.width / box.width;
  // Each face gives several seeds, because the outline may have a hole at any one.
  const seeds = group.flatMap(({ x, y, side }) =>
    [-side / 4, 0, side / 4].map((dy) => ({ x: scale * (x - box.x), y: scale * (y + dy - box.y) })),
  );
  coverage = withoutIslands(coverage, seeds);
  return {
    ...coverage,
    data: new Uint8ClampedArray(coverage.data.map((value) => 255 * value)),
    box,
  };
}
