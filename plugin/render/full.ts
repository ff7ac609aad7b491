// The full result of a wanted value, on this thread or in the pool. Both run the same plans.
import { localKernel } from '../../src/kernel/local.js';
import { checkSize, createPixels } from '../../src/pixels.js';
import { sameSize, type Size } from '../../src/rect.js';
import { runPlan } from '../../src/tiles/run.js';
import type { Pixels } from '../../src/types.js';
import { checkReadback, readPixels } from '../../workers/shared/canvas.js';
import type { Dispatcher } from '../../workers/page/dispatcher.js';
import { runJob, runToPixels, type JobOptions } from '../../workers/page/job.js';
import { canvasSink, contextOf, createCanvas, hasBrowserCanvas, putPixels } from './canvases.js';
import { lastBlurIndex, type BlurStage, type FabricStage } from '../state/stages.js';
import { inBands, runFilters, runStage } from '../fabric/filters.js';
import { planStage, sourceLayout, type Layer } from './layout.js';
import type { Wanted } from '../state/wanted.js';
import type { Cache } from './cache.js';

export function renderNow({ source, stages, crop }: Wanted): Layer {
  const { size } = source;
  checkSize("the image's source", size);
  if (hasBrowserCanvas()) checkReadback();
  const canvas = createCanvas(size);
  contextOf(canvas).drawImage(source.picture, 0, 0, size.width, size.height);
  let pixels: Pixels = readPixels(contextOf(canvas), size);
  let layout = sourceLayout(size);
  for (const stage of stages) {
    if (stage.kind === 'fabric') {
      pixels = runFilters(stage.filters, pixels, size);
      continue;
    }
    const planned = planStage(stage, pixels, layout, crop);
    const target = stage.expand ? createPixels(planned.plan.output) : pixels;
    runPlan(localKernel().kernel, planned.plan, pixels, target);
    [pixels, layout] = [target, planned.layout];
  }
  const result = sameSize(canvas, pixels) ? canvas : createCanvas(pixels);
  putPixels(result, pixels);
  return { ...layout, canvas: result };
}

export interface Job extends JobOptions {
  dispatcher: Dispatcher;
  cache: Cache;
  signal: AbortSignal;
}

/** Lends a spare canvas to `draw`, and takes it back if that fails. */
export async function drawOnSpare(
  { cache }: Job,
  size: Size,
  draw: (canvas: HTMLCanvasElement) => Promise<void>,
): Promise<HTMLCanvasElement> {
  const canvas = cache.canvases.take(size);
  try {
    await draw(canvas);
    return canvas;
  } catch (error) {
    cache.recycle(canvas);
    throw error;
  }
}

export async function renderInPool(wanted: Wanted, job: Job): Promise<Layer> {
  const { stages, crop, source } = wanted;
  const { size } = source;
  const { dispatcher, signal, cache } = job;
  cache.adopt(dispatcher, source);
  const paint = (pixels: Pixels): Promise<HTMLCanvasElement> =>
    drawOnSpare(job, pixels, (canvas) =>
      inBands(pixels, signal, (band, y) => putPixels(canvas, band, 0, y)),
    );

  const last = lastBlurIndex(stages);
  if (last < 0) {
    const [pixels, layout] = await cache.pixelsAfter(dispatcher, wanted, stages.length, signal);
    return { ...layout, canvas: await paint(pixels) };
  }
  const input = await cache.get(dispatcher, wanted, last);
  signal.throwIfAborted();
  const { plan, layout } = planStage(stages[last] as BlurStage, input.picture, input.layout, crop);
  const after = stages[last + 1] as FabricStage | undefined;
  if (!after) {
    const draw = (canvas: HTMLCanvasElement): Promise<void> =>
      runJob(input.picture, plan, canvasSink(canvas, plan.output), job);
    return { ...layout, canvas: await drawOnSpare(job, plan.output, draw) };
  }
  const blurred = await runToPixels(input.picture, plan, {
    signal,
    onProgress: (done) => job.onProgress?.(done / 2),
  });
  return { ...layout, canvas: await paint(await runStage(after, blurred, size, signal)) };
}
