import type { FabricImage } from 'fabric';
import { crewOf, type BlurPool } from '../workers/pool.js';
import { hasBrowserCanvas } from './canvases.js';
import { expands, hasBlur, type Filter } from './chain.js';
import { getDefaultPool } from './default-pool.js';
import { FabricChanges } from './fabric-changes.js';
import { expandNeedsBlurImage } from './gaussian-blur.js';
import { setFilteredCanvas, sourceOf } from './internals.js';
import type { Layer } from './layout.js';
import { renderInPool, renderNow, type Work } from './render.js';
import { createRequest, keyOf, type Request } from './request.js';
import { Scheduler, type Caller, type Turn } from './scheduler.js';
import { Workshop } from './workshop.js';

export interface ApplyOptions {
  /** Default: `getDefaultPool()`. */
  pool?: BlurPool;
  /** Rejects this call. Work stops when no other call waits for it. */
  signal?: AbortSignal;
  /** Called with a rising number that ends at 1. */
  onProgress?(done: number): void;
  /**
   * For a canvas or video source: any value that changes when it is redrawn. While it stays
   * the same, the source is not read again.
   */
  sourceVersion?: unknown;
}

export interface Order {
  request: Request;
  pool: BlurPool;
  sourceVersion?: unknown;
  /** How many changes Fabric had made to the image by itself when this was ordered. */
  epoch: number;
}

/** The full result that an image holds. It has no layer when no filter does anything. */
export interface Result {
  request: Request;
  layer?: Layer;
}

const sessions = new WeakMap<FabricImage, Session>();

export const existingSession = (image: FabricImage): Session | undefined => sessions.get(image);

/** The work on one image. `LiveSession` adds what a `BlurImage` needs. */
export class Session {
  result?: Result;
  protected readonly image: FabricImage;
  protected readonly workshop: Workshop;
  protected readonly scheduler = new Scheduler<Order>((order, turn) =>
    this.workshop.use(() => this.#serve(order, turn)),
  );
  readonly #changes: FabricChanges;

  constructor(image: FabricImage) {
    this.image = image;
    this.workshop = new Workshop(image);
    this.#changes = new FabricChanges(image);
    sessions.set(image, this);
  }

  /** A wait for the final picture, or nothing if it is there. */
  settle(): Promise<void> | undefined {
    return this.scheduler.pending && this.scheduler.join();
  }

  async apply(options: ApplyOptions): Promise<void> {
    const { pool = getDefaultPool(), sourceVersion, signal } = options;
    crewOf(pool).signal.throwIfAborted();
    signal?.throwIfAborted();
    const order = this.#order(pool, sourceVersion);
    if (!order) return;
    if (hasBrowserCanvas()) return this.submit(order, options);
    this.applyNow();
    this.repaint();
    options.onProgress?.(1);
  }

  /** Blocks until the image holds its full result, which also serves every waiting call. */
  applyNow(list?: Filter[]): void {
    const element = sourceOf(this.image);
    if (!element) return;
    const request = createRequest(this.image, element, { list });
    this.install({ request, layer: request.stages.length > 0 ? renderNow(request) : undefined });
    this.scheduler.finish();
  }

  protected checkRequest({ stages }: Request): void {
    if (expands(stages)) throw expandNeedsBlurImage();
  }

  protected submit(order: Order, caller: Caller): Promise<void> {
    return this.scheduler.submit(order, caller);
  }

  /** A chance to show something before the full result. */
  protected foreshadow?(request: Request, work: Work, turn: Turn): Promise<void>;

  protected install(result: Result | undefined): void {
    const old = this.result?.layer?.canvas;
    this.#changes.makeOwn(() => setFilteredCanvas(this.image, result?.layer?.canvas));
    if (old && old !== result?.layer?.canvas) this.workshop.recycle(old);
    this.result = result;
  }

  protected repaint(): void {
    const { canvas } = this.image;
    if (canvas && !canvas.disposed) canvas.renderAll();
  }

  /** Nothing for a disposed image. */
  #order(pool: BlurPool, sourceVersion: unknown): Order | undefined {
    const element = sourceOf(this.image);
    if (!element) return undefined;
    const request = createRequest(this.image, element, { sourceVersion });
    this.checkRequest(request);
    return { request, pool, sourceVersion, epoch: this.#changes.count() };
  }

  async #serve(order: Order, turn: Turn): Promise<void> {
    const { image, workshop, scheduler } = this;
    const { request, pool } = order;
    const startOverIf = (outdated: boolean): void => {
      if (outdated || this.#changes.count() !== order.epoch) {
        const fresh = this.#order(pool, order.sourceVersion);
        if (fresh) scheduler.restart(fresh);
        else scheduler.finish();
      }
      turn.signal.throwIfAborted();
    };
    const onProgress = (done: number): void => {
      startOverIf(false);
      turn.onProgress(done);
    };
    const work: Work = { crew: crewOf(pool), workshop, signal: turn.signal, onProgress };

    startOverIf(false);
    let layer: Layer | undefined;
    if (request.stages.length > 0) {
      await this.foreshadow?.(request, work, turn);
      startOverIf(false);
      workshop.inputs.adopt(work.crew, request);
      layer = await renderInPool(request, work).catch((error: unknown) => {
        if (!turn.signal.aborted) startOverIf(false);
        throw error;
      });
    }
    turn.signal.throwIfAborted();
    // A plain `applyFilters` that runs no blur leaves no trace, so then the settings decide.
    startOverIf(
      scheduler.pending === order &&
        !hasBlur(image.filters) &&
        keyOf(image, request.element) !== request.key,
    );
    this.install({ request, layer });
    this.repaint();
  }
}
