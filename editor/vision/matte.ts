// From the person model's 256 × 256 values to an outline that follows the photo.
import type { Box } from 'fabric-gaussian-blur';
import type { Size } from '../edit.js';
import { isSure, type Face } from './faces.js';
import { guidedFilter, resized, type Plane } from './guided-filter.js';

export const PERSON_INPUT = 256;
/** In sides of a face: how far a body may reach beside it, above it and below it. */
const BODY = { beside: 5, above: 3, below: 12 };
const MAX_SIDE = 2560;
/** Each pass fits on a picture of this side, over this radius. It then cuts off this much doubt at either end. */
const PASSES = [
  { side: 512, radius: 5, noise: 8, doubt: 0.3 },
  { side: 512, radius: 3, noise: 6, doubt: 0.25 },
  { side: 1024, radius: 3, noise: 5, doubt: 0.12 },
];

/** Coverage in bytes, and where it lies in the picture. */
export interface Matte extends Size {
  data: Uint8ClampedArray;
  box: Box;
}

/** Gives a part of the picture at a size. */
export type Reader = (box: Box, width: number, height: number) => ImageData;

type Segment = (box: Box) => Promise<Float32Array>;

/** The model's values for a part of the picture. */
interface View {
  box: Box;
  data: Float32Array;
}

function valueAt({ box, data }: View, x: number, y: number): number {
  const column = Math.floor((PERSON_INPUT * (x - box.x)) / box.width);
  const row = Math.floor((PERSON_INPUT * (y - box.y)) / box.height);
  return column >= 0 && column < PERSON_INPUT ? (data[row * PERSON_INPUT + column] ?? 0) : 0;
}

/** The model takes the middle of almost any picture for a person, so only one with a face counts. */
const covers = (view: View, { x, y }: Face): boolean => valueAt(view, x, y) > 0.5;

function addTo({ box, data }: View, other: View): void {
  data.forEach((value, at) => {
    const x = box.x + (((at % PERSON_INPUT) + 0.5) * box.width) / PERSON_INPUT;
    const y = box.y + ((Math.floor(at / PERSON_INPUT) + 0.5) * box.height) / PERSON_INPUT;
    data[at] = Math.max(value, valueAt(other, x, y));
  });
}

function boxWithin({ width, height }: Size, [left, right]: number[], [top, bottom]: number[]): Box {
  const [x, y] = [left, top].map((start) => Math.max(0, Math.floor(start)));
  const [endX, endY] = [Math.min(width, Math.ceil(right)), Math.min(height, Math.ceil(bottom))];
  return { x, y, width: endX - x, height: endY - y };
}

/** Around all that may be a person, with room for the model to see where that ends. */
function boxAround({ box, data }: View, picture: Size): Box {
  const covered = [...data.keys()].filter((at) => data[at] > 0.2);
  const spanOf = (placeOf: (at: number) => number, start: number, length: number): number[] => {
    const places = [...new Set(covered.map(placeOf))];
    const [from, to] = [Math.min(...places), Math.max(...places) + 1];
    const margin = 8 + 0.2 * (to - from);
    return [from - margin, to + margin].map((place) => start + (place * length) / PERSON_INPUT);
  };
  return boxWithin(
    picture,
    spanOf((at) => at % PERSON_INPUT, box.x, box.width),
    spanOf((at) => Math.floor(at / PERSON_INPUT), box.y, box.height),
  );
}

async function bestViewOf(
  picture: Size,
  faces: Face[],
  segment: Segment,
): Promise<View | undefined> {
  const likely = faces.some(isSure) ? faces.filter(isSure) : faces;
  const face = likely.toSorted((a, b) => b.side - a.side).at(0);
  if (!face) return undefined;
  const viewOf = async (box: Box): Promise<View | undefined> => {
    const view = { box, data: await segment(box) };
    return covers(view, face) ? view : undefined;
  };
  // Those whose faces are much smaller stand in the background.
  const group = likely.filter(({ side }) => side > face.side / 2);
  const span = (axis: 'x' | 'y', before: number, after: number): number[] => [
    Math.min(...group.map((each) => each[axis] - before * each.side)),
    Math.max(...group.map((each) => each[axis] + after * each.side)),
  ];
  const first = await viewOf(
    boxWithin(picture, span('x', BODY.beside, BODY.beside), span('y', BODY.above, BODY.below)),
  );
  if (!first) return undefined;
  // A second look spends all of the model's pixels on the person.
  const view = (await viewOf(boxAround(first, picture))) ?? first;
  // Among several people the model loses a head here and there.
  for (const { x, y, side } of group.filter((each) => !covers(view, each))) {
    const box = boxWithin(
      picture,
      [x - 1.5 * side, x + 1.5 * side],
      [y - 1.5 * side, y + 1.5 * side],
    );
    addTo(view, { box, data: await segment(box) });
  }
  return view;
}

/** The people in front, by the size of their faces. Gives nothing if there is none. */
export async function matteOf(
  picture: Size,
  faces: Face[],
  segment: Segment,
  read: Reader,
  onProgress: (done: number) => void,
): Promise<Matte | undefined> {
  const view = await bestViewOf(picture, faces, segment);
  if (!view) return undefined;
  const { box } = view;
  let coverage: Plane = { data: view.data, width: PERSON_INPUT, height: PERSON_INPUT };
  const readAt = (side: number): ImageData => {
    const scale = Math.min(1, side / Math.max(box.width, box.height));
    return read(box, Math.ceil(scale * box.width), Math.ceil(scale * box.height));
  };
  for (const [index, { side, radius, noise, doubt }] of PASSES.entries()) {
    onProgress((index + 1) / (PASSES.length + 2));
    const [guide, fine] = [side, PASSES[index + 1]?.side ?? MAX_SIDE].map(readAt);
    const reach = Math.max(1, Math.round((radius * Math.max(guide.width, guide.height)) / side));
    coverage = guidedFilter(resized(coverage, guide), guide, fine, reach, noise);
    const { data } = coverage;
    for (let at = 0; at < data.length; at++)
      data[at] = Math.min(1, Math.max(0, (data[at] - doubt) / (1 - 2 * doubt)));
  }
  return {
    ...coverage,
    data: new Uint8ClampedArray(coverage.data.map((value) => 255 * value)),
    box,
  };
}
