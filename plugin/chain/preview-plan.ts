// Decides whether a chain can be previewed, how coarsely, and in which parts.
import { grow, intersect, isEmpty, pixelCount, type Rect, type Size } from '../../src/rect.js';
import { isNeutral } from '../../src/settings.js';
import { MIN_TILE_ROWS } from '../../src/tiles/bands.js';
import {
  densityOf,
  mapRect,
  planStage,
  wholePixels,
  type Layout,
  type PlannedStage,
} from './layout.js';
import type { Stage } from './stages.js';
import { stepsOf, type Step } from './steps.js';
import type { RenderRequest } from './request.js';

/** How an image is displayed. */
export interface View {
  /** Device pixels for each source pixel. */
  scale: number;
  /** What is on screen, in source pixels. */
  visible?: Rect;
}

/** A step as it is planned for the full result, with the size of its input there. */
export type PlannedStep = Step & PlannedStage & { input: Size };

/** How finely a view needs a picture. */
export interface Resolution {
  /** The width of a cell, in pixels. */
  factor: number;
  /** When zoomed in: the only part of the output that is needed so finely. */
  region?: Rect;
}

/** Up to this many pixels, the full result comes as quickly as a preview. */
export const SMALL = 250_000;
/**
 * Up to this many pixels, one layer for the whole picture is quicker than a coarse and a detailed
 * one.
 */
export const SCREENFUL = 1_000_000;
/** With this many cells to a σ, enlarging the preview adds under 1% to the radius. */
const CELLS_PER_SIGMA = 3;
/**
 * With this many cells to a σ, enlarging adds 3%. That is worth a quicker start for an image that
 * shows nothing yet.
 */
const FIRST_CELLS_PER_SIGMA = 2;
/** Fewer cells than this would misplace the edges of `mirror` and `wrap`. */
const MIN_CELLS = 32;

/** The largest power of two up to `limit` that divides a tile. */
const factorUpTo = (limit: number): number =>
  Math.min(MIN_TILE_ROWS, 2 ** Math.max(0, Math.floor(Math.log2(limit))));

/**
 * The cell width for a view. Cells may be a tenth larger than the screen's pixels, since the next
 * finer ones are four times the work.
 */
export const factorFor = (density: number, view: View): number =>
  factorUpTo((1.1 * density) / view.scale);

/** The factor by which a blur itself hides a loss of resolution. */
function hiddenFactor({ settings, plan: { area } }: PlannedStage, cellsPerSigma: number): number {
  if (settings.mask || settings.focus) return 1;
  const byRadius = Math.min(...settings.radius) / cellsPerSigma;
  return factorUpTo(Math.min(byRadius, area.width / MIN_CELLS, area.height / MIN_CELLS));
}

/** The coarsest cells that the blurs of a chain hide. */
export function hiddenFactorOf(steps: PlannedStep[], isFirstPicture: boolean): number {
  const cellsPerSigma = isFirstPicture ? FIRST_CELLS_PER_SIGMA : CELLS_PER_SIGMA;
  const blurs = steps.filter(({ settings }) => !isNeutral(settings));
  const factors = blurs.map((blur) => hiddenFactor(blur, cellsPerSigma));
  return factors.length > 0 ? Math.min(...factors) : 1;
}

/**
 * The cell width of the layer under a zoomed-in one. It can be coarse, since it shows only for a
 * moment after a pan.
 */
export const coarseFactorOf = (output: Size): number =>
  factorUpTo(2 * Math.sqrt(pixelCount(output) / SMALL));

/**
 * The first step that can run on cells. A filter that reads its neighbours looks different on fewer
 * pixels.
 */
export const firstOnCells = (stages: Stage[]): number =>
  stepsOf(stages)
    .map(({ after }) => after?.pointwise)
    .lastIndexOf(false) + 1;

/** The steps from `start` on. `size` and `layout` are those of what enters it. */
export function planSteps(
  { stages, crop }: RenderRequest,
  start: number,
  size: Size,
  layout: Layout,
): PlannedStep[] {
  const steps: PlannedStep[] = [];
  for (const step of stepsOf(stages).slice(start)) {
    const before = steps.at(-1);
    const input = before?.plan.output ?? size;
    steps.push({ ...step, ...planStage(step.blur, input, before?.layout ?? layout, crop), input });
  }
  return steps;
}

/**
 * The resolution that a view needs, with cells at least `least` pixels wide. Returns undefined if
 * it needs the full result.
 */
export function resolutionFor(steps: PlannedStep[], view: View, least = 1): Resolution | undefined {
  if (steps.some(({ plan }) => isEmpty(plan.area))) return undefined;
  const { plan, layout } = steps[steps.length - 1];
  const { output } = plan;
  const factor = Math.max(factorFor(densityOf(output, layout.box), view), least);
  const onScreen = view.visible && wholePixels(mapRect(view.visible, layout.box, output));
  const region = onScreen && intersect(grow(onScreen, 2 * factor, 2 * factor), output);
  if (region && pixelCount(output) > Math.max(2 * pixelCount(region), SCREENFUL * factor ** 2))
    return { factor, region };
  return factor > 1 ? { factor } : undefined;
}

export const isPrecise = (steps: PlannedStep[]): boolean =>
  steps.some(({ settings }) => settings.quality === 'precise');
