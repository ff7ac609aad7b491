import { transfer } from 'comlink';
import { copyPatch, createPixels, placed, type Patch } from '../../src/pixels.js';
import { between, bottom, rectOf, right } from '../../src/rect.js';
import { cellsOver, ringedCells, type Reduction } from '../../src/reduce.js';
import { resolveCarries } from '../../src/tiles/carries.js';
import { bandsOf, type Band } from '../../src/tiles/bands.js';
import { channelsFor, type Plan } from '../../src/tiles/plan.js';
import { buffersOf, copyState, recycleStates, type States } from '../../src/tiles/states.js';
import type { Pixels } from '../../src/types.js';
import { spareImageData } from '../shared/image-data.js';
import type { TiledPicture } from './tiled-picture.js';

export interface JobOptions {
  signal?: AbortSignal;
  onProgress?: (done: number) => void;
}

/** Takes finished tiles, in any order. What it is given is valid during the call only. */
export type Sink = (patch: Patch) => void;

/** Copies, because the states are needed again if the worker is lost. */
function forTransfer(levels: States[]): States[] {
  const copies = levels.map(({ forward, backward }) => ({
    forward: copyState(forward),
    backward: copyState(backward),
  }));
  return transfer(copies, buffersOf(copies));
}

/** Runs a plan in the workers: places the tiles, gathers their carries, then blurs them. */
export function runJob(
  picture: TiledPicture,
  plan: Plan,
  sink: Sink,
  options: JobOptions,
): Promise<void> {
  return picture.during(options.signal, async (signal) => {
    const bands = bandsOf(plan.window, picture);
    const parts = bandsOf(plan.output, picture);
    const { spares, borrowers } = picture.dispatcher;
    let done = 0;
    // Blurring a tile takes about three times as long as either step before it.
    const total = 2 * bands.length + 3 * parts.length;
    const advance = (steps: number): void => {
      if (!signal.aborted) options.onProgress?.((done += steps) / total);
    };
    const step = <T>(work: Promise<T>): Promise<T> =>
      work.then((result) => {
        advance(1);
        return result;
      });

    const opaque = await Promise.all(
      bands.map(({ tile }) =>
        step(picture.onTile(tile, signal, (_, isOpaque) => Promise.resolve(isOpaque))),
      ),
    );
    const job = {
      picture: picture.id,
      plan,
      channels: channelsFor(plan, () => opaque.every(Boolean)),
      // Every level of a focus needs the tile as it was.
      inPlace: picture.forOneJob && plan.levels.length < 2,
    };
    const carries = await Promise.all(
      bands.map((band) =>
        step(
          picture.onTile(band.tile, signal, (bridge) =>
            bridge.call((store) => store.measure({ ...job, band })),
          ),
        ),
      ),
    );
    const states = resolveCarries(plan, bands, carries);

    const finish = (part: Band): Promise<void> =>
      picture.onTile(part.tile, signal, async (bridge) => {
        const task = { ...job, band: bands.find(({ tile }) => tile === part.tile) ?? part };
        const entering = forTransfer(states.get(part.tile) ?? []);
        const lent = job.inPlace ? undefined : spareImageData(spares, part);
        const pixels = await bridge.call((store) => store.blurToBytes(task, entering, part, lent));
        if (!signal.aborted) sink(placed(pixels, part.x, part.y));
        spares.give([pixels.data.buffer]);
        advance(3);
      });
    await Promise.all(
      parts.map((part) => (job.inPlace ? finish(part) : borrowers.run(() => finish(part)))),
    );
    recycleStates([...states.values()].flat());
  });
}

export async function runToPixels(
  picture: TiledPicture,
  plan: Plan,
  options: JobOptions,
  target: Pixels = createPixels(plan.output),
): Promise<Pixels> {
  const output = placed(target, plan.output.x, plan.output.y);
  await runJob(picture, plan, (patch) => copyPatch(patch, output), options);
  return target;
}

/** Has the workers reduce a picture. The factor must divide the height of a tile. */
export function runReduction(picture: TiledPicture, reduction: Reduction): Promise<Patch> {
  const all = ringedCells(rectOf(picture), reduction.factor);
  const reduced = placed(createPixels(all), all.x, all.y);
  return picture.during(undefined, async (signal) => {
    await Promise.all(
      picture.tiles.map(async (band) => {
        const own = cellsOver(band, reduction.factor);
        const top = band.y === 0 ? all.y : own.y;
        const cells = between(
          all.x,
          top,
          right(all),
          bottom(bottom(band) === picture.height ? all : own),
        );
        const patch = await picture.onTile(band.tile, signal, (bridge) =>
          bridge.call((store) => store.reduce(picture.id, band.tile, cells, reduction)),
        );
        copyPatch(patch, reduced);
      }),
    );
    return reduced;
  });
}
