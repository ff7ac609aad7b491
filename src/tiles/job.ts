import type { Channels, Kernel } from '../kernel/kernel.js';
import { copyPatch, placed, rowsOf, type Patch } from '../pixels.js';
import { contains, intersect, type Rect } from '../rect.js';
import { constant } from '../selective/field.js';
import { rasterise, type Raster } from '../selective/raster.js';
import type { Pixels } from '../types.js';
import type { TileCache } from './cache.js';
import type { Plan } from './plan.js';

/** The pixels that an earlier blur of a chain has changed. */
export interface Overlay extends Patch {
  /** A unique number, which stands for the overlay in cache keys. */
  id: number;
}

/** One tile's share of a job. */
export interface TileJob {
  kernel: Kernel;
  plan: Plan;
  channels: Channels;
  /** The source's pixels, at least in the tile's rows. Absent for a tile in the margin. */
  source?: Patch;
  /** The tile's part of the plan's window. */
  band: Rect;
  /** What earlier blurs of a chain have changed. They lie over the source, in order. */
  overlays?: Overlay[];
  cache: TileCache;
  /** Called often, so that a worker on a slow device can show that it is alive. */
  pulse?: () => void;
}

/** Fills the `part` of `to` with the picture, which is transparent outside the plan's area. */
export function readPicture({ plan, source, overlays = [] }: TileJob, to: Patch, part: Rect): void {
  if (!contains(plan.area, part)) to.data.fill(0);
  if (source && source.data !== to.data) copyPatch(source, to, intersect(plan.area, part));
  for (const overlay of overlays) copyPatch(overlay, to, intersect(plan.area, part));
}

/** The mask's coverage in the tile's rows. Without a mask it is 1. */
export function coverageIn({ plan, band, cache }: TileJob, mask = plan.mask): Raster {
  const rect = intersect(plan.covered, band);
  return mask ? cache.coverages.get(mask, rect) : rasterise(constant(1), rect);
}

/**
 * Loads `height` rows of the band, from the picture's row `y`, into the block from its row `at`.
 */
export function loadBlock(job: TileJob, block: Pixels, y: number, height: number, at = 0): Patch {
  const patch = rowsOf(placed(block, job.band.x, y - at), y, height);
  readPicture(job, patch, { ...job.band, y, height });
  job.pulse?.();
  return patch;
}
