import { transfer } from 'comlink';
import type { Channels, Kernel } from '../../src/kernel/kernel.js';
import { placed, type Patch } from '../../src/pixels.js';
import { rectOf, type Rect } from '../../src/rect.js';
import { reduce, type Reduction } from '../../src/reduce.js';
import { Coverages } from '../../src/selective/coverages.js';
import type { Band } from '../../src/tiles/bands.js';
import { mayOverwrite, type Plan } from '../../src/tiles/plan.js';
import {
  buffersOf,
  recycleStates,
  spareStates,
  type Carries,
  type States,
} from '../../src/tiles/states.js';
import { TileCache } from '../../src/tiles/cache.js';
import type { Overlay, TileJob } from '../../src/tiles/job.js';
import { afterPlan } from '../../src/tiles/run.js';
import { blurTile, measureTile } from '../../src/tiles/tile.js';
import type { Pixels } from '../../src/types.js';
import { oneAtATime } from '../shared/async.js';
import { drawAlone, readPixels, scratchCanvas, toImageData } from '../shared/canvas.js';
import { LAST_MASK } from '../shared/protocol.js';

export interface TileTask {
  picture: number;
  plan: Plan;
  channels: Channels;
  band: Band;
  overlays: Overlay[];
  /** The tile serves this job alone, and becomes its result. */
  inPlace: boolean;
}

interface Tile {
  source: Patch;
  cache: TileCache;
}

const bufferOf = (pixels: Pixels): ArrayBuffer => pixels.data.buffer as ArrayBuffer;

/**
 * Keeps tiles, and works on them. One lives in each worker, or on the main thread as the fallback.
 */
export class TileStore {
  readonly #pictures = new Map<number, Map<number, Tile>>();
  readonly #canvas = scratchCanvas();
  readonly #kernel: Kernel;
  readonly #pulse?: () => void;
  /**
   * Runs calls one at a time, since they share the kernel, and each in a task of its own, so that a
   * store on the main thread does not block the page.
   */
  readonly #enqueue = oneAtATime();
  /** The masks of a drag's previews: a few for each of their tiles. */
  readonly #previewCoverages = new Coverages(48);
  #lastMask?: string;

  constructor(kernel: Kernel, pulse?: () => void) {
    this.#kernel = kernel;
    this.#pulse = pulse;
  }

  /** Stores a tile, and returns whether it is opaque. */
  put(picture: number, band: Band, content: ImageData | ImageBitmap): Promise<boolean> {
    return this.#enqueue(() => {
      const pixels = 'data' in content ? content : this.#read(content);
      const tiles = this.#pictures.get(picture) ?? new Map<number, Tile>();
      const tile = { source: placed(pixels, band.x, band.y), cache: new TileCache() };
      this.#pictures.set(picture, tiles.set(band.tile, tile));
      return this.#kernel.isOpaque(pixels.data);
    });
  }

  /** Forgets a picture. With `recycle`, returns its tiles' buffers for the next picture to use. */
  drop(picture: number, recycle: boolean): Promise<ArrayBuffer[]> {
    return this.#enqueue(() => {
      const tiles = [...(this.#pictures.get(picture)?.values() ?? [])];
      for (const { cache } of tiles) cache.prune(true);
      const buffers = recycle ? tiles.map(({ source }) => bufferOf(source)) : [];
      this.#pictures.delete(picture);
      return transfer(buffers, buffers);
    });
  }

  /** Frees what can be made again from the tiles. */
  trim(): Promise<void> {
    return this.#enqueue(() => {
      for (const tiles of this.#pictures.values())
        for (const { cache } of tiles.values()) {
          cache.prune(true);
          cache.coverages.clear();
        }
      this.#previewCoverages.clear();
      spareStates.clear();
    });
  }

  /** Resolves after a time, by this thread's clock. */
  pause(ms: number): Promise<void> {
    return new Promise((resolve) => setTimeout(resolve, ms));
  }

  measure(task: TileTask): Promise<Carries[]> {
    return this.#enqueue(() => {
      const tile = this.#pictures.get(task.picture)?.get(task.band.tile);
      if (tile && task.inPlace && mayOverwrite(task.plan))
        tile.cache = new TileCache(tile.source.data);
      const carries = measureTile(this.#job(task));
      return transfer(carries, buffersOf(carries));
    });
  }

  /**
   * Blurs `part` of the output into `output`. Without `output`, the tile itself is overwritten and
   * leaves the store.
   */
  blurToBytes(
    task: TileTask,
    entering: States[],
    part: Rect,
    output?: ImageData,
  ): Promise<ImageData> {
    return this.#enqueue(() => {
      const { picture, band } = task;
      const target = placed(output ?? this.#tile(picture, band.tile), part.x, part.y);
      const job = this.#job(task);
      blurTile(job, entering, target);
      if (!output) {
        job.cache.prune(true);
        this.#pictures.get(picture)?.delete(band.tile);
      }
      recycleStates(entering);
      return toImageData(target);
    });
  }

  /** Runs plans one after another on a small picture, in place where they keep its size. */
  blurWhole(picture: ImageData, plans: Plan[]): Promise<ImageData> {
    return this.#enqueue(() =>
      toImageData(
        plans.reduce<Pixels>(
          (pixels, plan) =>
            afterPlan(this.#kernel, plan, pixels, {
              pulse: this.#pulse,
              coverages: this.#previewCoverages,
            }),
          picture,
        ),
      ),
    );
  }

  reduce(picture: number, tile: number, cells: Rect, reduction: Reduction): Promise<Patch> {
    return this.#enqueue(() => {
      const reduced = reduce(this.#tile(picture, tile), cells, reduction);
      return transfer(reduced, [bufferOf(reduced)]);
    });
  }

  #tile(picture: number, tile: number): Patch {
    const patch = this.#pictures.get(picture)?.get(tile)?.source;
    if (!patch) throw new Error(`Tile ${tile} of picture ${picture} is not here`);
    return patch;
  }

  #job({ picture, ...task }: TileTask): TileJob {
    const tile = this.#pictures.get(picture)?.get(task.band.tile);
    const plan = {
      ...task.plan,
      mask: (this.#lastMask = task.plan.mask === LAST_MASK ? this.#lastMask : task.plan.mask),
    };
    return {
      ...task,
      plan,
      cache: new TileCache(),
      ...tile,
      kernel: this.#kernel,
      pulse: this.#pulse,
    };
  }

  #read(bitmap: ImageBitmap): ImageData {
    const context = this.#canvas(bitmap);
    drawAlone(context, bitmap, rectOf(bitmap));
    const pixels = readPixels(context, bitmap);
    bitmap.close();
    return pixels;
  }
}
