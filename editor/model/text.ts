// Tells text on a flat ground from a photo, and finds the line that a swipe runs along.
import type { Box } from 'fabric-gaussian-blur';
import { boundsOf, within, type BoxPart, type Part, type Stroke } from './area.js';
import { clamp, type Dimensions } from './geometry.js';
import { cellsIn, RASTER_SIDE } from './raster.js';

/** The original picture. */
export interface Sampler extends Dimensions {
  /** The colours at the centres of a grid's cells over a box, row by row, as packed RGBA. */
  sample(box: Box, grid: Dimensions): Uint32Array;
}

/** The levels by which JPEG's noise may move the ground's colour. */
const GROUND_NOISE = 8;
/**
 * The ground's share of a hide over text. A tight box on bold text has a little under half.
 * A brush is never that tight, and dark clothes under it come near that.
 */
const LEAST_GROUND = { box: 0.4, stroke: 0.5 };
/** Ink is more levels than this from the ground. */
const INK_CONTRAST = 24;
/** Text has at least this contrast. A dark photo is nearly one colour too, but has none. */
const TEXT_CONTRAST = 40;
/** Fewer pixels than this share do not count. */
const STRAY_SHARE = 0.01;
/** A long box is judged in up to so many squares, so that its ground may be a gradient. */
const MAX_STRIPS = 8;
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
/** A box whose edge cuts off this share of a line was meant to take that line in. */
const MEANT_SHARE = 0.3;
/** What is added above and below a line for faint edges, as a share of its height. */
const LINE_MARGIN = 0.1;
/** In screen pixels: how thin a sliver is, and how thick it is made where no line is found. */
const SLIVER = { thin: 8, thickened: 32 };
/** A box of up to twice that thickness is a sliver too, if it is this many times as long. */
const SLIVER_ASPECT = 8;

function distance(a: number, b: number): number {
  const levels = (shift: number): number => Math.abs(((a >>> shift) & 255) - ((b >>> shift) & 255));
  return Math.max(levels(0), levels(8), levels(16), levels(24));
}

function commonestOf(colours: Uint32Array): number {
  const counts = new Map<number, number>();
  for (const colour of colours) counts.set(colour, (counts.get(colour) ?? 0) + 1);
  return [...counts].reduce((best, each) => (each[1] > best[1] ? each : best), [0, 0])[0];
}

const GRID = { width: RASTER_SIDE, height: RASTER_SIDE };

/** The colour that most are near. On a gradient the commonest may be the ink's, but not the median. */
function groundOf(colours: Uint32Array): number {
  const lightness = (colour: number): number => distance(colour & 0xffffff, 0);
  const median = colours.toSorted((a, b) => lightness(a) - lightness(b))[colours.length >> 1];
  const count = (ground: number): number =>
    colours.filter((colour) => distance(colour, ground) <= GROUND_NOISE).length;
  const commonest = commonestOf(colours);
  return count(commonest) >= count(median) ? commonest : median;
}

/** The ground in each of a box's upright strips, from those cells of the grid that count. */
function groundsIn(box: Box, colours: Uint32Array, cells?: boolean[]): number[] {
  const length = clamp(Math.floor(box.width / box.height), 1, MAX_STRIPS);
  const stripOf = (cell: number): number =>
    Math.floor(((cell % RASTER_SIDE) * length) / RASTER_SIDE);
  const groundIn = (isWanted: (cell: number) => boolean): number =>
    groundOf(colours.filter((_, cell) => isWanted(cell) && (!cells || cells[cell])));
  const grounds = Array.from({ length }, (_, strip) => groundIn((cell) => stripOf(cell) === strip));
  const isGradient = grounds
    .slice(1)
    .every((each, n) => distance(each, grounds[n]) <= INK_CONTRAST);
  return isGradient ? grounds : [groundIn(() => true)];
}

/** How far each colour of a grid is from the ground of its strip. */
const contrastsOf = (colours: Uint32Array, width: number, grounds: number[]): Uint32Array =>
  colours.map((colour, at) =>
    distance(colour, grounds[Math.floor(((at % width) * grounds.length) / width)]),
  );

/** Whether a part lies over a plain ground, which is blank or has text on it. */
export function isOnFlatGround(part: Part, picture: Sampler): boolean {
  const bounds = within(picture, boundsOf([part]));
  if (bounds.width === 0 || bounds.height === 0) return false;
  const cells = cellsIn([part], bounds);
  const colours = picture.sample(bounds, GRID);
  const all = contrastsOf(colours, RASTER_SIDE, groundsIn(bounds, colours, cells));
  const contrasts = all.filter((_, cell) => cells[cell]);
  const shareOver = (level: number): number =>
    contrasts.filter((contrast) => contrast > level).length / contrasts.length;
  const other = shareOver(GROUND_NOISE);
  const isTextLike = other <= 2 * STRAY_SHARE || shareOver(TEXT_CONTRAST) >= STRAY_SHARE;
  return 1 - other >= LEAST_GROUND[part.type === 'stroke' ? 'stroke' : 'box'] && isTextLike;
}

/** For each row of a box, how many of the columns that are looked at have ink. */
function inkByRow(box: Box, grounds: number[], picture: Sampler): number[] {
  const width = Math.min(COLUMNS, Math.ceil(box.width));
  const contrasts = contrastsOf(picture.sample(box, { width, height: box.height }), width, grounds);
  return Array.from({ length: box.height }, (_, row) => {
    const inRow = contrasts.subarray(row * width, (row + 1) * width);
    const { length } = inRow.filter((contrast) => contrast > INK_CONTRAST);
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

type TextLine = [top: number, bottom: number];

const shareIn = (box: Box, [top, bottom]: TextLine): number =>
  (Math.min(bottom, box.y + box.height) - Math.max(top, box.y)) / (bottom - top);

/** The line of text nearest to a box, within `slack` pixels, and those that its edges cut through. */
function linesAt(box: Box, slack: number, picture: Sampler): TextLine[] {
  const grown = (by: number): Box =>
    within(picture, { ...box, y: Math.floor(box.y - by), height: Math.ceil(box.height + 2 * by) });
  // Within a line, ink may be as common as the ground.
  const near = grown(Math.max(slack, box.height / 2));
  if (near.width === 0 || near.height === 0) return [];
  const around = grown(Math.max(slack, Math.min(box.width, MAX_REACH)));
  const ink = inkByRow(around, groundsIn(near, picture.sample(near, GRID)), picture);
  const lineOf = (row: number): TextLine => [
    around.y + endOfLine(ink, row, -1) + 1,
    around.y + endOfLine(ink, row, 1),
  ];
  const weights = ink.map((count, row) => {
    const middle = around.y + row + 0.5;
    const away = Math.max(0, box.y - middle, middle - box.y - box.height);
    return away > slack ? 0 : count / (1 + away);
  });
  const start = weights.indexOf(Math.max(...weights));
  if (weights[start] === 0) return [];
  const edges = [box.y + 0.5, box.y + box.height - 0.5].map((y) => Math.floor(y - around.y));
  const cut = edges.filter((row) => ink[row] > 0).map(lineOf);
  return [lineOf(start), ...cut.filter((line) => shareIn(box, line) >= MEANT_SHARE)];
}

function isSliver({ width, height }: Box, zoom: number): boolean {
  const breadth = Math.min(width, height);
  const isLong = Math.max(width, height) >= SLIVER_ASPECT * breadth;
  return breadth * zoom < (isLong ? 2 : 1) * SLIVER.thin;
}

/** A sliver hides nothing, so it is thickened around its middle. */
function thickened(box: BoxPart, zoom: number): BoxPart {
  const length = Math.max(box.width, box.height);
  const least = Math.min(length / (SWIPE_ASPECT + 1), SLIVER.thickened / zoom);
  const width = Math.max(box.width, least);
  const height = Math.max(box.height, least);
  const x = box.x - (width - box.width) / 2;
  return { ...box, x, y: box.y - (height - box.height) / 2, width, height };
}

/** The rectangle that has the whole height of the lines that a swipe runs along, if there are any. */
function overLines(box: Box, zoom: number, picture: Sampler): BoxPart | undefined {
  if (box.width < SWIPE_ASPECT * box.height) return undefined;
  // A sliver may pass just beside its line, as an underline does.
  const lines = linesAt(box, box.height * zoom < SLIVER.thin ? SLIVER.thin / zoom : 0, picture);
  const ends = lines
    .filter((line) => shareIn(box, line) < FITTING_SHARE)
    .flatMap(([top, bottom]) => [
      top - LINE_MARGIN * (bottom - top),
      bottom + LINE_MARGIN * (bottom - top),
    ]);
  const y = Math.min(box.y, ...ends);
  const height = ends.length > 0 ? Math.max(box.y + box.height, ...ends) - y : box.height;
  const whole: BoxPart = { type: 'rect', x: box.x, y, width: box.width, height, angle: 0 };
  return lines.length > 0 && isOnFlatGround(whole, picture) ? whole : undefined;
}

/** The box that a drag means. An ellipse would leave the ends of a line, so that gets a rectangle. */
export const meantBy = (box: BoxPart, zoom: number, picture: Sampler): BoxPart =>
  overLines(box, zoom, picture) ?? (isSliver(box, zoom) ? thickened(box, zoom) : box);

/** What a brush's stroke means. One that would strike through a line of text means that line. */
export function meantByStroke(stroke: Stroke, zoom: number, picture: Sampler): Part {
  const heights = stroke.points.map(([, y]) => y);
  const isLevel = Math.max(...heights) - Math.min(...heights) <= (2 * SLIVER.thin) / zoom;
  const bounds = boundsOf([stroke]);
  const whole = isLevel ? overLines(bounds, zoom, picture) : undefined;
  return whole && whole.height > bounds.height ? whole : stroke;
}
