import { contains, grow, intersect, isEmpty, pixelCount, rectOf, type Rect } from '../src/rect.js';
import { cellsOver } from '../src/reduce.js';
import { transformZones } from '../src/selective/transform.js';
import { MIN_TILE_ROWS } from '../src/tiles/grid.js';
import { planBlur, type Plan } from '../src/tiles/plan.js';
import { runJob, type Sink } from '../workers/job.js';
import type { Resident } from '../workers/resident.js';
import { canvasSink, putPixels } from './canvases.js';
import { lastBlurIndex, type BlurStage, type FabricStage } from './chain.js';
import { runIn2d } from './fabric-filters.js';
import type { Input } from './inputs.js';
import {
  densityOf,
  mapRect,
  planStage,
  wholePixels,
  type Layer,
  type Layout,
  type PlannedStage,
} from './layout.js';
import { drawOnSpare, type Work } from './render.js';
import type { Request } from './request.js';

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
  /** The largest scale of a view for which it is good. */
  goodUpTo: number;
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
  picture: Resident;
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
  return {
    bytes: (patch) => putPixels(canvas, runIn2d(after.filters, patch), 0, patch.y - output.y),
  };
}

/** Nothing if a preview would not be much quicker than the full result, or would look different. */
export async function renderPreview(
  request: Request,
  view: View,
  work: Work,
): Promise<Preview | undefined> {
  const { stages, crop } = request;
  const last = lastBlurIndex(stages);
  const after = stages[last + 1] as FabricStage | undefined;
  if (last < 0 || after?.pointwise === false) return undefined;
  const input = await work.workshop.inputs.get(work.crew, request, last);
  work.signal.throwIfAborted();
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
    work.signal.throwIfAborted();
    const canvas = await drawOnSpare(work, plan.output, (spare) => {
      const sink = after ? filteredSink(spare, plan.output, after) : canvasSink(spare, plan.output);
      return runJob(picture, plan, sink, { signal: work.signal });
    });
    return { canvas, box: mapRect(covers, pixels, box), expanded: planned.layout.expanded };
  }

  const goodUpTo = factor === hidden ? Infinity : (1.01 * density) / factor;
  if (!zoomedIn) return { ...planned.layout, goodUpTo, whole: await layer(factor) };
  const coarse = factorUpTo(2 * Math.sqrt(pixelCount(output) / SMALL));
  const [detail, whole] = await Promise.all([
    isEmpty(region) ? undefined : layer(factor, region),
    layer(coarse),
  ]);
  return { ...planned.layout, goodUpTo: detail ? goodUpTo : density / coarse, whole, detail };
}

/** The layer to draw for a view, and whether a new preview would look better. */
export function layerFor(
  { whole, detail, box, goodUpTo }: Preview,
  view: View,
): { layer: Layer; good: boolean } {
  const visible = intersect(view.visible ?? box, box);
  // The slack absorbs rounding in the mapping between pixels and the source.
  const covered = !detail || contains(grow(detail.box, 0.01, 0.01), visible);
  return {
    layer: detail && covered ? detail : whole,
    good: isEmpty(visible) || (covered && view.scale <= goodUpTo),
  };
}
