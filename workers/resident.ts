import { transfer } from 'comlink';
import { rectOf, type Size } from '../src/rect.js';
import { bandsOf, type Band } from '../src/tiles/grid.js';
import { abortable, ignore } from './async.js';
import type { Crew } from './crew.js';
import type { Link } from './link.js';
import type { TileSource } from './sources.js';

let lastId = 0;

/** A picture whose tiles stay in the workers until `release`. Tiles go there when first needed. */
export class Resident implements Size {
  readonly id = ++lastId;
  readonly width: number;
  readonly height: number;
  readonly tiles: Band[];
  readonly crew: Crew;
  /** Its only job puts out the whole picture, so tiles may be blurred in place. */
  readonly forOneJob: boolean;
  readonly #source: TileSource;
  readonly #life = new AbortController();
  readonly #letGo: () => void;
  /** Which link has each tile, and its answer to whether the tile is opaque. */
  readonly #placed = new Map<number, { link: Link; opaque: Promise<boolean> }>();
  #reading = 0;

  constructor(crew: Crew, source: TileSource, { forOneJob = false } = {}) {
    this.crew = crew;
    this.forOneJob = forOneJob;
    this.#source = source;
    this.width = source.width;
    this.height = source.height;
    this.tiles = bandsOf(rectOf(source), source);
    this.#letGo = crew.hold();
  }

  /** Runs `work` until it ends, `signal` aborts, the picture is released or the pool disposed. */
  during<T>(
    signal: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    return abortable([signal, this.crew.signal, this.#life.signal], work);
  }

  /** Runs a task where the tile lives. A tile in the margin is empty, and counts as not opaque. */
  onTile<T>(
    tile: number,
    signal: AbortSignal,
    task: (link: Link, opaque: boolean) => Promise<T>,
  ): Promise<T> {
    // The id spreads pictures of one tile over the workers.
    return this.crew.run(this.id + tile, signal, async (link) => {
      const opaque = tile in this.tiles && (await this.#place(link, tile));
      signal.throwIfAborted();
      return task(link, opaque);
    });
  }

  /** With `recycle`, the tiles' memory waits in the pool for the next picture. */
  release(recycle = false): void {
    if (this.#life.signal.aborted) return;
    this.#life.abort(new Error('The picture has been released'));
    for (const link of new Set([...this.#placed.values()].map((place) => place.link))) {
      link
        .call((store) => store.drop(this.id, recycle))
        .then((buffers) => this.crew.spares.give(buffers), ignore);
    }
    this.#placed.clear();
    this.#source.close?.();
    this.#letGo();
  }

  #place(link: Link, tile: number): Promise<boolean> {
    this.#life.signal.throwIfAborted();
    const known = this.#placed.get(tile);
    if (known?.link === link) return known.opaque;
    const place = { link, opaque: this.#send(link, this.tiles[tile]) };
    this.#placed.set(tile, place);
    // A failed read is tried again by the next job.
    place.opaque.catch(() => {
      if (this.#placed.get(tile) === place) this.#placed.delete(tile);
    });
    return place.opaque;
  }

  async #send(link: Link, band: Band): Promise<boolean> {
    const { bitmaps } = await link.abilities;
    this.#life.signal.throwIfAborted();
    this.#reading++;
    const content = await this.#source
      .read(band, bitmaps, this.crew.spares)
      .finally(() => this.#reading--);
    if (this.#reading === 0 && this.#placed.size === this.tiles.length) this.#source.close?.();
    this.#life.signal.throwIfAborted();
    const moved = 'data' in content ? content : transfer(content, [content]);
    return link.call((store) => store.put(this.id, band, moved));
  }
}
