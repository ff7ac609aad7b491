import { carryRule } from '../filter/edges.js';
import { foldWeights, WEIGHTS_PER_PAIR } from '../filter/fold.js';
import type { Channels, Gaussian, Kernel, Workspace } from '../kernel/kernel.js';
import { BLOCK_ROWS, FOLDED_ROWS } from '../kernel/layout.js';
import { copyPatch, placed, rowsOf, type Patch } from '../pixels.js';
import { bottom, contains, intersect, isEmpty, type Rect } from '../rect.js';
import { createBlender } from '../selective/blend.js';
import type { Plan } from './plan.js';
import { copyState, type Carries, type States } from './states.js';

/** Pairs of rows folded at once. How sums are grouped shows in the last bit, which `precise` must keep. */
const PRECISE_PAIRS = 4;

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

/** Loads `height` rows of the band, from the picture's row `y`, into the block from its row `at`. */
function loadBlock(job: TileJob, { block }: Workspace, y: number, height: number, at = 0): Patch {
  const patch = rowsOf(placed(block, job.band.x, y - at), y, height);
  readPicture(job, patch, { ...job.band, y, height });
  job.pulse?.();
  return patch;
}

/** The carries that leave the band, from the rows within `reach` of either end. */
function carriesOf(job: TileJob, level: Gaussian, reach: number): States {
  const { band } = job;
  const space = job.kernel.prepare(level, job.channels, 2);
  const rule = carryRule(level.vertical, Math.min(reach, band.height));
  const weights = foldWeights(level.vertical.step, rule, band.height);
  const most = level.quality === 'precise' ? PRECISE_PAIRS : FOLDED_ROWS / 2;
  for (const state of space.states) state.fill(0);
  for (let end = weights.length / WEIGHTS_PER_PAIR; end > 0; end -= most) {
    const pairs = Math.min(most, end);
    loadBlock(job, space, band.y + end - pairs, pairs);
    loadBlock(job, space, bottom(band) - end, pairs, pairs);
    space.fold(weights.subarray((end - pairs) * WEIGHTS_PER_PAIR, end * WEIGHTS_PER_PAIR), 0, 1);
  }
  return { backward: copyState(space.states[0]), forward: copyState(space.states[1]) };
}

/** The first phase of a job: the tile's carries, by level. */
export function measureTile(job: TileJob): Carries[] {
  const { settings, window, levels } = job.plan;
  const atEdge = job.band.y === window.y || bottom(job.band) === bottom(window);
  return levels.map((level) => ({
    ...carriesOf(job, level, level.vertical.reach),
    outerRows: atEdge && settings.edge === 'clamp' ? carriesOf(job, level, 1) : undefined,
  }));
}

/** Sweeps up to learn the backward state below each block, then blurs block by block going down. */
function* blurLevel(job: TileJob, level: Gaussian, entering: States): Generator<Patch> {
  const { band } = job;
  const count = Math.ceil(band.height / BLOCK_ROWS);
  const space = job.kernel.prepare(level, job.channels, count + 1);
  const forward = count;
  const heightOf = (index: number): number =>
    Math.min(BLOCK_ROWS, band.height - index * BLOCK_ROWS);
  space.states[forward].set(entering.forward);
  space.states[count - 1].set(entering.backward);
  for (let index = count - 1; index > 0; index--) {
    loadBlock(job, space, band.y + index * BLOCK_ROWS, heightOf(index));
    space.sweep(heightOf(index), index, index - 1);
  }
  for (let index = 0; index < count; index++) {
    const block = loadBlock(job, space, band.y + index * BLOCK_ROWS, heightOf(index));
    space.blur(heightOf(index), forward, index);
    yield block;
  }
}

/**
 * The second phase: yields rows that cover `part` of the output, from the top down. They last
 * until the next are asked for, and the kernel is taken throughout. Only a mask or a focus needs
 * `room` for all of `part`; with a single level, that may be the source itself.
 */
export function* finishedRows(
  job: TileJob,
  entering: States[],
  part: Rect,
  room: () => Patch,
): Generator<Patch> {
  const { settings, levels } = job.plan;
  const changed = intersect(job.plan.changed, part);
  if (!isEmpty(changed) && !settings.mask && !settings.focus) {
    yield* blurLevel(job, levels[0], entering[0]);
    return;
  }
  const target = room();
  readPicture(job, target, target);
  if (!isEmpty(changed)) {
    const blender = createBlender(settings, levels.length, changed, target);
    levels.forEach((level, index) => {
      if (!blender.needs(index)) return;
      for (const block of blurLevel(job, level, entering[index])) blender.blend(index, block);
    });
  }
  yield target;
}

export function blurTile(job: TileJob, entering: States[], target: Patch): void {
  for (const rows of finishedRows(job, entering, target, () => target))
    if (rows !== target) copyPatch(rows, target);
}
