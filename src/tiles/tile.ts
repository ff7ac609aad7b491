import { carryRule, edgeRule } from '../filter/edges.js';
import { foldWeights, WEIGHTS_PER_PAIR } from '../filter/fold.js';
import { GridTile } from '../grid/tile.js';
import { stateLength, type Gaussian } from '../kernel/kernel.js';
import { BLOCK_ROWS, FOLDED_ROWS, LINES } from '../kernel/layout.js';
import { copyPatch, type Patch } from '../pixels.js';
import { bottom, grow, intersect, isEmpty, right, type Rect } from '../rect.js';
import { Blender } from '../selective/blend.js';
import { mixSpan } from '../selective/mix.js';
import { coverageIn, loadBlock, readPicture, type TileJob } from './job.js';
import { copyState, type Carries, type States } from './states.js';

/**
 * Pairs of rows folded at once. How sums are grouped shows in the last bit, which `precise` must
 * keep.
 */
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
  const { edge, window, levels } = job.plan;
  const atEdge = job.band.y === window.y || bottom(job.band) === bottom(window);
  const carries = levels.map((level) => {
    if (level.grid) return new GridTile(job, level, level.grid).measure();
    const outerRows = atEdge && edge === 'clamp' ? carriesOf(job, level, 1) : undefined;
    return { ...carriesOf(job, level, level.vertical.reach), outerRows };
  });
  job.cache.prune();
  return carries;
}

/** Sweeps up to learn the backward state below each block, then blurs block by block going down. */
function* blurPixels(
  job: TileJob,
  level: Gaussian,
  entering: States,
  until: number,
): Generator<Patch> {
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
  for (let index = 0; index < count && band.y + index * BLOCK_ROWS < until; index++) {
    const block = loadBlock(job, space.block, band.y + index * BLOCK_ROWS, heightOf(index));
    space.blur(block, forward, index);
    yield block;
  }
}

/**
 * Whether a level may be blurred over only a part of each row. `precise` may not, because where a
 * row's recursion begins shows in the last bit.
 */
const blursColumnsApart = (level: Gaussian): boolean => level.quality === 'fast' && !level.grid;

/** Yields blocks of one level's rows that cover `part`. */
function blurPart(job: TileJob, level: Gaussian, entering: States, part: Rect): Iterable<Patch> {
  if (level.grid) return new GridTile(job, level, level.grid).blur(entering, part);
  const { band, plan, channels } = job;
  const near = grow(part, level.horizontal.reach, 0);
  const wraps = plan.edge === 'wrap' && (near.x < band.x || right(near) > right(band));
  if (!blursColumnsApart(level) || wraps) return blurPixels(job, level, entering, bottom(part));
  // Each column has states of its own, so any whole strips can be blurred without the rest.
  const skipped = LINES * Math.floor(Math.max(0, near.x - band.x) / LINES);
  const width = Math.min(right(near), right(band)) - band.x - skipped;
  const narrow = { ...level, width, rowEdges: edgeRule(plan.edge, level.horizontal, width) };
  const start = stateLength({ ...level, width: skipped }, channels);
  const [forward, backward] = [entering.forward, entering.backward].map((state) =>
    state.subarray(start, start + stateLength(narrow, channels)),
  );
  const columns = { ...job, band: { ...band, x: band.x + skipped, width } };
  return blurPixels(columns, narrow, { forward, backward }, bottom(part));
}

/**
 * The second phase: fills `target`, a part of the output. With a single level, it may be the
 * source.
 */
export function blurTile(job: TileJob, entering: States[], target: Patch): void {
  const { edge, mask, focus, levels } = job.plan;
  const changed = intersect(job.plan.changed, target);
  if (!isEmpty(changed) && !mask && !focus) {
    for (const block of blurPart(job, levels[0], entering[0], changed)) copyPatch(block, target);
    return;
  }
  readPicture(job, target, target);
  if (isEmpty(changed)) return;
  const mix = (levels[0].quality === 'fast' && job.kernel.mix) || mixSpan;
  const blender = new Blender(
    { target, focus, levelCount: levels.length, dither: levels[0].dither },
    coverageIn(job),
    mix,
  );
  levels.forEach((level, index) => {
    // Parts are so far apart that none reads what another has written.
    const apart = blursColumnsApart(level) && edge !== 'wrap';
    const gap = apart ? 2 * (level.horizontal.reach + LINES) : Infinity;
    for (const used of blender.usedParts(index, gap)) {
      const part = intersect(used, changed);
      if (isEmpty(part)) continue;
      for (const block of blurPart(job, level, entering[index], part))
        blender.blend(index, block, part);
    }
  });
}
