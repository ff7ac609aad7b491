import type { Direction } from '../filter/line.js';
import type { Channels, Gaussian, Kernel, Workspace } from '../kernel/kernel.js';
import { BLOCK } from '../kernel/layout.js';
import { copyPatch, placed, type Patch } from '../pixels.js';
import { bottom, contains, intersect, isEmpty, type Rect } from '../rect.js';
import { createBlender } from '../selective/blend.js';
import type { Carries, States } from './carries.js';
import type { Plan } from './plan.js';

/** One tile's share of a job. */
export interface TileJob {
  kernel: Kernel;
  plan: Plan;
  channels: Channels;
  /** At least the tile's rows. Absent for a tile in the margin. */
  source?: Patch;
  /** The tile's part of the plan's window. */
  band: Rect;
  /** Called often, so that a worker on a slow device can show that it is alive. */
  pulse?: () => void;
}

/** Fills the `part` of `to` with the picture, which is transparent outside the plan's area. */
function readPicture({ plan, source }: TileJob, to: Patch, part: Rect): void {
  if (!contains(plan.area, part)) to.data.fill(0);
  if (source && source.data !== to.data) copyPatch(source, to, intersect(plan.area, part));
}

function loadBlock(job: TileJob, { block }: Workspace, y: number, height: number): Patch {
  const patch = placed(block, job.band.x, y);
  readPicture(job, patch, { ...job.band, y, height });
  job.pulse?.();
  return patch;
}

/** The carry that leaves the band's bottom (1) or top (−1), from the rows within `reach`. */
function carryOut(
  job: TileJob,
  space: Workspace,
  direction: Direction,
  reach: number,
): Float32Array {
  space.states[0].fill(0);
  for (let left = Math.min(reach, job.band.height); left > 0; left -= BLOCK) {
    const rows = Math.min(BLOCK, left);
    loadBlock(job, space, direction > 0 ? bottom(job.band) - left : job.band.y + left - rows, rows);
    space.sweep(rows, direction, 0, 0);
  }
  return space.states[0].slice();
}

/** The first phase of a job: the tile's carries, by level. */
export function measureTile(job: TileJob): Carries[] {
  const { kernel, plan, channels, band } = job;
  return plan.levels.map((level) => {
    const space = kernel.prepare(level, channels, 1);
    const { reach } = level.vertical;
    const carries: Carries = {
      forward: carryOut(job, space, 1, reach),
      backward: carryOut(job, space, -1, reach),
    };
    if (plan.settings.edge === 'clamp') {
      if (band.y === plan.window.y) carries.firstRow = carryOut(job, space, -1, 1);
      if (bottom(band) === bottom(plan.window)) carries.lastRow = carryOut(job, space, 1, 1);
    }
    return carries;
  });
}

/** Sweeps up to learn the backward state below each block, then blurs block by block going down. */
function blurLevel(
  job: TileJob,
  level: Gaussian,
  entering: States,
  emit: (block: Patch, part: Rect) => void,
): void {
  const { band } = job;
  const count = Math.ceil(band.height / BLOCK);
  const space = job.kernel.prepare(level, job.channels, count + 1);
  const forward = count;
  const rowsOf = (index: number): number => Math.min(BLOCK, band.height - index * BLOCK);
  space.states[forward].set(entering.forward);
  space.states[count - 1].set(entering.backward);
  for (let index = count - 1; index > 0; index--) {
    loadBlock(job, space, band.y + index * BLOCK, rowsOf(index));
    space.sweep(rowsOf(index), -1, index, index - 1);
  }
  for (let index = 0; index < count; index++) {
    const block = loadBlock(job, space, band.y + index * BLOCK, rowsOf(index));
    space.blur(rowsOf(index), forward, index);
    emit(block, { ...band, y: block.y, height: rowsOf(index) });
  }
}

/**
 * The second phase: writes the tile's part of the output. With a single level, `target` may be
 * the source itself.
 */
export function blurTile(job: TileJob, entering: States[], target: Patch): void {
  const { settings, levels } = job.plan;
  const changed = intersect(job.plan.changed, target);
  if (!isEmpty(changed) && !settings.mask && !settings.focus) {
    blurLevel(job, levels[0], entering[0], (block, part) => copyPatch(block, target, part));
    return;
  }
  readPicture(job, target, target);
  if (isEmpty(changed)) return;
  const blender = createBlender(settings, levels.length, changed, target);
  levels.forEach((level, index) => {
    if (!blender.needs(index)) return;
    blurLevel(job, level, entering[index], (block, part) => blender.blend(index, block, part));
  });
}
