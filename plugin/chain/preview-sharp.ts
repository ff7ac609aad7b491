// A preview under a mask or a focus, on a dense screen. Only what is blurred changes in a drag, and
// only that is made on coarse cells. The rest comes from a canvas of fine ones, which is kept.
import { recentValues } from '../../src/memo.js';
import { intersect, rectOf, type Rect } from '../../src/rect.js';
import { BLOCK, constant } from '../../src/selective/field.js';
import { focusPositions } from '../../src/selective/focus.js';
import { coverageOf } from '../../src/selective/mask.js';
import { rasterise } from '../../src/selective/raster.js';
import type { Plan } from '../../src/tiles/plan.js';
import { contextOf, createCanvas, isLost, putPixels } from '../fabric/canvases.js';
import { sidesOf } from '../fabric/matrices.js';
import { drawOnSpare, type Job } from './full.js';
import { mapRect, wholePixels, type Layer } from './layout.js';
import { placementOf, renderLayer, type CellReader } from './preview-layer.js';
import { movedRect } from './preview-passes.js';
import type { PlannedStep } from './preview-plan.js';

/** Enough for ten faces and a few blurs more. */
const recentRuns = recentValues<Rect[]>(16);

/** The runs of blocks in which a plan may change a cell. It goes by coverage, never by the pixels. */
function changedRunsOf({ mask, focus, changed }: Plan): Rect[] {
  return recentRuns(JSON.stringify([focus, changed]) + mask, () => {
    const fields = [
      mask ? coverageOf(mask) : constant(1),
      focus ? focusPositions(focus, 1) : constant(1),
    ];
    const [covered, blurred] = fields.map((field) => rasterise(field, changed, false));
    const runs: Rect[] = [];
    covered.high.forEach((coverage, index) => {
      if (coverage === 0 || blurred.high[index] === 0) return;
      const x = changed.x + BLOCK * (index % covered.columns);
      const y = changed.y + BLOCK * Math.floor(index / covered.columns);
      const last = runs.at(-1);
      if (last?.y === y && last.x + last.width === x) last.width += BLOCK;
      else runs.push({ x, y, width: BLOCK, height: BLOCK });
    });
    return runs.map((run) => intersect(run, changed));
  });
}

/** The chain's input on fine cells. */
async function sharpLayerOf(
  reader: CellReader,
  steps: PlannedStep[],
  factor: number,
  region: Rect,
  { cache }: Job,
): Promise<Layer> {
  const { place, box } = placementOf(steps, factor, region);
  const { linearLight } = steps[0].settings;
  const key = JSON.stringify([factor, linearLight, place]);
  const kept = cache.sharp;
  if (kept?.input === reader.input && kept.key === key && !isLost(kept.layer.canvas))
    return kept.layer;
  const cells = await reader.read({ factor, linearLight }, region);
  const layer = { canvas: createCanvas(place, cache.colorSpace), box, expanded: false };
  putPixels(layer.canvas, cells, cells.x - place.x, cells.y - place.y);
  cache.sharp = { input: reader.input, key, layer };
  return layer;
}

/** Like `renderLayer`, with cells of `sharpFactor` wherever no blur reaches. */
export async function renderOverSharp(
  reader: CellReader,
  steps: PlannedStep[],
  { factor, sharpFactor }: { factor: number; sharpFactor: number },
  region: Rect,
  job: Job,
): Promise<Layer> {
  const sharp = await sharpLayerOf(reader, steps, sharpFactor, region, job);
  const runs: Rect[] = [];
  const coarse = await renderLayer(reader, steps, factor, region, job, (plans, x, y) => {
    for (const run of plans.flatMap(changedRunsOf)) runs.push(movedRect(run, x, y));
  });
  const place = mapRect(coarse.box, sharp.box, rectOf(sharp.canvas));
  const canvas = await drawOnSpare(job, sharp.canvas, (spare) => {
    const context = contextOf(spare);
    context.save();
    // Clearing first is quicker than the operation `copy`.
    context.clearRect(0, 0, spare.width, spare.height);
    context.drawImage(sharp.canvas, 0, 0);
    context.beginPath();
    for (const run of runs)
      context.rect(...sidesOf(wholePixels(mapRect(run, rectOf(coarse.canvas), place))));
    context.clip();
    context.clearRect(0, 0, spare.width, spare.height);
    context.drawImage(coarse.canvas, ...sidesOf(place));
    context.restore();
  });
  job.cache.recycle(coarse.canvas);
  return { ...sharp, canvas };
}
