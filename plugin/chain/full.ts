// The full result of a request, on this thread or in the pool. Both run the same plans.
import { localKernel } from '../../src/kernel/local.js';
import type { Patch } from '../../src/pixels.js';
import { sameSize, type Size } from '../../src/rect.js';
import { afterPlan } from '../../src/tiles/run.js';
import type { Pixels } from '../../src/types.js';
import { readPixels } from '../../workers/shared/canvas.js';
import type { Dispatcher } from '../../workers/page/dispatcher.js';
import { runJob, runToPixels, type JobOptions } from '../../workers/page/job.js';
import { browser, checkReadback } from '../../workers/shared/capabilities.js';
import { contextOf, createCanvas, putPixels } from '../fabric/canvases.js';
import { isLocal, planCopy, runStep, stepsOf } from './steps.js';
import { inBands, runFilters, runStage } from './other-filters.js';
import { planStage, sourceLayout, type Layer } from './layout.js';
import type { RenderRequest } from './request.js';
import type { Cache } from './cache.js';

export function renderNow({ source, stages, crop }: RenderRequest): Layer {
  const { size, colorSpace } = source;
  source.check();
  if (browser.hasCanvas()) checkReadback();
  const canvas = createCanvas(size, colorSpace);
  contextOf(canvas).drawImage(source.picture, 0, 0, size.width, size.height);
  let pixels: Pixels = readPixels(contextOf(canvas), size);
  let layout = sourceLayout(size);
  for (const stage of stages) {
    if (stage.kind === 'fabric') {
      pixels = runFilters(stage, pixels, size);
      continue;
    }
    const planned = planStage(stage, pixels, layout, crop);
    pixels = afterPlan(localKernel().kernel, planned.plan, pixels);
    layout = planned.layout;
  }
  const result = sameSize(canvas, pixels) ? canvas : createCanvas(pixels, colorSpace);
  putPixels(result, pixels);
  return { ...layout, canvas: result };
}

export interface Job extends JobOptions {
  dispatcher: Dispatcher;
  cache: Cache;
  signal: AbortSignal;
  /** The picture will soon be replaced, so it may be a few levels off. */
  isDraft?: boolean;
}

/** Lends a spare canvas to `draw`, and takes it back if that fails. */
export async function drawOnSpare(
  { cache }: Job,
  size: Size,
  draw: (canvas: HTMLCanvasElement) => Promise<void> | void,
): Promise<HTMLCanvasElement> {
  const canvas = cache.canvases.take(size, cache.colorSpace);
  try {
    await draw(canvas);
    return canvas;
  } catch (error) {
    cache.recycle(canvas);
    throw error;
  }
}

export async function renderInPool(request: RenderRequest, job: Job): Promise<Layer> {
  const { dispatcher, signal, cache } = job;
  const steps = stepsOf(request.stages);
  const { blur, after } = steps[steps.length - 1];
  cache.adopt(dispatcher, request.source);
  const input = await cache.get(dispatcher, request, steps.length - 1);
  signal.throwIfAborted();
  const { tiles, overlays } = input.picture;
  const { plan, layout } = planStage(blur, tiles, input.layout, request.crop);
  if (!after) {
    // The page has the overlays, so after a chain of small blurs it lays them over the picture
    // itself.
    const local =
      overlays.length > 0 && isLocal(plan, tiles) && (await runStep(input.picture, plan, signal));
    const draw = async (canvas: HTMLCanvasElement): Promise<void> => {
      const put = (patch: Patch): void =>
        putPixels(canvas, patch, patch.x - plan.output.x, patch.y - plan.output.y);
      if (!local) return runJob(tiles, plan, put, { ...job, overlays });
      await runJob(tiles, planCopy(tiles), put, job);
      local.overlays.forEach(put);
    };
    return { ...layout, canvas: await drawOnSpare(job, plan.output, draw) };
  }
  const onProgress = (done: number): void => job.onProgress?.(done / 2);
  const blurred = await runToPixels(tiles, plan, { signal, overlays, onProgress });
  const pixels = await runStage(after, blurred, request.source.size, signal);
  const draw = (canvas: HTMLCanvasElement): Promise<void> =>
    inBands(pixels, signal, (band, y) => putPixels(canvas, band, 0, y));
  return { ...layout, canvas: await drawOnSpare(job, pixels, draw) };
}
