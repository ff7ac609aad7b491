import { transfer } from 'comlink';
import type { Channels, Kernel } from '../src/kernel/kernel.js';
import { placed, type Patch } from '../src/pixels.js';
import { pixelCount, type Rect } from '../src/rect.js';
import { reduce, type Reduction } from '../src/reduce.js';
import type { Band } from '../src/tiles/grid.js';
import type { Plan } from '../src/tiles/plan.js';
import { buffersOf, recycleStates, type Carries, type States } from '../src/tiles/states.js';
import { blurTile, measureTile, type TileJob } from '../src/tiles/tile.js';
import type { Pixels } from '../src/types.js';
import { readPixels, scratchCanvas, toBitmap } from './canvas.js';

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
  #output = new Uint8ClampedArray(0);

  constructor(kernel: Kernel, pulse?: () => void) {
    this.#kernel = kernel;
    this.#pulse = pulse;
  }

  /** Returns whether the tile is opaque. */
  put(picture: number, band: Band, content: Pixels | ImageBitmap): boolean {
    const pixels = 'data' in content ? content : this.#read(content);
    const tiles = this.#pictures.get(picture) ?? new Map<number, Patch>();
    this.#pictures.set(picture, tiles.set(band.tile, placed(pixels, band.x, band.y)));
    return this.#kernel.isOpaque(pixels.data);
  }

  /** With `recycle`, hands back the tiles' buffers for the next picture to use. */
  drop(picture: number, recycle: boolean): ArrayBuffer[] {
    const buffers = recycle ? [...(this.#pictures.get(picture)?.values() ?? [])].map(bufferOf) : [];
    this.#pictures.delete(picture);
    return transfer(buffers, buffers);
  }

  measure(task: TileTask): Carries[] {
    const carries = measureTile(this.#job(task));
    return transfer(carries, buffersOf(carries));
  }

  /** Blurs `part` of the output into a buffer that the caller lends. */
  blurToBytes(task: TileTask, entering: States[], part: Rect, buffer: ArrayBuffer): Patch {
    const patch = { ...part, data: new Uint8ClampedArray(buffer, 0, pixelCount(part) * 4) };
    blurTile(this.#job(task), entering, patch);
    recycleStates(entering);
    return transfer(patch, [buffer]);
  }

  blurToBitmap(task: TileTask, entering: States[], part: Rect): ImageBitmap {
    const bytes = pixelCount(part) * 4;
    if (this.#output.length < bytes) this.#output = new Uint8ClampedArray(bytes);
    const bitmap = toBitmap(this.blurToBytes(task, entering, part, this.#output.buffer));
    return transfer(bitmap, [bitmap]);
  }

  reduce(picture: number, tile: number, cells: Rect, reduction: Reduction): Patch {
    const source = this.#pictures.get(picture)?.get(tile);
    if (!source) throw new Error(`Tile ${tile} of picture ${picture} is not here`);
    const reduced = reduce(source, cells, reduction);
    return transfer(reduced, [bufferOf(reduced)]);
  }

  #job({ picture, ...task }: TileTask): TileJob {
    const source = this.#pictures.get(picture)?.get(task.band.tile);
    return { ...task, source, kernel: this.#kernel, pulse: this.#pulse };
  }

  #read(bitmap: ImageBitmap): ImageData {
    const context = this.#canvas(bitmap);
    context.drawImage(bitmap, 0, 0);
    const pixels = readPixels(context, bitmap);
    bitmap.close();
    return pixels;
  }
}
