// Makes one layer of a preview, in the workers or on this thread. Both run the same passes.
import { localKernel } from '../../src/kernel/local.js';
import { copyPatch, createPixels, placed, type Patch } from '../../src/pixels.js';
import { grow, intersect, pixelCount, rectOf, type Rect } from '../../src/rect.js';
import { cellsOver, type Reduction } from '../../src/reduce.js';
import { isNeutral } from '../../src/settings.js';
import type { Plan } from '../../src/tiles/plan.js';
import { afterPlan } from '../../src/tiles/run.js';
import type { ColorSpace, Pixels } from '../../src/types.js';
import { toImageData } from '../../workers/shared/canvas.js';
import { spareImageData } from '../../workers/shared/image-data.js';
import { createCanvas, putPixels } from '../fabric/canvases.js';
import { drawOnSpare, type Job } from './full.js';
import { mapRect, type Layer, type Layout } from './layout.js';
import { runIn2d } from './other-filters.js';
import { inputFor, movedRect, passesOf, PIXEL, toCells } from './preview-passes.js';
import { isPrecise, SMALL, type PlannedStep } from './preview-plan.js';
import type { ReducedSource } from './reduced-source.js';

/** A worker blurs about this many cells in half a frame. */
const CELLS_PER_WORKER = 1_000_000;

export interface CellReader {
  /** Stands for the picture that is read. */
  input: object;
  /** Gives at least the cells over `part`, which is in pixels. */
  read(reduction: Reduction, part: Rect): Promise<Patch>;
}

/** Is told the plans of a layer, on a part of the cells that begins at `x` and `y` of its canvas. */
export type PlanListener = (plans: Plan[], x: number, y: number) => void;

/**
 * In steps of this many cells, a part keeps its size, and so its buffer, while a radius changes.
 */
const LAYER_STEP = 64;

const roundedOut = (rect: Rect): Rect =>
  mapRect(cellsOver(rect, LAYER_STEP), PIXEL, rectOf({ width: LAYER_STEP, height: LAYER_STEP }));

function reductionFor(steps: PlannedStep[], factor: number): Reduction {
  const blurs = steps.filter(({ settings }) => !isNeutral(settings));
  const { settings, plan } = blurs[0] ?? steps[0];
  // Outside a mask, later blurs would find the border of the picture faded.
  const fades = settings.edge === 'transparent' && (!settings.mask || blurs.length === 1);
  return { factor, linearLight: settings.linearLight, within: fades ? plan.area : undefined };
}

/** The cells that a region of the output depends on. */
const partFor = (steps: PlannedStep[], region: Rect, factor: number, cells: Rect): Rect =>
  intersect(roundedOut(grow(cellsOver(inputFor(steps, region), factor), 1, 1)), cells);

/** Where a layer's canvas lies. */
interface Placement extends Layout {
  /** The pixel (0, 0) of the last step's input, in cells. */
  unit: Rect;
  /** The canvas, in cells. */
  place: Rect;
}

export function placementOf(steps: PlannedStep[], factor: number, region: Rect): Placement {
  const { plan, layout } = steps[steps.length - 1];
  // Margins are whole cells, so those of the result begin where the input's do.
  const shift = (side: 'x' | 'y'): number =>
    steps.slice(0, -1).reduce((sum, step) => sum + step.plan.output[side], 0) / factor;
  const unit = { x: shift('x'), y: shift('y'), width: 1 / factor, height: 1 / factor };
  const place = toCells(region, unit);
  const box = mapRect(mapRect(place, unit, PIXEL), plan.output, layout.box);
  return { unit, place, box, expanded: layout.expanded };
}

/** Writes the part of a result that stands for `band` of the output. */
function putBand(
  canvas: HTMLCanvasElement,
  { unit, place }: Placement,
  band: Rect,
  result: Patch,
): void {
  const at = movedRect(result, unit.x - place.x, unit.y - place.y);
  const shown = movedRect(toCells(band, unit), -place.x, -place.y);
  putPixels(canvas, result, Math.round(at.x), Math.round(at.y), shown);
}

/**
 * Bands of a large region for several workers, unless each would need most of the others' input.
 */
function shareOut(steps: PlannedStep[], region: Rect, factor: number, workers: number): Rect[] {
  const passes = steps.reduce(
    (sum, { plan }) =>
      sum + (plan.levels.length * pixelCount(plan.changed)) / pixelCount(plan.output),
    0,
  );
  const work = (Math.max(1, passes) * pixelCount(region)) / factor ** 2;
  const count = Math.min(workers, Math.ceil(work / CELLS_PER_WORKER));
  const height = Math.ceil(region.height / count);
  const bands = Array.from({ length: count }, (_, n) =>
    intersect({ ...region, y: region.y + n * height, height }, region),
  );
  return count > 1 && inputFor(steps, bands[count >> 1]).height <= 2 * height ? bands : [region];
}

function blurOnPage(
  cells: Patch,
  steps: PlannedStep[],
  factor: number,
  region: Rect,
  colorSpace: ColorSpace,
): Layer {
  const part = partFor(steps, region, factor, cells);
  let pixels = createPixels(part);
  copyPatch(cells, placed(pixels, part.x, part.y));
  const { passes, origin } = passesOf(steps, part, factor);
  for (const { plans, after } of passes) {
    for (const plan of plans) pixels = afterPlan(localKernel().kernel, plan, pixels);
    if (after) pixels = runIn2d(after.filters, pixels);
  }
  const placement = placementOf(steps, factor, region);
  const canvas = createCanvas(placement.place, colorSpace);
  putBand(canvas, placement, region, placed(pixels, origin.x, origin.y));
  return { canvas, box: placement.box, expanded: placement.expanded };
}

/** Whether the page can blur these cells in less time than a worker takes to start. */
const isLittleWork = (steps: PlannedStep[], cells: Patch): boolean =>
  steps.length * pixelCount(cells) <= SMALL &&
  steps.every(({ settings }) => !settings.mask && !settings.focus);

/**
 * Previews a `region` of the last step's output, in cells that are `factor` pixels wide. The blurs
 * of a pass go to one worker in one call: at this size, tiles and carries would cost more than they
 * save.
 */
export async function renderLayer(
  reader: CellReader,
  steps: PlannedStep[],
  factor: number,
  region: Rect,
  job: Job,
  onPlans?: PlanListener,
): Promise<Layer> {
  const { dispatcher, signal } = job;
  const cells = await reader.read(reductionFor(steps, factor), inputFor(steps, region));
  signal.throwIfAborted();
  if (dispatcher.status.workers === 0 && isLittleWork(steps, cells))
    return blurOnPage(cells, steps, factor, region, job.cache.colorSpace);
  const placement = placementOf(steps, factor, region);
  const drawBand = (canvas: HTMLCanvasElement, band: Rect, slot: number): Promise<void> =>
    dispatcher.run(slot, signal, async (bridge) => {
      const part = partFor(steps, band, factor, cells);
      let pixels: Pixels = spareImageData(dispatcher.spares, part);
      copyPatch(cells, placed(pixels, part.x, part.y));
      const { passes, origin } = passesOf(steps, part, factor, job.isDraft);
      for (const { plans, after } of passes) {
        const picture = toImageData(pixels);
        const blurred =
          plans.length > 0 ? bridge.call((store) => store.blurWhole(picture, plans)) : pixels;
        // The page has time for this while the worker blurs.
        onPlans?.(plans, part.x - placement.place.x, part.y - placement.place.y);
        pixels = await blurred;
        signal.throwIfAborted();
        if (after) pixels = runIn2d(after.filters, pixels);
      }
      putBand(canvas, placement, band, placed(pixels, origin.x, origin.y));
      dispatcher.spares.give([pixels.data.buffer as ArrayBuffer]);
    });
  // The page is busy during a drag, so one core is left to it. Bands round differently from the
  // whole, and a precise picture must not depend on the number of workers.
  const workers = isPrecise(steps) ? 1 : Math.max(1, dispatcher.size - 1);
  const bands = shareOut(steps, region, factor, workers);
  const canvas = await drawOnSpare(job, placement.place, async (spare) => {
    await Promise.all(bands.map((band, slot) => drawBand(spare, band, slot)));
  });
  return { canvas, box: placement.box, expanded: placement.expanded };
}

/** Does the work of `renderLayer` synchronously, on the main thread. */
export function renderLayerNow(
  source: ReducedSource,
  steps: PlannedStep[],
  factor: number,
  region: Rect,
): Layer {
  const cells = source.readNow(reductionFor(steps, factor));
  return blurOnPage(cells, steps, factor, region, source.snapshot.colorSpace);
}
