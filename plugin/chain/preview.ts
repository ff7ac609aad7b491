// A picture at the resolution of a view: from what the workers hold, or from the reduced source.
import { placed } from '../../src/pixels.js';
import { contains, grow, intersect, isEmpty, pixelCount, type Rect } from '../../src/rect.js';
import { runToPixels } from '../../workers/page/job.js';
import type { Input } from './cache.js';
import type { Job } from './full.js';
import type { Layer, Layout } from './layout.js';
import { renderLayer, type CellReader } from './preview-layer.js';
import {
  coarseFactorOf,
  firstOnCells,
  planSteps,
  previewResolutionFor,
  SMALL,
  type PlannedStep,
  type Resolution,
  type View,
} from './preview-plan.js';
import { renderOverSharp } from './preview-sharp.js';
import { reductionsOf } from './reductions.js';
import { lastBlurIndex } from './stages.js';
import { planCopy, stepsOf } from './steps.js';
import type { RenderRequest } from './request.js';

/** A preview has the layout of the full result that it stands in for. */
export interface Preview extends Layout {
  whole: Layer;
  /** The part on screen, when `whole` is coarser than the screen. */
  detail?: Layer;
  /** Set if it is a lazy image's final picture, for a view that needs this resolution. */
  finalAt?: Resolution;
}

/**
 * Whether a layer has all of a preview that is `visible`. The slack absorbs rounding in the mapping
 * to the source.
 */
export const layerCovers = (layer: Layer, { box }: Preview, visible: Rect = box): boolean =>
  contains(grow(layer.box, 0.01, 0.01), intersect(visible, box));

export async function renderAt(
  { factor, region, sharpFactor }: Resolution,
  steps: PlannedStep[],
  reader: CellReader,
  job: Job,
): Promise<Preview> {
  const { plan, layout } = steps[steps.length - 1];
  const layer = (by: number, part: Rect): Promise<Layer> =>
    renderLayer(reader, steps, by, part, job);
  const finest = (part: Rect): Promise<Layer> =>
    sharpFactor
      ? renderOverSharp(reader, steps, { factor, sharpFactor }, part, job)
      : layer(factor, part);
  const releaseWorkers = job.dispatcher.hold();
  try {
    if (!region) return { ...layout, whole: await finest(plan.output) };
    const [detail, whole] = await Promise.all([
      isEmpty(region) ? undefined : finest(region),
      layer(coarseFactorOf(plan.output), plan.output),
    ]);
    return { ...layout, whole, detail };
  } finally {
    releaseWorkers();
  }
}

/**
 * The resolution of a preview that the full result will replace. Returns undefined if the preview
 * would not be much quicker than that result.
 */
export function quickResolutionFor(
  steps: PlannedStep[],
  view: View,
  isFirstPicture = false,
): Resolution | undefined {
  const isSmall = pixelCount(steps[steps.length - 1].plan.output) <= SMALL;
  return isSmall ? undefined : previewResolutionFor(steps, view, isFirstPicture);
}

function readerOf(input: Input, { signal }: Job): CellReader {
  const { tiles, overlays } = input.picture;
  return {
    input,
    async read(reduction, part) {
      if (reduction.factor > 1 && input.ownsTiles) return reductionsOf(tiles).get(reduction);
      const pixels = await runToPixels(tiles, planCopy(tiles, part), { signal, overlays });
      return placed(pixels, part.x, part.y);
    },
  };
}

/**
 * Makes a preview from the full-size pictures in the workers. Returns undefined if it would look
 * different from the full result.
 */
export async function renderPreview(
  request: RenderRequest,
  view: View,
  job: Job,
): Promise<Preview | undefined> {
  const { cache, dispatcher } = job;
  const { stages, source } = request;
  const earliest = firstOnCells(stages);
  if (lastBlurIndex(stages) < 0 || earliest === stepsOf(stages).length) return undefined;
  cache.adopt(dispatcher, source);
  const start = cache.lastPreviewable(request, earliest);
  const input = await cache.get(dispatcher, request, start);
  job.signal.throwIfAborted();
  const steps = planSteps(request, start, input.picture.tiles, input.layout);
  const resolution = quickResolutionFor(steps, view);
  return resolution && renderAt(resolution, steps, readerOf(input, job), job);
}
