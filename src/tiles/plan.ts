import { edgeRule } from '../filter/edges.js';
import { designRecursion, FLOAT32 } from '../filter/recursion.js';
import { axisOf, cellsOfRow, factorFor, sigmaInCells, type Grid } from '../grid/axis.js';
import type { Channels, Gaussian } from '../kernel/kernel.js';
import { checkSize } from '../pixels.js';
import {
  between,
  contains,
  grow,
  intersect,
  isEmpty,
  rectOf,
  type Rect,
  type Size,
} from '../rect.js';
import { focusLevels } from '../selective/focus.js';
import { maskAsText, maskBounds } from '../selective/mask.js';
import { isNeutral, type Settings } from '../settings.js';
import type { Edge, Focus } from '../types.js';

/** Which part of a picture a job reads and writes. By default all of it. */
export interface Framing {
  /** The part that counts as the picture. */
  area?: Rect;
  /** Transparent pixels added on each side of the area. */
  margin?: [x: number, y: number];
  /** The only part of the result to compute. */
  region?: Rect;
}

/** All that a thread needs to know of a job. Plain data. */
export interface Plan {
  edge: Edge;
  /** The mask, as `maskAsText` writes it. */
  mask?: string;
  isolate: boolean;
  /** With `isolate`: the mask of what feeds the blur, if that is not `mask`. */
  weights?: string;
  focus?: Focus;
  area: Rect;
  output: Rect;
  /** The part of the output that can differ from the source. */
  changed: Rect;
  /** Where the mask's coverage is needed: `changed`, and with `isolate` all that feeds it. */
  covered: Rect;
  /** What the recursions run over: `changed` and the pixels that matter to it. */
  window: Rect;
  /** One Gaussian, or the levels of a focus from the smallest up. */
  levels: Gaussian[];
}

/** What lies further than this many σ from a pixel changes it by under 0.03 levels. */
const WINDOW_SIGMAS = 6;

/** With fewer pixels to a cell, reducing and expanding cost more than they save. */
const MIN_CELL_AREA = 16;

const NOTHING = between(0, 0, 0, 0);

function windowAround(changed: Rect, frame: Rect, { radius: [x, y], edge }: Settings): Rect {
  const reached = grow(changed, Math.ceil(WINDOW_SIGMAS * x), Math.ceil(WINDOW_SIGMAS * y));
  const window = intersect(reached, frame);
  if (edge !== 'wrap') return window;
  // Past an edge, `wrap` reads the far side.
  const across = window.width < reached.width ? frame : window;
  const down = window.height < reached.height ? frame : window;
  return { x: across.x, width: across.width, y: down.y, height: down.height };
}

/**
 * The coarse grid for a radius, if one saves time. It depends on the frame and the radius alone, so
 * that a moving mask does not shimmer.
 */
function gridFor(
  { quality, mask, isDraft }: Settings,
  radius: [number, number],
  frame: Rect,
): Grid | undefined {
  // A pitch of 2 is slower than no grid, but quicker than a cell for each pixel.
  const least = mask?.isolate ? 2 : 4;
  const [across, down] = radius.map((sigma) =>
    quality === 'fast' ? factorFor(sigma, least, isDraft) : 1,
  );
  // The grid saves most by having fewer rows. With fewer columns alone, it is the slower way.
  const savesTime = down > 1 && across * down >= MIN_CELL_AREA;
  // Only the grid's kernel weighs pixels by a mask, if need be with a cell for each pixel.
  if (!savesTime && !mask?.isolate) return undefined;
  return { x: axisOf(frame.x, frame.width, across), y: axisOf(frame.y, frame.height, down) };
}

function planLevel(
  settings: Settings,
  radius: [number, number],
  frame: Rect,
  window: Rect,
): Gaussian {
  const { edge, quality, linearLight, dither } = settings;
  const grid = gridFor(settings, radius, frame);
  const sigmas = grid ? [sigmaInCells(grid.x, radius[0]), sigmaInCells(grid.y, radius[1])] : radius;
  // Dividing by the blurred mask magnifies the fit's tail: three poles can then be 82 levels off.
  const fit = settings.mask?.isolate ? 'precise' : quality;
  const [horizontal, vertical] = sigmas.map((sigma) => designRecursion(fit, sigma, FLOAT32));
  const width = grid ? cellsOfRow(grid.x, window.x, window.width, edge)[1] : window.width;
  const rowEdges = edgeRule(edge, horizontal, width);
  return { width, quality, linearLight, dither, horizontal, vertical, rowEdges, grid };
}

export function planBlur(picture: Size, settings: Settings, framing: Framing = {}): Plan {
  const { radius, edge, mask, focus } = settings;
  const { area = rectOf(picture), margin = [0, 0], region } = framing;
  const frame = grow(area, margin[0], margin[1]);
  if (framing.margin) checkSize('the expanded picture', frame);
  const output = region ? intersect(region, frame) : frame;
  const bounds = mask && !mask.invert ? intersect(maskBounds(mask), frame) : frame;
  const changed = intersect(bounds, output);
  const isolate = !!mask?.isolate;
  const common = { edge, mask: mask && maskAsText(mask), isolate, focus, area, output };
  if (isEmpty(changed) || isNeutral(settings))
    return { ...common, changed: NOTHING, covered: NOTHING, window: NOTHING, levels: [] };
  const window = windowAround(changed, frame, settings);
  const levels = (focus ? focusLevels(Math.max(...radius)) : [1]).map((share) =>
    planLevel(settings, [radius[0] * share, radius[1] * share], frame, window),
  );
  const covered = isolate ? intersect(bounds, window) : changed;
  return { ...common, changed, covered, window, levels };
}

/**
 * Whether a job can leave alpha out. `tilesAreOpaque` asks about the tiles that the window touches.
 */
export function channelsFor(plan: Plan, tilesAreOpaque: () => boolean): Channels {
  // The grid finds its opaque parts by itself, which spares a pass over the picture.
  if (!plan.isolate && plan.levels.every(({ grid }) => grid)) return 4;
  const addsTransparency = plan.edge === 'transparent' || !contains(plan.area, plan.window);
  return !addsTransparency && tilesAreOpaque() ? 3 : 4;
}

/** Whether the second phase writes every pixel of each tile from its cells alone. */
export const mayOverwrite = ({ mask, focus, output, window }: Plan): boolean =>
  !mask && !focus && contains(output, window);
