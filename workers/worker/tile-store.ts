import { transfer } from 'comlink';
import type { Channels, Kernel } from '../../src/kernel/kernel.js';
import { placed, type Patch } from '../../src/pixels.js';
import { contains, pixelCount, rectOf, type Rect } from '../../src/rect.js';
import { reduce, type Reduction } from '../../src/reduce.js';
import type { Band } from '../../src/tiles/grid.js';
import type { Plan } from '../../src/tiles/plan.js';
import { buffersOf, recycleStates, type Carries, type States } from '../../src/tiles/states.js';
import { blurTile, finishedRows, measureTile, type TileJob } from '../../src/tiles/tile.js';
import type { Pixels } from '../../src/types.js';
import { nextTask, oneAtATime } from '../shared/async.js';
import { drawAlone, readPixels, scratchCanvas, toImageData } from '../shared/canvas.js';
import type { StripMessage } from '../shared/protocol.js';
import { stripsOf } from './strips.js';

export interface TileTask {
  picture: number;
  plan: Plan;
  channels: Channels;
  band: Band;
}

const bufferOf = (pixels: Pixels): ArrayBuffer => pixels.data.buffer as ArrayBuffer;

/** Keeps tiles, and works on them. One lives in each worker, or on the main thread as the fallback. */
export class TileStore {
  readonly #pictures = new Map<number, Map<number, Patch>>();
  readonly #canvas = scratchCanvas();
  readonly #kernel: Kernel;
  readonly #pulse?: () => void;
  /** Calls share the kernel, and on the main thread they must let the page breathe. */
  readonly #inTurn = oneAtATime();
  #room = new Uint8ClampedArray(0);

  constructor(kernel: Kernel, pulse?: () => void) {
    this.#kernel = kernel;
    this.#pulse = pulse;
  }

  /** Returns whether the tile is opaque. */
  put(picture: number, band: Band, content: ImageData | ImageBitmap): Promise<boolean> {
    return this.#inTurn(() => {
      const pixels = 'data' in content ? content : this.#read(content);
      const tiles = this.#pictures.get(picture) ?? new Map<number, Patch>();
      this.#pictures.set(picture, tiles.set(band.tile, placed(pixels, band.x, band.y)));
      return this.#kernel.isOpaque(pixels.data);
    });
  }

  /** With `recycle`, hands back the tiles' buffers for the next picture to use. */
  drop(picture: number, recycle: boolean): Promise<ArrayBuffer[]> {
    return this.#inTurn(() => {
      const buffers = recycle
        ? [...(this.#pictures.get(picture)?.values() ?? [])].map(bufferOf)
        : [];
      this.#pictures.delete(picture);
      return transfer(buffers, buffers);
    });
  }

  measure(task: TileTask): Promise<Carries[]> {
    return this.#inTurn(() => {
      const carries = measureTile(this.#job(task));
      return transfer(carries, buffersOf(carries));
    });
  }

  /** Blurs `part` of the output into pixels that the caller lends, or else into the tile, which leaves. */
  blurToBytes(
    task: TileTask,
    entering: States[],
    part: Rect,
    lent?: ImageData,
  ): Promise<ImageData> {
    return this.#inTurn(() => {
      const { picture, band } = task;
      const target = placed(lent ?? this.#tile(picture, band.tile), part.x, part.y);
      blurTile(this.#job(task), entering, target);
      if (!lent) this.#pictures.get(picture)?.delete(band.tile);
      recycleStates(entering);
      return toImageData(target);
    });
  }

  /** Blurs `part` of the output, and posts it strip by strip under `ticket`. Only in a worker. */
  blurToBitmaps(task: TileTask, entering: States[], part: Rect, ticket: number): Promise<void> {
    return this.#inTurn(async () => {
      const rows = finishedRows(this.#job(task), entering, part, () => this.#roomFor(part));
      // Three channels speak for the window only: around a mask, the picture may be translucent.
      const opaque = task.channels === 3 && contains(task.plan.window, part);
      for await (const strip of stripsOf(part, opaque, rows)) {
        postMessage({ ...strip, ticket } satisfies StripMessage, { transfer: [strip.bitmap] });
        // Chromium frees a drawn bitmap in a task on this thread. The next can then use its memory.
        await nextTask();
      }
      recycleStates(entering);
    });
  }

  reduce(picture: number, tile: number, cells: Rect, reduction: Reduction): Promise<Patch> {
    return this.#inTurn(() => {
      const reduced = reduce(this.#tile(picture, tile), cells, reduction);
      return transfer(reduced, [bufferOf(reduced)]);
    });
  }

  #tile(picture: number, tile: number): Patch {
    const patch = this.#pictures.get(picture)?.get(tile);
    if (!patch) throw new Error(`Tile ${tile} of picture ${picture} is not here`);
    return patch;
  }

  #roomFor(part: Rect): Patch {
    const bytes = pixelCount(part) * 4;
    if (this.#room.length < bytes) this.#room = new Uint8ClampedArray(bytes);
    return { ...part, data: this.#room.subarray(0, bytes) };
  }

  #job({ picture, ...task }: TileTask): TileJob {
    const source = this.#pictures.get(picture)?.get(task.band.tile);
    return { ...task, source, kernel: this.#kernel, pulse: this.#pulse };
  }

  #read(bitmap: ImageBitmap): ImageData {
    const context = this.#canvas(bitmap);
    drawAlone(context, bitmap, rectOf(bitmap));
    const pixels = readPixels(context, bitmap);
    bitmap.close();
    return pixels;
  }
}
