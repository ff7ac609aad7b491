// One layer of a preview: the chain on a smaller copy of the picture, or on a part of it.
import { copyPatch, placed, type Patch } from '../../src/pixels.js';
import {
  grow,
  intersect,
  pixelCount,
  rectOf,
  union,
  type Rect,
  type Size,
} from '../../src/rect.js';
import { cellsOver } from '../../src/reduce.js';
import { transformZones } from '../../src/selective/transform.js';
import { isNeutral } from '../../src/settings.js';
import { planBlur, type Framing, type Plan } from '../../src/tiles/plan.js';
import type { Pixels } from '../../src/types.js';
import { runToPixels } from '../../workers/page/job.js';
import { toImageData } from '../../workers/shared/canvas.js';
import { spareImageData } from '../../workers/shared/image-data.js';
import { runIn2d } from './other-filters.js';
import type { Input } from './cache.js';
import { putPixels } from '../fabric/canvases.js';
import { reductionsOf } from './reductions.js';
import { planCopy, type Step } from './steps.js';
import { drawOnSpare, type Job } from './full.js';
import { mapRect, wholePixels, type Layer, type PlannedStage } from './layout.js';

/** A worker blurs about this many cells in half a frame. */
const CELLS_PER_WORKER = 1_000_000;

function sigmaInCells(sigma: number, factor: number): number {
  const variance = (sigma / factor) ** 2;
  // Averaging over cells has already blurred by a variance of 1/12.
  const remaining = Math.sqrt(Math.max(0, variance - 1 / 12));
  // Below half a cell, a sampled Gaussian is narrower than its σ. This one has the variance.
  const small = Math.min(variance, 1 / 4);
  return Math.max(remaining, Math.sqrt(-0.5 / Math.log(small / (2 - 2 * small))));
}

/** A step as it is planned for the full result, with the size of its input there. */
export type PlannedStep = Step & PlannedStage & { input: Size };

const PIXEL = { x: 0, y: 0, width: 1, height: 1 };

const moved = (rect: Rect, x: number, y: number): Rect => ({
  ...rect,
  x: rect.x + x,
  y: rect.y + y,
});

/** The part of the first step's input that `region` of the last one's output depends on. */
function inputFor(steps: PlannedStep[], region: Rect): Rect {
  return steps.reduceRight((wanted, { input, settings, framing }, index) => {
    const { output, window } = planBlur(input, settings, { ...framing, region: wanted });
    const before = steps[index - 1]?.plan.output ?? rectOf(input);
    return intersect(moved(union(output, window), before.x, before.y), before);
  }, region);
}

/** In steps of this many cells, a part keeps its size, and so its buffer, while a radius changes. */
const PART_STEP = 64;

const roundedOut = (rect: Rect): Rect =>
  mapRect(cellsOver(rect, PART_STEP), PIXEL, rectOf({ width: PART_STEP, height: PART_STEP }));

const toCells = (rect: Rect, unit: Rect): Rect => wholePixels(mapRect(rect, PIXEL, unit));

/** `unit` is where the pixel (0, 0) of the step's full input lies in `picture`. */
function scaleStep({ settings, framing, plan }: PlannedStep, picture: Size, unit: Rect): Plan {
  const factor = 1 / unit.width;
  const [x, y] = settings.radius.map((sigma) =>
    factor > 1 && sigma ? sigmaInCells(sigma, factor) : sigma,
  );
  const margin = framing.margin?.map((side) => Math.ceil(side / factor)) as Framing['margin'];
  // `clamp` repeats the ring of edge pixels that a reduced picture has around it.
  const area =
    settings.edge === 'clamp'
      ? rectOf(picture)
      : intersect(toCells(plan.area, unit), rectOf(picture));
  const scaled = transformZones(settings, unit.width, unit.x, unit.y);
  return planBlur(picture, { ...scaled, radius: [x, y], dither: false }, { area, margin });
}

/**
 * Runs the steps on `part` of their input's cells, which are `factor` pixels wide, and hands the
 * result to `use` in the cells of the last step's input. Blurs that follow each other go to one
 * worker in one call: at this size, tiles and carries would cost more in messages than they save.
 */
function runSteps(
  steps: PlannedStep[],
  cells: Patch,
  part: Rect,
  factor: number,
  slot: number,
  { dispatcher, signal }: Job,
  use: (result: Patch) => void,
): Promise<void> {
  return dispatcher.run(slot, signal, async (bridge) => {
    let pixels: Pixels = spareImageData(dispatcher.spares, part);
    copyPatch(cells, placed(pixels, part.x, part.y));
    let [size, unit]: [Size, Rect] = [
      part,
      { x: -part.x, y: -part.y, width: 1 / factor, height: 1 / factor },
    ];
    const plans: Plan[] = [];
    for (const [index, step] of steps.entries()) {
      const plan = scaleStep(step, size, unit);
      if (!isNeutral(step.settings)) plans.push(plan);
      const isLast = index === steps.length - 1;
      const origin = isLast
        ? unit
        : mapRect({ ...step.plan.output, width: 1, height: 1 }, PIXEL, unit);
      [size, unit] = [plan.output, moved(origin, -plan.output.x, -plan.output.y)];
      if (plans.length > 0 && (step.after || isLast)) {
        const picture = toImageData(pixels);
        pixels = await bridge.call((store) => store.blurWhole(picture, plans.splice(0)));
        signal.throwIfAborted();
      }
      if (step.after) pixels = runIn2d(step.after.filters, pixels);
    }
    use(placed(pixels, -unit.x, -unit.y));
    dispatcher.spares.give([pixels.data.buffer as ArrayBuffer]);
  });
}

async function cellsOf(
  { picture, ownsTiles }: Input,
  steps: PlannedStep[],
  factor: number,
  part: Rect,
  job: Job,
): Promise<Patch> {
  const { tiles, overlays } = picture;
  if (factor === 1 || !ownsTiles) {
    return placed(
      await runToPixels(tiles, planCopy(tiles, part), { signal: job.signal, overlays }),
      part.x,
      part.y,
    );
  }
  const blurs = steps.filter(({ settings }) => !isNeutral(settings));
  const { edge, linearLight, mask } = blurs[0].settings;
  // Outside a mask, later blurs would find the border of the picture faded.
  const within =
    edge === 'transparent' && (!mask || blurs.length === 1) ? blurs[0].plan.area : undefined;
  return reductionsOf(tiles).get({ factor, linearLight, within });
}

/** Bands of a large region for several workers, unless each would need most of the others' input. */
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

/** Previews a `region` of the last step's output, in cells that are `factor` pixels wide. */
export async function renderLayer(
  input: Input,
  steps: PlannedStep[],
  factor: number,
  region: Rect,
  job: Job,
): Promise<Layer> {
  const cells = await cellsOf(input, steps, factor, inputFor(steps, region), job);
  job.signal.throwIfAborted();
  // The page is busy during a drag, so one core is left to it.
  const bands = shareOut(steps, region, factor, Math.max(1, job.dispatcher.size - 1));
  const { plan, layout } = steps[steps.length - 1];
  // Margins are whole cells, so those of the result begin where the input's do.
  const shift = (side: 'x' | 'y'): number =>
    steps.slice(0, -1).reduce((sum, step) => sum + step.plan.output[side], 0);
  const unit = {
    x: shift('x') / factor,
    y: shift('y') / factor,
    width: 1 / factor,
    height: 1 / factor,
  };
  const place = toCells(region, unit);
  const canvas = await drawOnSpare(job, place, async (spare) => {
    const draw = (band: Rect, slot: number): Promise<void> => {
      const part = intersect(
        roundedOut(grow(cellsOver(inputFor(steps, band), factor), 1, 1)),
        cells,
      );
      return runSteps(steps, cells, part, factor, slot, job, (result) => {
        const at = moved(result, unit.x - place.x, unit.y - place.y);
        const shown = moved(toCells(band, unit), -place.x, -place.y);
        putPixels(spare, result, Math.round(at.x), Math.round(at.y), shown);
      });
    };
    await Promise.all(bands.map(draw));
  });
  const box = mapRect(mapRect(place, unit, PIXEL), plan.output, layout.box);
  return { canvas, box, expanded: layout.expanded };
}
