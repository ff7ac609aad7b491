import type { Kernel } from '../kernel/kernel.js';
import { placed, rowsOf } from '../pixels.js';
import { intersect, isEmpty, rectOf } from '../rect.js';
import type { Pixels } from '../types.js';
import { resolveCarries } from './carries.js';
import { bandsOf } from './bands.js';
import { channelsFor, mayOverwrite, type Plan } from './plan.js';
import { KeptCells, recycleStates } from './states.js';
import { blurTile, measureTile } from './tile.js';

/** Runs a plan on this thread. `target` has the size of the plan's output; it may be the source. */
export function runPlan(kernel: Kernel, plan: Plan, source: Pixels, target: Pixels): void {
  const picture = placed(source);
  const output = placed(target, plan.output.x, plan.output.y);
  const tiles = bandsOf(rectOf(source), source).map(({ y, height }) => rowsOf(picture, y, height));
  const bands = bandsOf(plan.window, source);
  const channels = channelsFor(plan, () =>
    bands.every(({ tile }) => kernel.isOpaque(tiles[tile].data)),
  );
  const kept = new Map(
    bands.map(({ tile, y, height }) => [
      tile,
      new KeptCells(mayOverwrite(plan) ? rowsOf(output, y, height).data : undefined),
    ]),
  );
  const carries = bands.map((band) =>
    measureTile({
      kernel,
      plan,
      channels,
      band,
      source: tiles[band.tile],
      kept: kept.get(band.tile),
    }),
  );
  const entering = resolveCarries(plan, bands, carries);

  for (const part of bandsOf(plan.output, source)) {
    const inPlace = source.data === target.data;
    if (inPlace && isEmpty(intersect(part, plan.changed))) continue;
    const rows = rowsOf(output, part.y, part.height);
    // Every level of a focus needs the source as it was.
    const original =
      plan.levels.length > 1 ? () => ({ ...rows, data: rows.data.slice() }) : () => rows;
    const band = bands.find(({ tile }) => tile === part.tile) ?? part;
    const tile = inPlace ? original() : tiles[part.tile];
    const job = { kernel, plan, channels, band, source: tile, kept: kept.get(part.tile) };
    blurTile(job, entering.get(part.tile) ?? [], rows);
  }
  for (const cells of kept.values()) cells.prune(true);
  recycleStates(carries.flat());
}
