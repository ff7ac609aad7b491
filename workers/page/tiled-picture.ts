import { transfer } from 'comlink';
import { rectOf, type Size } from '../../src/rect.js';
import { bandsOf, type Band } from '../../src/tiles/bands.js';
import { abortable, ignore } from '../shared/async.js';
import type { Dispatcher } from './dispatcher.js';
import type { Bridge } from './bridge.js';
import type { TileSource } from './sources.js';

let lastPictureId = 0;

/** A picture whose tiles stay in the workers until `release`. Tiles go there when first needed. */
export class TiledPicture implements Size {
  readonly id = ++lastPictureId;
  readonly width: number;
  readonly height: number;
  readonly tiles: Band[];
  readonly dispatcher: Dispatcher;
  /**
   * True if the picture serves a single job that outputs all of it, so that its tiles may be
   * blurred in place.
   */
  readonly forOneJob: boolean;
  readonly #source: TileSource;
  readonly #life = new AbortController();
  readonly #releaseWorkers: () => void;
  /** Which bridge has each tile, and its answer to whether the tile is opaque. */
  readonly #placed = new Map<number, { bridge: Bridge; opaque: Promise<boolean> }>();
  #reading = 0;

  constructor(dispatcher: Dispatcher, source: TileSource, { forOneJob = false } = {}) {
    this.dispatcher = dispatcher;
    this.forOneJob = forOneJob;
    this.#source = source;
    this.width = source.width;
    this.height = source.height;
    this.tiles = bandsOf(rectOf(source), source);
    this.#releaseWorkers = dispatcher.hold();
  }

  /** Whether every tile has been read, and is in a worker or on its way there. */
  get isPlaced(): boolean {
    return this.#reading === 0 && this.#placed.size === this.tiles.length;
  }

  /** Starts what the first tile would wait for, such as decoding. */
  open(): void {
    if (this.#placed.size === 0) this.#source.open?.();
  }

  /** Runs `work` until it ends, `signal` aborts, the picture is released or the pool disposed. */
  during<T>(
    signal: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return abortable([signal, this.dispatcher.signal, this.#life.signal], (own) => {
      // The source opens before the workers start, so that it decodes while they load.
      this.open();
      return work(own);
    });
  }

  /** Runs a task where the tile lives. A tile in the margin is empty, and counts as not opaque. */
  onTile<T>(
    tile: number,
    signal: AbortSignal,
    task: (bridge: Bridge, opaque: boolean) => Promise<T>,
  ): Promise<T> {
    // The id spreads pictures of one tile over the workers.
    return this.dispatcher.run(this.id + tile, signal, async (bridge) => {
      const opaque = tile in this.tiles && (await this.#place(bridge, tile));
      signal.throwIfAborted();
      return task(bridge, opaque);
    });
  }

  /** Frees the tiles. With `recycle`, their memory waits in the pool for the next picture. */
  release(recycle = false): void {
    if (this.#life.signal.aborted) return;
    this.#life.abort(new Error('The picture has been released'));
    for (const bridge of new Set([...this.#placed.values()].map((place) => place.bridge))) {
      bridge
        .call((store) => store.drop(this.id, recycle))
        .then((buffers) => this.dispatcher.spares.give(buffers), ignore);
    }
    this.#placed.clear();
    this.#source.close?.();
    this.#releaseWorkers();
  }

  #place(bridge: Bridge, tile: number): Promise<boolean> {
    this.#life.signal.throwIfAborted();
    const known = this.#placed.get(tile);
    if (known?.bridge === bridge) return known.opaque;
    const place = { bridge, opaque: this.#send(bridge, this.tiles[tile]) };
    this.#placed.set(tile, place);
    // A failed read is tried again by the next job.
    place.opaque.catch(() => {
      if (this.#placed.get(tile) === place) this.#placed.delete(tile);
    });
    return place.opaque;
  }

  async #send(bridge: Bridge, band: Band): Promise<boolean> {
    const { bitmaps } = await bridge.abilities;
    this.#life.signal.throwIfAborted();
    this.#reading++;
    const content = await this.#source
      .read(band, bitmaps, this.dispatcher.spares)
      .finally(() => this.#reading--);
    if (this.isPlaced) this.#source.close?.();
    this.#life.signal.throwIfAborted();
    const moved = 'data' in content ? content : transfer(content, [content]);
    return bridge.call((store) => store.put(this.id, band, moved));
  }
}
