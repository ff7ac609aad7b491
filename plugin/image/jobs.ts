import type { FabricImage, StaticCanvas } from 'fabric';
import { pixelCount } from '../../src/rect.js';
import type { Dispatcher } from '../../workers/page/dispatcher.js';
import { dispatcherOf, getDefaultPool } from '../../workers/pool.js';
import { abortable, ignore, nextTask } from '../../workers/shared/async.js';
import { isImg, whenReady } from '../chain/element.js';
import type { Job } from '../chain/full.js';
import { SMALL } from '../chain/preview-plan.js';
import type { RenderRequest } from '../chain/request.js';
import type { SourceFrame } from '../chain/source.js';
import { isDisposed, isInDocument, repaintInNextFrame, repaintNow } from '../fabric/repaint.js';
import { sightingsOf } from '../fabric/surfaces.js';
import { holdsBlur } from '../filter/gaussian-blur.js';
import type { ImagePicture } from './picture.js';
import { REST_MS, Scheduler, type Attempt, type CallOptions } from './scheduler.js';
import { lastViewOf } from './view.js';
import { warmUp } from './warm-up.js';

/** How long to wait for an animation frame. */
const FRAME_TIMEOUT_MS = 100;

/** The number of images that are at work. Their results share frames. */
let working = 0;

/** Works in the background until an image's picture serves its need, and paints what it gets. */
export class ImageJobs {
  /** The key of the request that failed. It is not tried again unasked. */
  failedKey?: string;
  readonly #image: FabricImage;
  readonly #picture: ImagePicture;
  readonly #scheduler = new Scheduler<RenderRequest>((request, attempt) =>
    this.#serve(request, attempt),
  );
  #dispatcher?: Dispatcher;
  #painted?: Promise<unknown>;
  #warmed?: SourceFrame;

  constructor(image: FabricImage, picture: ImagePicture) {
    this.#image = image;
    this.#picture = picture;
  }

  get pending(): RenderRequest | undefined {
    return this.#scheduler.pending;
  }

  /** Resolves when the request, or a newer one, is on show and painted. */
  async submit(
    request: RenderRequest,
    options?: CallOptions,
    dispatcher = this.#dispatcher,
  ): Promise<void> {
    this.#dispatcher = dispatcher;
    this.failedKey = undefined;
    // A loop over a playing video must not wait for the rest, so the result follows without a caller.
    const takesPreview = !!options && request.source.isPlaying;
    // Not by spreading: the options may be an `AbortController`, whose `signal` is inherited.
    const { signal, onProgress } = options ?? {};
    const served = this.#scheduler.submit(request, { signal, onProgress, takesPreview });
    if (takesPreview) this.#scheduler.join({ signal }).catch(ignore);
    await served;
    await this.#painted;
  }

  async join(): Promise<void> {
    await this.#scheduler.join();
    await this.#painted;
  }

  /** Ends all work, because the picture has come another way. Those who wait get it painted. */
  finish(): void {
    const isAwaited = !!this.pending;
    // Later, because an export changes `image.canvas`, and on Fabric 5 cancels a requested frame.
    this.#painted = Promise.resolve().then(() => {
      if (isAwaited) return this.#paint();
      return this.requestFrames();
    });
    this.#painted.catch(ignore);
    this.#scheduler.finish();
  }

  requestFrames(): void {
    for (const canvas of this.#canvases()) canvas.requestRenderAll();
  }

  /** Ends all work, because no picture of ours is wanted. */
  stop(): void {
    this.#warmed = undefined;
    if (this.pending) this.finish();
  }

  /** Warms up for a blur of radius 0, which is waiting for a slider. */
  warmUp(request: RenderRequest): void {
    const { source } = request;
    const { requests, renderer, isLazy } = this.#picture;
    if (request.hides || isLazy || source === this.#warmed || !isImg(source.element)) return;
    if (!source.ready || pixelCount(source.size) <= SMALL) return;
    const view = holdsBlur(this.#image.filters) && lastViewOf(this.#image);
    if (!view) return;
    this.#warmed = source;
    const { cache } = renderer;
    const job = { dispatcher: this.#pool, cache, signal: this.#pool.signal };
    const isWaiting = (): boolean => requests.current?.source === source && !requests.current.hides;
    // Whatever fails here fails again, and is reported, when it is asked for.
    cache.use(source, () => warmUp(this.#image, source, view, job, isWaiting)).catch(ignore);
  }

  get #pool(): Dispatcher {
    const last = this.#dispatcher;
    return last && !last.signal.aborted ? last : dispatcherOf(getDefaultPool());
  }

  /**
   * The canvases that have drawn the image, and the one that is about to. One that is not in the
   * document would block for the final picture, so it is left out until that is there.
   */
  #canvases(): StaticCanvas[] {
    const { canvas } = this.#image;
    const isDue = canvas && (this.#picture.isBehind ? isInDocument(canvas) : !isDisposed(canvas));
    const all = [
      ...sightingsOf(this.#image).map((each) => each.canvas),
      ...(isDue ? [canvas] : []),
    ];
    // Canvases are told apart by their contexts, because some may be proxies.
    return [...new Map(all.map((each) => [each.getContext(), each])).values()];
  }

  /** A lone result is painted at once. Previews of a drag, and many results, share a frame. */
  #paint(inNextFrame = working > 1): Promise<unknown> {
    const patience = (): Promise<unknown> => this.#pool.pause(FRAME_TIMEOUT_MS);
    const repaint = async (canvas: StaticCanvas): Promise<void> =>
      inNextFrame ? repaintInNextFrame(canvas, patience) : repaintNow(canvas);
    const painted = Promise.all(this.#canvases().map(repaint));
    painted.catch(ignore);
    return painted;
  }

  async #serve(request: RenderRequest, attempt: Attempt): Promise<void> {
    const { cache } = this.#picture.renderer;
    const job = { ...attempt, dispatcher: this.#pool, cache };
    working++;
    try {
      await cache.use(request.source, () => this.#work(request, job));
    } catch (error) {
      // Work that was only cut short is taken up again when the image is next drawn.
      if (!attempt.signal.aborted && !job.dispatcher.signal.aborted) this.failedKey = request.key;
      throw error;
    } finally {
      working--;
      // A job that was stopped may have filled the cache after its image was disposed.
      if (!this.#picture.requests.current) cache.release();
    }
  }

  async #work(request: RenderRequest, job: Job & Attempt): Promise<void> {
    const picture = this.#picture;
    if (request.stages.length > 0 && !request.source.ready) return this.#awaitSource(request, job);
    if (request.stages.length === 0 || picture.isServed(request)) {
      // The page gets a turn, even from a loop of calls that have nothing to do.
      await nextTask();
      await this.#paint();
      job.signal.throwIfAborted();
      picture.showIfUnfiltered();
      if (request.stages.length === 0 || picture.isServed(request)) return;
    }
    await this.#preview(request, job);
    // Painting a lazy image may show that its view has changed.
    while (!picture.isServed(request)) {
      const need = picture.needOf(request);
      const final = await picture.renderer.final(request, need, job);
      picture.offer(final);
      // The next job need not wait for the frame, but the callers do.
      this.#painted = this.#paint();
      if (!picture.isLazy || request.key !== picture.requests.current?.key) return;
      if (need.kind === 'cells') await picture.renderer.settleLazily();
      await this.#painted;
      job.signal.throwIfAborted();
    }
  }

  async #awaitSource(request: RenderRequest, job: Job & Attempt): Promise<void> {
    const { requests } = this.#picture;
    job.giveWay();
    await whenReady(request.source.element, job.signal, (ms) => job.dispatcher.pause(ms));
    if (requests.current === request) requests.renew();
    const { current } = requests;
    if (current?.error) throw current.error;
    if (current) this.#scheduler.restart(current);
  }

  /** Shows a preview first, unless that would only delay a caller who waits for the result. */
  async #preview(request: RenderRequest, job: Job & Attempt): Promise<void> {
    const picture = this.#picture;
    const { shown } = picture.display;
    const isInMotion = job.isOvertaking || request.source.isPlaying;
    if (!(picture.isEager || isInMotion) || shown.of?.key === request.key) return;
    // Only a drawing tells the view.
    if (!lastViewOf(this.#image) && pixelCount(request.source.size) > SMALL) await this.#paint();
    job.signal.throwIfAborted();
    const view = lastViewOf(this.#image);
    const isFirst = picture.display.shown.kind === 'nothing';
    const preview =
      view &&
      (await picture.renderer.preview(request, picture.needOf(request), view, isFirst, {
        ...job,
        isDraft: true,
      }));
    job.signal.throwIfAborted();
    if (!preview) return;
    picture.offer({ kind: 'preview', of: request, preview });
    this.#painted = isFirst ? this.#paint() : this.#paint(true);
    job.previewed();
    // In a drag, the full result would only be in the way of the next preview.
    const rest = job.time + REST_MS - performance.now();
    if (isInMotion && rest > 0) await abortable([job.signal], () => job.dispatcher.pause(rest));
  }
}
