import type { FabricImage } from 'fabric';
import { grow, intersect, isEmpty, pixelCount, rectOf, type Rect } from '../../src/rect.js';
import { cellsOver } from '../../src/reduce.js';
import { transformZones } from '../../src/selective/transform.js';
import { MIN_TILE_ROWS } from '../../src/tiles/bands.js';
import { planBlur, type Plan } from '../../src/tiles/plan.js';
import { runJob, type Sink } from '../../workers/page/job.js';
import type { TiledPicture } from '../../workers/page/tiled-picture.js';
import { canvasSink, putPixels } from './canvases.js';
import { hasBlur, lastBlurIndex, type BlurStage, type FabricStage } from '../state/stages.js';
import { runIn2d } from '../fabric/filters.js';
import type { Cache, Input } from './cache.js';
import {
  densityOf,
  mapRect,
  planStage,
  wholePixels,
  type Layer,
  type Layout,
  type PlannedStage,
} from './layout.js';
import { drawOnSpare, type Job } from './full.js';
import { createWanted, type Wanted } from '../state/wanted.js';
import { isImg } from '../state/element.js';
import type { Snapshot } from '../state/source.js';
import { blursIn } from '../gaussian-blur.js';
import { Pyramid } from './pyramid.js';
import { ignore } from '../../workers/shared/async.js';
import type { Dispatcher } from '../../workers/page/dispatcher.js';

/** How an image is displayed. */
export interface View {
  /** Device pixels for each source pixel. */
  scale: number;
  /** What is on screen, in source pixels. */
  visible?: Rect;
}

/** Its layout is that of the full result which it stands in for. */
export interface Preview extends Layout {
  whole: Layer;
  /** The part on screen, when `whole` is coarser than the screen. */
  detail?: Layer;
}

/** Up to this many pixels, the full result comes as quickly as a preview. */
const SMALL = 250_000;
/** Up to this many, previewing all of the picture is quicker than two layers. */
const SCREENFUL = 1_000_000;
/** With this many cells to a σ, enlarging the preview adds under 1% to the radius. */
const CELLS_PER_SIGMA = 3;
/** Fewer cells than this would misplace the edges of `mirror` and `wrap`. */
const MIN_CELLS = 32;

/** The largest power of two up to `limit` that divides a tile. */
export const factorUpTo = (limit: number): number =>
  Math.min(MIN_TILE_ROWS, 2 ** Math.max(0, Math.floor(Math.log2(limit) + 0.01)));

/** The factor by which the blur itself hides a loss of resolution. */
function hiddenFactor({ settings: { radius, mask, focus }, area }: Plan): number {
  if (mask || focus) return 1;
  return factorUpTo(
    Math.min(Math.min(...radius) / CELLS_PER_SIGMA, Math.min(area.width, area.height) / MIN_CELLS),
  );
}

function sigmaInCells(sigma: number, factor: number): number {
  const variance = (sigma / factor) ** 2;
  // Averaging over cells has already blurred by a variance of 1/12.
  const remaining = Math.sqrt(Math.max(0, variance - 1 / 12));
  // Below half a cell, a sampled Gaussian is narrower than its σ. This one has the variance.
  const small = Math.min(variance, 1 / 4);
  return Math.max(remaining, Math.sqrt(-0.5 / Math.log(small / (2 - 2 * small))));
}

interface Scaled {
  picture: TiledPicture;
  plan: Plan;
  /** The plan's output, in pixels of the input. */
  covers: Rect;
}

async function scaleDown(
  input: Input,
  { plan, framing }: PlannedStage,
  factor: number,
  region?: Rect,
): Promise<Scaled> {
  const { settings, area } = plan;
  if (factor === 1) {
    const partial = planBlur(input.picture, settings, { ...framing, region });
    return { picture: input.picture, plan: partial, covers: partial.output };
  }
  const { linearLight, edge } = settings;
  const within = edge === 'transparent' ? area : undefined;
  const picture = await input.reductions.get({ factor, linearLight, within });
  const insideRing = (rect: Rect): Rect => {
    const cells = cellsOver(rect, factor);
    return { ...cells, x: cells.x + 1, y: cells.y + 1 };
  };
  const [x, y] = settings.radius.map((sigma) => sigmaInCells(sigma, factor));
  const margin = framing.margin?.map((side) => Math.ceil(side / factor)) as
    [number, number] | undefined;
  const scaled = planBlur(
    picture,
    { ...transformZones(settings, 1 / factor, 1, 1), radius: [x, y] },
    {
      area: edge === 'clamp' ? rectOf(picture) : insideRing(area),
      margin,
      region: insideRing(region ?? plan.output),
    },
  );
  const cell = { x: 1, y: 1, width: 1, height: 1 };
  return {
    picture,
    plan: scaled,
    covers: mapRect(scaled.output, cell, rectOf({ width: factor, height: factor })),
  };
}

function filteredSink(canvas: HTMLCanvasElement, output: Rect, after: FabricStage): Sink {
  return (patch) => putPixels(canvas, runIn2d(after.filters, patch), 0, patch.y - output.y);
}

/** Nothing if a preview would not be much quicker than the full result, or would look different. */
async function renderPreview(wanted: Wanted, view: View, job: Job): Promise<Preview | undefined> {
  const { stages, crop } = wanted;
  const last = lastBlurIndex(stages);
  const after = stages[last + 1] as FabricStage | undefined;
  if (last < 0 || after?.pointwise === false) return undefined;
  job.cache.adopt(job.dispatcher, wanted.source, wanted.source.previewsFrom);
  const input = await job.cache.get(job.dispatcher, wanted, last);
  job.signal.throwIfAborted();
  const planned = planStage(stages[last] as BlurStage, input.picture, input.layout, crop);
  const { output } = planned.plan;
  const [pixels, box] = [rectOf(input.picture), input.layout.box];
  const density = densityOf(pixels, box);
  const hidden = hiddenFactor(planned.plan);
  const factor = Math.max(factorUpTo(density / view.scale), hidden);
  const onScreen = view.visible && wholePixels(mapRect(view.visible, box, pixels));
  const region = onScreen && intersect(grow(onScreen, 2 * factor, 2 * factor), output);
  const zoomedIn =
    region && pixelCount(output) > Math.max(2 * pixelCount(region), SCREENFUL * factor ** 2);
  if (pixelCount(output) <= SMALL || isEmpty(planned.plan.area) || (factor === 1 && !zoomedIn))
    return undefined;

  async function layer(by: number, part?: Rect): Promise<Layer> {
    const { picture, plan, covers } = await scaleDown(input, planned, by, part);
    job.signal.throwIfAborted();
    const canvas = await drawOnSpare(job, plan.output, (spare) => {
      const sink = after ? filteredSink(spare, plan.output, after) : canvasSink(spare, plan.output);
      return runJob(picture, plan, sink, { signal: job.signal });
    });
    return { canvas, box: mapRect(covers, pixels, box), expanded: planned.layout.expanded };
  }

  if (!zoomedIn) return { ...planned.layout, whole: await layer(factor) };
  const coarse = factorUpTo(2 * Math.sqrt(pixelCount(output) / SMALL));
  const [detail, whole] = await Promise.all([
    isEmpty(region) ? undefined : layer(factor, region),
    layer(coarse),
  ]);
  return { ...planned.layout, whole, detail };
}

/** What a `BlurImage` shows until its full result is there, and the views that decide it. */
export class Previews {
  readonly pyramid = new Pyramid();
  readonly #image: FabricImage;
  #view?: View;
  #inFrame = false;
  #warmed?: number;

  constructor(image: FabricImage) {
    this.#image = image;
  }

  /** Of several views in one frame, such as a minimap's, the largest counts. */
  record(view: View): void {
    if (!this.#inFrame) queueMicrotask(() => (this.#inFrame = false));
    if (!this.#inFrame || view.scale > (this.#view?.scale ?? 0)) this.#view = view;
    this.#inFrame = true;
  }

  async render(wanted: Wanted, job: Job): Promise<Preview | undefined> {
    if (!this.#image.canvas) return undefined;
    const { x, y } = this.#image.getTotalObjectScaling();
    return renderPreview(wanted, this.#view ?? { scale: Math.max(x, y) }, job);
  }

  /** A blur of radius 0 is waiting for a slider, so what its first move needs is made ready, once. */
  warmUp(source: Snapshot, cache: Cache, pool: () => Dispatcher): void {
    const image = this.#image;
    const waits = blursIn(image.filters).length > 0 && !hasBlur(image.filters);
    if (!waits || source.revision === this.#warmed || !isImg(source.element)) return;
    if (!source.ready || pixelCount(source.size) <= SMALL) return;
    this.#warmed = source.revision;
    const warm = async (): Promise<void> => {
      const dispatcher = pool();
      cache.adopt(dispatcher, source);
      const { reductions } = await cache.get(dispatcher, createWanted(image, source, []), 0);
      await reductions.rehearse();
      if (image._element === source.element) cache.canvases.reserve(source.size);
    };
    // Whatever fails here fails again, and is reported, when it is asked for.
    cache.use(source, warm).catch(ignore);
  }

  release(): void {
    this.pyramid.clear();
  }
}
