import { transfer } from 'comlink';
import { copyPatch, createPixels, placed, type Patch } from '../../src/pixels.js';
import { union, intersect, isEmpty, pixelCount, rectOf, type Rect } from '../../src/rect.js';
import { cellsOfBand, ringedCells, type Reduction } from '../../src/reduce.js';
import { resolveCarries } from '../../src/tiles/carries.js';
import { bandsOf, type Band } from '../../src/tiles/bands.js';
import type { Overlay } from '../../src/tiles/job.js';
import { channelsFor, type Plan } from '../../src/tiles/plan.js';
import {
  buffersOf,
  copyState,
  recycleStates,
  type Carries,
  type States,
} from '../../src/tiles/states.js';
import type { Pixels } from '../../src/types.js';
import { spareImageData } from '../shared/image-data.js';
import { LAST_MASK } from '../shared/protocol.js';
import type { TileTask } from '../worker/tile-store.js';
import type { Bridge } from './bridge.js';
import type { TiledPicture } from './tiled-picture.js';

export interface JobOptions {
  signal?: AbortSignal;
  onProgress?: (done: number) => void;
  /** The results of earlier blurs in a chain. They lie over the picture, in order. */
  overlays?: (Overlay & { opaque: boolean })[];
}

/** Takes finished tiles, in any order. A patch is valid during the call only. */
export type Sink = (patch: Patch) => void;

/** A part of up to this many pixels gets a buffer at once, without queueing for a borrowed one. */
const SMALL_PART = 250_000;

/** Copies of the states to transfer. The originals are needed again if the worker is lost. */
function forTransfer(levels: States[]): States[] {
  const copies = levels.map(({ forward, backward }) => ({
    forward: copyState(forward),
    backward: copyState(backward),
  }));
  return transfer(copies, buffersOf(copies));
}

/** Replaces a mask that the store already has by `LAST_MASK`. A mask can be megabytes of text. */
function withoutKnownMask(bridge: Bridge, task: TileTask): TileTask {
  const { mask } = task.plan;
  if (mask && mask === bridge.lastMask) return { ...task, plan: { ...task.plan, mask: LAST_MASK } };
  bridge.lastMask = mask;
  return task;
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
    const { overlays = [] } = options;
    /**
     * The overlays' parts in `rect`. They are copies, because a view would be sent with all of its
     * buffer.
     */
    const overlaysIn = (rect: Rect): Overlay[] =>
      overlays.flatMap((overlay) => {
        const part = intersect(overlay, rect);
        if (isEmpty(part)) return [];
        const copy = placed(createPixels(part), part.x, part.y);
        copyPatch(overlay, copy);
        return [{ ...copy, id: overlay.id }];
      });
    let done = 0;
    // Blurring a tile takes about as long as placing and measuring it.
    const total = bands.length + parts.length;
    const advance = (): void => {
      if (!signal.aborted) options.onProgress?.(++done / total);
    };
    const job = {
      picture: picture.id,
      plan,
      channels: channelsFor(plan, () => overlays.every((each) => each.opaque)),
      // Every level of a focus needs the tile as it was.
      inPlace: picture.forOneJob && plan.levels.length < 2,
    };
    // Unless a tile's alpha would change the job, each is measured as soon as it has arrived.
    if (job.channels === 3) {
      const isOpaque = ({ tile }: Band): Promise<boolean> =>
        picture.onTile(tile, signal, (_, opaque) => Promise.resolve(opaque));
      if (!(await Promise.all(bands.map(isOpaque))).every(Boolean)) job.channels = 4;
    }
    const measure = (band: Band): Promise<Carries[]> =>
      picture.onTile(band.tile, signal, async (bridge) => {
        const task = { ...job, band, overlays: overlaysIn(band) };
        const carries = await bridge.call((store) => store.measure(withoutKnownMask(bridge, task)));
        advance();
        return carries;
      });
    const carries = await Promise.all(bands.map(measure));
    const states = resolveCarries(plan, bands, carries);

    const finish = (part: Band): Promise<void> =>
      picture.onTile(part.tile, signal, async (bridge) => {
        const band = bands.find(({ tile }) => tile === part.tile) ?? part;
        const task = { ...job, band, overlays: overlaysIn(union(band, part)) };
        const entering = forTransfer(states.get(part.tile) ?? []);
        const lent = job.inPlace ? undefined : spareImageData(spares, part);
        const pixels = await bridge.call((store) =>
          store.blurToBytes(withoutKnownMask(bridge, task), entering, part, lent),
        );
        if (!signal.aborted) sink(placed(pixels, part.x, part.y));
        spares.give([pixels.data.buffer]);
        advance();
      });
    const borrows = (part: Band): boolean => !job.inPlace && pixelCount(part) > SMALL_PART;
    await Promise.all(
      parts.map((part) => (borrows(part) ? borrowers.run(() => finish(part)) : finish(part))),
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
        const cells = cellsOfBand(band, picture, reduction.factor);
        const patch = await picture.onTile(band.tile, signal, (bridge) =>
          bridge.call((store) => store.reduce(picture.id, band.tile, cells, reduction)),
        );
        copyPatch(patch, reduced);
      }),
    );
    return reduced;
  });
}
