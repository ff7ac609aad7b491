// Decides whether there is a preview, how coarse it is, and which parts it has.
import { grow, intersect, isEmpty, pixelCount, type Rect, type Size } from '../../src/rect.js';
import { isNeutral } from '../../src/settings.js';
import { MIN_TILE_ROWS } from '../../src/tiles/bands.js';
import { lastBlurIndex } from './stages.js';
import type { Wanted } from './wanted.js';
import { stepsOf } from './steps.js';
import type { Job } from './full.js';
import {
  densityOf,
  mapRect,
  planStage,
  wholePixels,
  type Layer,
  type Layout,
  type PlannedStage,
} from './layout.js';
import { renderLayer, type PlannedStep } from './preview-layer.js';

/** How an image is displayed. */
export interface View {
  /** Device pixels for each source pixel. */
  scale: number;
  /** What is on screen, in source pixels. */
  visible?: Rect;
}

/** A preview has the layout of the full result that it stands in for. */
export interface Preview extends Layout {
  whole: Layer;
  /** The part on screen, when `whole` is coarser than the screen. */
  detail?: Layer;
}

/** Up to this many pixels, the full result comes as quickly as a preview. */
export const SMALL = 250_000;
/** Up to this many, previewing all of the picture is quicker than two layers. */
const SCREENFUL = 1_000_000;
/** With this many cells to a σ, enlarging the preview adds under 1% to the radius. */
const CELLS_PER_SIGMA = 3;
/** Fewer cells than this would misplace the edges of `mirror` and `wrap`. */
const MIN_CELLS = 32;

/** The largest power of two up to `limit` that divides a tile. */
const factorUpTo = (limit: number): number =>
  Math.min(MIN_TILE_ROWS, 2 ** Math.max(0, Math.floor(Math.log2(limit))));

/** Cells may be a tenth larger than the screen's pixels, since the next finer ones are four times the work. */
export const factorFor = (density: number, view: View): number =>
  factorUpTo((1.1 * density) / view.scale);

/** The factor by which the blur itself hides a loss of resolution. */
function hiddenFactor({ settings: { radius, mask, focus }, plan: { area } }: PlannedStage): number {
  if (mask || focus) return 1;
  return factorUpTo(
    Math.min(Math.min(...radius) / CELLS_PER_SIGMA, Math.min(area.width, area.height) / MIN_CELLS),
  );
}

/** Gives no preview if it would not be much quicker than the full result, or would look different. */
export async function renderPreview(
  wanted: Wanted,
  view: View,
  job: Job,
): Promise<Preview | undefined> {
  const { cache, dispatcher } = job;
  const all = stepsOf(wanted.stages);
  // A filter that reads its neighbours looks different on fewer pixels, so it runs at full size.
  const earliest = all.map(({ after }) => after?.pointwise).lastIndexOf(false) + 1;
  if (lastBlurIndex(wanted.stages) < 0 || earliest === all.length) return undefined;
  cache.adopt(dispatcher, wanted.source, wanted.source.previewsFrom);
  const start = cache.lastPreviewable(wanted, earliest);
  const input = await cache.get(dispatcher, wanted, start);
  job.signal.throwIfAborted();
  let [size, layout]: [Size, Layout] = [input.picture.tiles, input.layout];
  const steps = all.slice(start).map((step): PlannedStep => {
    const planned = { ...step, ...planStage(step.blur, size, layout, wanted.crop), input: size };
    [size, layout] = [planned.plan.output, planned.layout];
    return planned;
  });
  const blurs = steps.filter(({ settings }) => !isNeutral(settings));
  const { output } = steps[steps.length - 1].plan;
  const hidden = Math.min(...blurs.map(hiddenFactor));
  const factor = Math.max(factorFor(densityOf(output, layout.box), view), hidden);
  const onScreen = view.visible && wholePixels(mapRect(view.visible, layout.box, output));
  const region = onScreen && intersect(grow(onScreen, 2 * factor, 2 * factor), output);
  const zoomedIn =
    region && pixelCount(output) > Math.max(2 * pixelCount(region), SCREENFUL * factor ** 2);
  const isCroppedAway = steps.some(({ plan }) => isEmpty(plan.area));
  if (pixelCount(output) <= SMALL || isCroppedAway || (factor === 1 && !zoomedIn)) return undefined;

  const layer = (by: number, part = output): Promise<Layer> =>
    renderLayer(input, steps, by, part, job);
  if (!zoomedIn) return { ...layout, whole: await layer(factor) };
  const coarse = factorUpTo(2 * Math.sqrt(pixelCount(output) / SMALL));
  const [detail, whole] = await Promise.all([
    isEmpty(region) ? undefined : layer(factor, region),
    layer(coarse),
  ]);
  return { ...layout, whole, detail };
}
