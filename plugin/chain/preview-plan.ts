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
import type { ChainStage } from './stages.js';
import { stepsOf, type Step } from './steps.js';
import type { RenderRequest } from './request.js';

/** How an image is displayed. */
export interface View {
  /** Device pixels for each source pixel. */
  scale: number;
  /** What is on screen, in source pixels. */
  visible?: Rect;
  /** Device pixels for each CSS pixel. Default 1. */
  pixelRatio?: number;
}

/** A step as it is planned for the full result, with the size of its input there. */
export type PlannedStep = Step & PlannedStage & { input: Size };

/** How finely a view needs a picture. */
export interface Resolution {
  /** The width of a cell, in pixels. */
  factor: number;
  /** When zoomed in: the only part of the output that is needed so finely. */
  region?: Rect;
  /** The width of the finer cells of what no blur touches, if the view has the pixels for them. */
  sharpFactor?: number;
}

/** Up to this many pixels, the full result comes as quickly as a preview. */
export const SMALL = 250_000;
/**
 * Up to this many pixels, one layer for the whole picture is quicker than a coarse and a detailed
 * one.
 */
export const SCREENFUL = 1_000_000;
/** With this many cells to a σ, enlarging the preview adds under 1% to the radius. */
const PREVIEW_CELLS_PER_SIGMA = 3;
/**
 * With this many cells to a σ, enlarging adds 3%. That is worth a quicker start for an image that
 * shows nothing yet.
 */
const FIRST_CELLS_PER_SIGMA = 2;
/** With this many cells to a σ, enlarging changes no pixel by more than a level. */
const FINAL_CELLS_PER_SIGMA = 16;
/** A result of this many pixels takes 128 MB, and several times that while it is made. */
const HUGE = 32_000_000;
/** Fewer cells than this would misplace the edges of `mirror` and `wrap`. */
const MIN_CELLS = 32;

/** The largest power of two up to `limit` that divides a tile. */
const factorUpTo = (limit: number): number =>
  Math.min(MIN_TILE_ROWS, 2 ** Math.max(0, Math.floor(Math.log2(limit))));

/**
 * The cell width for a view. Cells may be a tenth larger than the screen's pixels, since the next
 * finer ones are four times the work.
 */
export const factorForView = (density: number, view: View): number =>
  factorUpTo((1.1 * density) / view.scale);

const isSelective = ({ settings }: PlannedStage): boolean => !!(settings.mask ?? settings.focus);

const blursOf = (steps: PlannedStep[]): PlannedStep[] =>
  steps.filter(({ settings }) => !isNeutral(settings));

/** The coarsest cells that the whole blurs of a chain hide. */
function hiddenFactorOf(steps: PlannedStep[], cellsPerSigma: number): number {
  const factors = blursOf(steps)
    .filter((blur) => !isSelective(blur))
    .map(({ settings, plan: { area } }) => {
      const byRadius = Math.min(...settings.radius) / cellsPerSigma;
      return factorUpTo(Math.min(byRadius, area.width / MIN_CELLS, area.height / MIN_CELLS));
    });
  return Math.max(1, ...factors);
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
export const firstOnCells = (stages: ChainStage[]): number =>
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
export function resolutionFor(
  steps: PlannedStep[],
  view: View,
  least = leastFactorOf(steps),
): Resolution | undefined {
  if (steps.some(({ plan }) => isEmpty(plan.area))) return undefined;
  const { plan, layout } = steps[steps.length - 1];
  const { output } = plan;
  const factor = Math.max(factorForView(densityOf(output, layout.box), view), least);
  const onScreen = view.visible && wholePixels(mapRect(view.visible, layout.box, output));
  const region = onScreen && intersect(grow(onScreen, 2 * factor, 2 * factor), output);
  if (region && pixelCount(output) > Math.max(2 * pixelCount(region), SCREENFUL * factor ** 2))
    return { factor, region };
  return factor > 1 ? { factor } : undefined;
}

/**
 * The resolution of a preview, which a better picture will replace. A whole blur hides coarse cells.
 * Under a mask or a focus a cell is a CSS pixel, and what stays sharp is added from finer cells.
 */
export function previewResolutionFor(
  steps: PlannedStep[],
  view: View,
  isFirstPicture: boolean,
): Resolution | undefined {
  const hidden = hiddenFactorOf(
    steps,
    isFirstPicture ? FIRST_CELLS_PER_SIGMA : PREVIEW_CELLS_PER_SIGMA,
  );
  const blurs = blursOf(steps);
  const { plan, layout } = steps[steps.length - 1];
  const density = densityOf(plan.output, layout.box);
  const perCssPixel = factorForView(density, { scale: view.scale / (view.pixelRatio ?? 1) });
  // Where the screen is denser than a CSS pixel, a smaller radius hides the difference.
  const lessHidden = Math.min(perCssPixel, hiddenFactorOf(steps, FIRST_CELLS_PER_SIGMA));
  if (!blurs.some(isSelective)) return resolutionFor(steps, view, Math.max(hidden, lessHidden));
  // Beside a whole blur nothing is sharp, but the border of a mask still shows.
  const resolution = resolutionFor(
    steps,
    view,
    Math.max(perCssPixel, Math.min(hidden, 2 * perCssPixel)),
  );
  const sharpFactor = factorForView(density, view);
  const keepsSource =
    blurs.every(isSelective) && !layout.expanded && !steps.some(({ after }) => after);
  return resolution && keepsSource && sharpFactor < resolution.factor
    ? { ...resolution, sharpFactor }
    : resolution;
}

/**
 * The least cell width of a lazy image's final picture. It is 1, unless `expand` with a huge radius
 * makes the picture far larger than its source.
 */
export function leastFactorOf(steps: PlannedStep[]): number {
  const pixels = pixelCount(steps[steps.length - 1].plan.output);
  const isHuge = pixels > Math.max(HUGE, 2 * pixelCount(steps[0].input));
  return isHuge ? hiddenFactorOf(steps, FINAL_CELLS_PER_SIGMA) : 1;
}

export const isPrecise = (steps: PlannedStep[]): boolean =>
  steps.some(({ settings }) => settings.quality === 'precise');
