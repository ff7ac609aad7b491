import type { Kernel } from '../kernel/kernel.js';
import { createPixels, placed, rowsOf } from '../pixels.js';
import { intersect, isEmpty, rectOf, sameSize } from '../rect.js';
import type { Coverages } from '../selective/coverages.js';
import type { Pixels } from '../types.js';
import { TileCache } from './cache.js';
import { resolveCarries } from './carries.js';
import { bandsOf } from './bands.js';
import { channelsFor, mayOverwrite, type Plan } from './plan.js';
import { recycleStates, spareStates } from './states.js';
import { blurTile, measureTile } from './tile.js';

interface Extras {
  pulse?: () => void;
  /** Keeps the masks' coverage for a later run. */
  coverages?: Coverages;
}

/** Runs a plan on this thread. `target` has the size of the plan's output; it may be the source. */
export function runPlan(
  kernel: Kernel,
  plan: Plan,
  source: Pixels,
  target: Pixels,
  { pulse, coverages }: Extras = {},
): void {
  const picture = placed(source);
  const output = placed(target, plan.output.x, plan.output.y);
  const tiles = bandsOf(rectOf(source), source).map(({ y, height }) => rowsOf(picture, y, height));
  const bands = bandsOf(plan.window, source);
  const channels = channelsFor(plan, () =>
    bands.every(({ tile }) => kernel.isOpaque(tiles[tile].data)),
  );
  const jobs = bands.map((band) => {
    const cache = new TileCache(
      mayOverwrite(plan) ? rowsOf(output, band.y, band.height).data : undefined,
      coverages,
    );
    return { kernel, plan, channels, band, source: tiles[band.tile], cache, pulse };
  });
  const carries = jobs.map(measureTile);
  const entering = resolveCarries(plan, bands, carries);

  for (const part of bandsOf(plan.output, source)) {
    const inPlace = source.data === target.data;
    if (inPlace && isEmpty(intersect(part, plan.changed))) continue;
    const rows = rowsOf(output, part.y, part.height);
    // Every level of a focus needs the source as it was.
    const copy =
      inPlace && plan.levels.length > 1
        ? new Uint8Array(spareStates.take(rows.data.length))
        : undefined;
    copy?.set(rows.data);
    const original = inPlace ? { ...rows, data: copy ?? rows.data } : tiles[part.tile];
    const { band = part, cache = new TileCache() } =
      jobs.find((job) => job.band.tile === part.tile) ?? {};
    const job = { kernel, plan, channels, band, source: original, cache, pulse };
    blurTile(job, entering.get(part.tile) ?? [], rows);
    cache.prune(true);
    if (copy) spareStates.give([copy.buffer]);
  }
  recycleStates(carries.flat());
}

/** The plan's output, in `pixels` themselves if it covers just them. */
export function afterPlan(kernel: Kernel, plan: Plan, pixels: Pixels, extras?: Extras): Pixels {
  const { output, area } = plan;
  const inPlace =
    output.x === 0 && output.y === 0 && sameSize(output, pixels) && sameSize(area, pixels);
  const target = inPlace ? pixels : createPixels(output);
  runPlan(kernel, plan, pixels, target, extras);
  return target;
}
