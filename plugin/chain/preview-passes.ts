// The plans of a chain on cells: the pixels of a smaller copy of the picture, or of a part of it.
import { intersect, rectOf, union, type Rect, type Size } from '../../src/rect.js';
import { focusOnCells, maskOnCells, weightsOnCells } from '../../src/selective/on-cells.js';
import { transformZones } from '../../src/selective/transform.js';
import { isNeutral } from '../../src/settings.js';
import { planBlur, type Framing, type Plan } from '../../src/tiles/plan.js';
import { mapRect, wholePixels } from './layout.js';
import type { PlannedStep } from './preview-plan.js';
import type { FabricStage } from './stages.js';

/**
 * The σ to use on cells. Blurring and averaging over cells commute, so the result is the full
 * result, reduced.
 */
function previewSigma(sigma: number, factor: number): number {
  const scaled = sigma / factor;
  // Below half a cell, a sampled Gaussian is narrower than its σ. This one has the variance.
  const variance = Math.min(scaled ** 2, 1 / 4);
  return Math.max(scaled, Math.sqrt(-0.5 / Math.log(variance / (2 - 2 * variance))));
}

export const PIXEL = { x: 0, y: 0, width: 1, height: 1 };

export const movedRect = (rect: Rect, x: number, y: number): Rect => ({
  ...rect,
  x: rect.x + x,
  y: rect.y + y,
});

/** The part of the first step's input that `region` of the last one's output depends on. */
export function inputFor(steps: PlannedStep[], region: Rect): Rect {
  return steps.reduceRight((needed, { input, settings, framing }, index) => {
    const { output, window } = planBlur(input, settings, { ...framing, region: needed });
    const before = steps[index - 1]?.plan.output ?? rectOf(input);
    return intersect(movedRect(union(output, window), before.x, before.y), before);
  }, region);
}

export const toCells = (rect: Rect, unit: Rect): Rect => wholePixels(mapRect(rect, PIXEL, unit));

/**
 * Plans a step on cells. `unit` is where the pixel (0, 0) of the step's full input lies in
 * `picture`.
 */
function scaleStep(
  { settings, framing, plan }: PlannedStep,
  picture: Size,
  unit: Rect,
  isDraft: boolean,
): Plan {
  const factor = 1 / unit.width;
  const [x, y] = settings.radius.map((sigma) =>
    factor > 1 && sigma ? previewSigma(sigma, factor) : sigma,
  );
  const margin = framing.margin?.map((side) => Math.ceil(side / factor)) as Framing['margin'];
  // `clamp` repeats the ring of edge pixels that a reduced picture has around it.
  const area =
    settings.edge === 'clamp'
      ? rectOf(picture)
      : intersect(toCells(plan.area, unit), rectOf(picture));
  const scaled = transformZones(settings, unit.width, unit.x, unit.y);
  const { mask, focus } = scaled;
  const zones = factor > 1 && {
    mask: mask && maskOnCells(mask, factor),
    focus: focus && focusOnCells(focus, factor),
  };
  const onCells = planBlur(
    picture,
    { ...scaled, ...zones, radius: [x, y], dither: false, isDraft: isDraft && !!(mask ?? focus) },
    { area, margin },
  );
  return zones && mask?.isolate ? { ...onCells, weights: weightsOnCells(mask) } : onCells;
}

/** Blurs that follow each other, and then a run of other filters. */
export interface PreviewPass {
  plans: Plan[];
  after?: FabricStage;
}

/**
 * The passes over `part` of the input's cells. `origin` is where their result lies, in the cells of
 * the last step's input.
 */
export function passesOf(
  steps: PlannedStep[],
  part: Rect,
  factor: number,
  isDraft = false,
): { passes: PreviewPass[]; origin: { x: number; y: number } } {
  const passes: PreviewPass[] = [];
  let plans: Plan[] = [];
  let size: Size = part;
  let unit: Rect = { x: -part.x, y: -part.y, width: 1 / factor, height: 1 / factor };
  for (const [index, step] of steps.entries()) {
    const plan = scaleStep(step, size, unit, isDraft);
    if (!isNeutral(step.settings)) plans.push(plan);
    const isLast = index === steps.length - 1;
    const next = isLast ? unit : mapRect({ ...step.plan.output, width: 1, height: 1 }, PIXEL, unit);
    size = plan.output;
    unit = movedRect(next, -plan.output.x, -plan.output.y);
    if (!step.after && !isLast) continue;
    passes.push({ plans, after: step.after });
    plans = [];
  }
  return { passes, origin: { x: -unit.x, y: -unit.y } };
}
