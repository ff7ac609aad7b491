// The full result of a request, on this thread or in the pool. Both run the same plans.
import { localKernel } from '../src/kernel/local.js';
import { createPixels } from '../src/pixels.js';
import { sameSize, type Size } from '../src/rect.js';
import { runPlan } from '../src/tiles/run.js';
import type { Pixels } from '../src/types.js';
import { checkReadback, readPixels } from '../workers/canvas.js';
import type { Crew } from '../workers/crew.js';
import { runJob, runToPixels, type JobOptions } from '../workers/job.js';
import { canvasSink, contextOf, createCanvas, hasBrowserCanvas, putPixels } from './canvases.js';
import { lastBlurIndex, type BlurStage, type FabricStage } from './chain.js';
import { inBands, runFilters, runStage } from './fabric-filters.js';
import { planStage, sourceLayout, type Layer } from './layout.js';
import type { Request } from './request.js';
import type { Workshop } from './workshop.js';

export function renderNow({ element, size, stages, crop }: Request): Layer {
  if (hasBrowserCanvas()) checkReadback();
  const canvas = createCanvas(size);
  contextOf(canvas).drawImage(element, 0, 0, size.width, size.height);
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

export interface Work extends JobOptions {
  crew: Crew;
  workshop: Workshop;
  signal: AbortSignal;
}

/** Lends a spare canvas to `draw`, and takes it back if that fails. */
export async function drawOnSpare(
  { workshop }: Work,
  size: Size,
  draw: (canvas: HTMLCanvasElement) => Promise<void>,
): Promise<HTMLCanvasElement> {
  const canvas = workshop.canvases.take(size);
  try {
    await draw(canvas);
    return canvas;
  } catch (error) {
    workshop.recycle(canvas);
    throw error;
  }
}

export async function renderInPool(request: Request, work: Work): Promise<Layer> {
  const { stages, crop, size } = request;
  const { crew, signal, workshop } = work;
  const paint = (pixels: Pixels): Promise<HTMLCanvasElement> =>
    drawOnSpare(work, pixels, (canvas) =>
      inBands(pixels, signal, (band, y) => putPixels(canvas, band, 0, y)),
    );

  const last = lastBlurIndex(stages);
  if (last < 0) {
    const [pixels, layout] = await workshop.inputs.pixelsAfter(
      crew,
      request,
      stages.length,
      signal,
    );
    return { ...layout, canvas: await paint(pixels) };
  }
  const input = await workshop.inputs.get(crew, request, last);
  signal.throwIfAborted();
  const { plan, layout } = planStage(stages[last] as BlurStage, input.picture, input.layout, crop);
  const after = stages[last + 1] as FabricStage | undefined;
  if (!after) {
    const draw = (canvas: HTMLCanvasElement): Promise<void> =>
      runJob(input.picture, plan, canvasSink(canvas, plan.output), work);
    return { ...layout, canvas: await drawOnSpare(work, plan.output, draw) };
  }
  const blurred = await runToPixels(input.picture, plan, {
    signal,
    onProgress: (done) => work.onProgress?.(done / 2),
  });
  return { ...layout, canvas: await paint(await runStage(after, blurred, size, signal)) };
}
