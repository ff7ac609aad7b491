import { carryRule } from '../filter/edges.js';
import { foldWeights, WEIGHTS_PER_PAIR } from '../filter/fold.js';
import { GridTile } from '../grid/tile.js';
import type { Gaussian } from '../kernel/kernel.js';
import { BLOCK_ROWS, FOLDED_ROWS } from '../kernel/layout.js';
import { copyPatch, type Patch } from '../pixels.js';
import { bottom, intersect, isEmpty } from '../rect.js';
import { createBlender } from '../selective/blend.js';
import { loadBlock, readPicture, type TileJob } from './job.js';
import { copyState, type Carries, type States } from './states.js';

/** Pairs of rows folded at once. How sums are grouped shows in the last bit, which `precise` must keep. */
const PRECISE_PAIRS = 4;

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
    loadBlock(job, space.block, band.y + end - pairs, pairs);
    loadBlock(job, space.block, bottom(band) - end, pairs, pairs);
    space.fold(weights.subarray((end - pairs) * WEIGHTS_PER_PAIR, end * WEIGHTS_PER_PAIR), 0, 1);
  }
  return { backward: copyState(space.states[0]), forward: copyState(space.states[1]) };
}

/** The first phase of a job: the tile's carries, by level. */
export function measureTile(job: TileJob): Carries[] {
  const { settings, window, levels } = job.plan;
  const atEdge = job.band.y === window.y || bottom(job.band) === bottom(window);
  const carries = levels.map((level) => {
    if (level.grid) return new GridTile(job, level, level.grid).measure();
    const outerRows = atEdge && settings.edge === 'clamp' ? carriesOf(job, level, 1) : undefined;
    return { ...carriesOf(job, level, level.vertical.reach), outerRows };
  });
  job.kept?.prune();
  return carries;
}

/** Sweeps up to learn the backward state below each block, then blurs block by block going down. */
function* blurPixels(job: TileJob, level: Gaussian, entering: States): Generator<Patch> {
  const { band } = job;
  const count = Math.ceil(band.height / BLOCK_ROWS);
  const space = job.kernel.prepare(level, job.channels, count + 1);
  const forward = count;
  const heightOf = (index: number): number =>
    Math.min(BLOCK_ROWS, band.height - index * BLOCK_ROWS);
  space.states[forward].set(entering.forward);
  space.states[count - 1].set(entering.backward);
  for (let index = count - 1; index > 0; index--) {
    loadBlock(job, space.block, band.y + index * BLOCK_ROWS, heightOf(index));
    space.sweep(heightOf(index), index, index - 1);
  }
  for (let index = 0; index < count; index++) {
    const block = loadBlock(job, space.block, band.y + index * BLOCK_ROWS, heightOf(index));
    space.blur(heightOf(index), forward, index);
    yield block;
  }
}

/** The second phase: fills `target`, a part of the output. With a single level, it may be the source. */
export function blurTile(job: TileJob, entering: States[], target: Patch): void {
  const { settings, levels } = job.plan;
  const changed = intersect(job.plan.changed, target);
  const blocksOf = (level: Gaussian, index: number): Iterable<Patch> =>
    level.grid
      ? new GridTile(job, level, level.grid).blur(entering[index], changed)
      : blurPixels(job, level, entering[index]);
  if (!isEmpty(changed) && !settings.mask && !settings.focus) {
    for (const block of blocksOf(levels[0], 0)) copyPatch(block, target);
    return;
  }
  readPicture(job, target, target);
  if (isEmpty(changed)) return;
  const blender = createBlender(settings, levels.length, changed, target);
  levels.forEach((level, index) => {
    if (blender.needs(index))
      for (const block of blocksOf(level, index)) blender.blend(index, block);
  });
}
