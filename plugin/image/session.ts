import type { FabricImage } from 'fabric';
import type { Size } from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import type { Dispatcher } from '../../workers/page/dispatcher.js';
import { dispatcherOf, getDefaultPool, type BlurPool } from '../../workers/pool.js';
import { ignore } from '../../workers/shared/async.js';
import { Cache } from '../chain/cache.js';
import { whenLoaded } from '../chain/element.js';
import { renderInPool, renderNow, type Job } from '../chain/full.js';
import { Source } from '../chain/source.js';
import { keyOrError, stagesOf, type Stage } from '../chain/stages.js';
import { continueDrag, createRequest, type RenderRequest } from '../chain/request.js';
import { hasBrowserCanvas } from '../fabric/canvases.js';
import { sourceOf } from '../fabric/image-fields.js';
import { repaint } from '../fabric/repaint.js';
import { participants, type Participant, type Purpose } from '../fabric/tree.js';
import { Display, isDamaged, NOTHING, type Shown } from './display.js';
import { Scheduler, type CallOptions, type Attempt } from './scheduler.js';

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

export const report = (error: unknown): void =>
  console.error('An image could not be blurred.', error);

/**
 * Runs the jobs that bring one image's picture towards its request. Every picture passes
 * `show`, and so `mayShow`, in which each kind of image has its rule against showing sharp.
 */
export abstract class Session implements Participant {
  abstract readonly reach: Size;
  readonly display: Display;
  /** How often the image has been asked to apply its filters. */
  calls = 0;
  protected readonly image: FabricImage;
  protected readonly cache = new Cache(this);
  protected readonly scheduler = new Scheduler<RenderRequest>((request, attempt) =>
    this.#serve(request, attempt),
  );
  /** Undefined while Fabric replaces the element, and once the image is disposed. */
  protected source?: Source = new Source();
  #dispatcher?: Dispatcher;
  /** The key of the request that failed. It is not tried again unasked. */
  #failedKey?: string;
  #stepIsDue = false;
  #painted?: Promise<void>;

  constructor(image: FabricImage) {
    this.image = image;
    this.display = new Display(image, this.cache, () => this.resume());
    participants.set(image, this);
  }

  abstract prepare(purpose: Purpose, isCulled: boolean): void;
  abstract finish(): void;
  protected abstract mayShow(picture: Shown | undefined): boolean;
  /** Starts whatever the image lacks. */
  protected abstract step(): void;

  async apply(options: ApplyOptions): Promise<void> {
    const { pool = getDefaultPool(), sourceVersion, signal } = options;
    const dispatcher = dispatcherOf(pool);
    // Not `throwIfAborted`, which the jsdom of Jest 29 lacks.
    if (dispatcher.signal.aborted) throw dispatcher.signal.reason;
    if (this.source) this.source.version = sourceVersion;
    this.#dispatcher = dispatcher;
    signal?.throwIfAborted();
    this.calls++;
    return this.#start(true, options);
  }

  /** A promise of the final picture, or undefined if that is there already. */
  settle(): Promise<void> | undefined {
    if (this.scheduler.pending) return this.scheduler.join();
    return this.isBehind() ? this.#start(false) : undefined;
  }

  /** Takes a `step`, after the code that is running now. */
  resume(): void {
    if (this.#stepIsDue) return;
    this.#stepIsDue = true;
    queueMicrotask(() => {
      this.#stepIsDue = false;
      if (this.source && sourceOf(this.image)) this.step();
    });
  }

  /** Frees all that came from the old source, and then calls Fabric's `setElement`. */
  replaceSource(setElement: () => void): void {
    this.#release();
    try {
      setElement();
    } finally {
      this.source = new Source();
    }
  }

  dispose(): void {
    this.scheduler.finish();
    this.#release();
  }

  protected get colorSpace(): ColorSpace {
    return 'srgb';
  }

  protected stages(): Stage[] {
    return stagesOf(this.image.filters, this);
  }

  /**
   * The request, with the last snapshot of the source. Undefined for a disposed image. Throws on
   * invalid settings.
   */
  protected currentRequest(): RenderRequest | undefined {
    const element = sourceOf(this.image);
    const source = element && this.source?.current(element, this.colorSpace);
    return source && createRequest(this.image, source, this.stages());
  }

  protected requestKey(): string {
    return keyOrError(() => this.currentRequest()?.key ?? '');
  }

  protected isBehind(): boolean {
    const { shown } = this.display;
    return !!this.source && (shown === NOTHING || isDamaged(shown));
  }

  protected get hasFailed(): boolean {
    return this.#failedKey === this.requestKey();
  }

  protected get pool(): Dispatcher {
    const last = this.#dispatcher;
    return last && !last.signal.aborted ? last : dispatcherOf(getDefaultPool());
  }

  /** Shows a picture, or nothing at all if `mayShow` refuses it. */
  protected show(picture = this.display.shown): void {
    if (!this.source || !sourceOf(this.image)) return;
    const next = this.mayShow(picture) && !isDamaged(picture) ? picture : NOTHING;
    if (next) this.display.write(next);
  }

  /** Blocks until the image holds the full result, of as much of the source as has loaded. */
  protected renderNow(asked: boolean): void {
    try {
      const request = this.takeRequest(asked);
      if (!request) return;
      const layer = request.stages.length > 0 ? renderNow(request) : undefined;
      this.show({ kind: 'final', of: request, layer });
      if (layer && !request.source.ready) this.resume();
      else this.scheduler.finish();
    } catch (error) {
      this.#failedKey = this.requestKey();
      this.show();
      throw error;
    }
  }

  /**
   * No caller waits for this job, so its error is logged, unless a later call is rejected with it.
   */
  protected startInBackground(asked: boolean): void {
    const { calls } = this;
    this.#start(asked).catch((error: unknown) => calls === this.calls && report(error));
  }

  /** Makes and shows the picture of a chain, whose source has loaded. */
  protected async render(request: RenderRequest, job: Job): Promise<void> {
    const layer = request.stages.length > 0 ? await renderInPool(request, job) : undefined;
    job.signal.throwIfAborted();
    this.show({ kind: 'final', of: request, layer });
  }

  #release(): void {
    this.source?.release();
    this.source = undefined;
    this.display.drop();
    this.cache.release();
  }

  /** The request, with a new snapshot of the source. Undefined for a disposed image. */
  protected takeRequest(asked: boolean): RenderRequest | undefined {
    const element = sourceOf(this.image);
    if (!element || !this.source) return undefined;
    const stages = this.stages();
    const source = this.source.take(element, this.colorSpace, asked);
    if (stages.length > 0) source.capture();
    return createRequest(this.image, source, stages);
  }

  async #start(asked: boolean, caller: CallOptions = {}): Promise<void> {
    if (!hasBrowserCanvas()) {
      this.renderNow(asked);
      await repaint(this.image.canvas);
      return caller.onProgress?.(1);
    }
    this.#failedKey = undefined;
    let request;
    try {
      request = this.takeRequest(asked);
    } catch (error) {
      this.#failedKey = this.requestKey();
      throw error;
    } finally {
      this.show();
    }
    if (!request) return;
    if (this.source?.version === undefined) continueDrag(this.scheduler.pending, request);
    await this.scheduler.submit(request, caller);
    await this.#painted;
  }

  async #serve(request: RenderRequest, attempt: Attempt): Promise<void> {
    const job: Job & Attempt = { ...attempt, dispatcher: this.pool, cache: this.cache };
    try {
      await this.cache.use(request.source, () => this.#run(request, job));
    } catch (error) {
      // Work that was only cut short is taken up again when the image is next drawn.
      if (!attempt.signal.aborted && !job.dispatcher.signal.aborted) this.#failedKey = request.key;
      throw error;
    }
  }

  async #run(request: RenderRequest, job: Job & Attempt): Promise<void> {
    const { source, stages } = request;
    if (stages.length > 0) {
      if (!source.ready) {
        job.giveWay();
        await whenLoaded(source.element, job.signal);
        this.scheduler.restart(this.takeRequest(true) ?? request);
        job.signal.throwIfAborted();
      }
      source.check();
    }
    await this.render(request, job);
    // The next job need not wait for a frame, but the callers do.
    this.#painted = repaint(this.image.canvas);
    this.#painted.catch(ignore);
  }
}
