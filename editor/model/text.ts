// Tells text on a flat ground from a photo, and finds the line that a swipe runs along.
import type { Box } from 'fabric-gaussian-blur';
import { boundsOf, within, type BoxPart, type Part } from './area.js';
import type { Size } from './geometry.js';
import { rasterise, SIDE } from './raster.js';

/** The original picture. */
export interface Sampler extends Size {
  /** The colours at the centres of a grid's cells over a box, row by row, as packed RGBA. */
  sample(box: Box, grid: Size): Uint32Array;
}

/** The levels by which JPEG's noise may move the ground's colour. */
const GROUND_NOISE = 8;
/** The ground's share of a hide over text. A tight box on bold text has a little under half. */
const LEAST_GROUND = 0.4;
/** Ink is more levels than this from the ground. */
const INK_CONTRAST = 24;
/** A row with more ink than this share is a rule, or another ground. */
const MOST_INK = 0.9;
/** Between lines that touch, the ink falls to this share of its peak, and rises to that again. */
const VALLEY = { low: 0.15, high: 0.5 };
const COLUMNS = 512;
/** How far from a swipe its line may reach, in pixels. */
const MAX_REACH = 600;
/** A swipe is at least this many times as long as it is thick. */
const SWIPE_ASPECT = 3;
/** A box with this share of its line's height was drawn to fit. */
const FITTING_SHARE = 0.75;
/** What is this many times as high as a box that is no sliver is a block, and not that box's line. */
const BLOCK_HEIGHT = 5;
/** What is added above and below a line for faint edges, as a share of its height. */
const MARGIN = 0.1;
/** In screen pixels: how thin a sliver is, and how thick it is made where no line is found. */
const SLIVER = { thin: 8, thickened: 32 };

function distance(a: number, b: number): number {
  const levels = (shift: number): number => Math.abs(((a >>> shift) & 255) - ((b >>> shift) & 255));
  return Math.max(levels(0), levels(8), levels(16), levels(24));
}

function commonestOf(colours: Uint32Array): number {
  const counts = new Map<number, number>();
  for (const colour of colours) counts.set(colour, (counts.get(colour) ?? 0) + 1);
  return [...counts].reduce((best, each) => (each[1] > best[1] ? each : best), [0, 0])[0];
}

const GRID = { width: SIDE, height: SIDE };

/** Whether most pixels under a part have one colour, as those of a text do. */
export function isOnFlatGround(part: Part, picture: Sampler): boolean {
  const bounds = within(picture, boundsOf([part]));
  if (bounds.width === 0 || bounds.height === 0) return false;
  const cells = rasterise([part], bounds);
  const colours = picture.sample(bounds, GRID).filter((_, cell) => cells[cell]);
  const ground = commonestOf(colours);
  const ofGround = colours.filter((colour) => distance(colour, ground) <= GROUND_NOISE);
  return ofGround.length >= LEAST_GROUND * colours.length;
}

/** For each row of a box, how many of the columns that are looked at have ink. */
function inkByRow(box: Box, ground: number, picture: Sampler): number[] {
  const width = Math.min(COLUMNS, Math.ceil(box.width));
  const colours = picture.sample(box, { width, height: box.height });
  return Array.from({ length: box.height }, (_, row) => {
    const inRow = colours.subarray(row * width, (row + 1) * width);
    const { length } = inRow.filter((colour) => distance(colour, ground) > INK_CONTRAST);
    return length > MOST_INK * width ? 0 : length;
  });
}

/**
 * The first row beyond the line that `start` is in. A table's upright rules leave no row without
 * ink, so it is the row with the least, before the next line begins.
 */
function endOfLine(ink: number[], start: number, step: 1 | -1): number {
  let peak = ink[start];
  let lowest = start;
  let row = start + step;
  for (; row in ink && ink[row] > 0; row += step) {
    const isValley = ink[lowest] <= VALLEY.low * peak;
    if (isValley && ink[row] >= VALLEY.high * peak) return lowest;
    if (ink[row] < ink[lowest] || ink[row] > peak) lowest = row;
    peak = Math.max(peak, ink[row]);
  }
  return ink[lowest] <= VALLEY.low * peak && !(row in ink) ? lowest : row;
}

/** The top and the bottom of the line of text that is nearest to a box, within `slack` pixels. */
function lineAt(box: Box, slack: number, picture: Sampler): [number, number] | undefined {
  const grown = (by: number): Box =>
    within(picture, { ...box, y: Math.floor(box.y - by), height: Math.ceil(box.height + 2 * by) });
  const near = grown(slack);
  if (near.width === 0 || near.height === 0) return undefined;
  const around = grown(Math.max(slack, Math.min(box.width, MAX_REACH)));
  const ink = inkByRow(around, commonestOf(picture.sample(near, GRID)), picture);
  const weights = ink.map((count, row) => {
    const middle = around.y + row + 0.5;
    const away = Math.max(0, box.y - middle, middle - box.y - box.height);
    return away > slack ? 0 : count / (1 + away);
  });
  const start = weights.indexOf(Math.max(...weights));
  if (weights[start] === 0) return undefined;
  return [around.y + endOfLine(ink, start, -1) + 1, around.y + endOfLine(ink, start, 1)];
}

/** A sliver hides nothing, so it is thickened around its middle. */
function thickened(box: BoxPart, zoom: number): BoxPart {
  const length = Math.max(box.width, box.height);
  if (Math.min(box.width, box.height) * zoom >= SLIVER.thin) return box;
  const least = Math.min(length / (SWIPE_ASPECT + 1), SLIVER.thickened / zoom);
  const width = Math.max(box.width, least);
  const height = Math.max(box.height, least);
  const x = box.x - (width - box.width) / 2;
  return { ...box, x, y: box.y - (height - box.height) / 2, width, height };
}

/** The box that a drag means. A swipe along a line of text means all the height of that line. */
export function meantBy(box: BoxPart, zoom: number, picture: Sampler): BoxPart {
  const isSwipe = box.width >= SWIPE_ASPECT * box.height;
  const isSliver = box.height * zoom < SLIVER.thin;
  // A sliver may pass just beside its line, as an underline does.
  const line = isSwipe ? lineAt(box, isSliver ? SLIVER.thin / zoom : 0, picture) : undefined;
  if (!line) return thickened(box, zoom);
  const [top, bottom] = line;
  const covered = Math.min(bottom, box.y + box.height) - Math.max(top, box.y);
  const isInBlock = !isSliver && bottom - top > BLOCK_HEIGHT * box.height;
  if (covered >= FITTING_SHARE * (bottom - top) || isInBlock) return box;
  const margin = MARGIN * (bottom - top);
  const y = Math.min(box.y, top - margin);
  const height = Math.max(box.y + box.height, bottom + margin) - y;
  const whole: BoxPart = { ...box, type: 'rect', y, height };
  return isOnFlatGround(whole, picture) ? whole : thickened(box, zoom);
}
