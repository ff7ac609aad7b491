import type { FabricImage } from 'fabric';
import { checkSize } from '../../src/pixels.js';
import type { Dispatcher } from '../../workers/page/dispatcher.js';
import { dispatcherOf, getDefaultPool, type BlurPool } from '../../workers/pool.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { frameCounters, sourceOf, writePicture } from '../fabric/internals.js';
import { expandNeedsBlurImage } from '../gaussian-blur.js';
import { Cache } from '../render/cache.js';
import { hasBrowserCanvas, isLost, onLoss } from '../render/canvases.js';
import { renderInPool, renderNow, type Job } from '../render/full.js';
import type { Layer, Layout } from '../render/layout.js';
import { whenLoaded } from './element.js';
import type { Previews } from './previews.js';
import { Scheduler, type CallOptions, type Turn } from './scheduler.js';
import { canvasesOf, mayShow, NOTHING, type Shown } from './shown.js';
import { Source } from './source.js';
import { expands, hasBlur, keyOfStages, pictureKeys, stagesOf, type Filter } from './stages.js';
import { createWanted, type Wanted } from './wanted.js';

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

export const sessions = hiddenField<Session>();

const report = (error: unknown): void => console.error('An image could not be blurred.', error);

/** Invalid settings have a key too: their error. */
function keyOrError(keyOf: () => string): string {
  try {
    return keyOf();
  } catch (error) {
    return String(error);
  }
}

/**
 * Owns what one image shows, and brings it towards what is wanted. Only `#show` changes it.
 * With `previews`, as a `BlurImage` has, it follows the image's settings without being asked.
 */
export class Session {
  /** Undefined while a plain image holds what Fabric gave it. */
  shown?: Shown;
  readonly previews?: Previews;
  readonly #image: FabricImage;
  readonly #cache = new Cache(this);
  readonly #scheduler = new Scheduler<Wanted>((wanted, turn) => this.#serve(wanted, turn));
  /** Undefined while Fabric replaces the element, and once the image is disposed. */
  #source?: Source = new Source();
  #dispatcher?: Dispatcher;
  /** What `applyFilters` was given in place of the image's filters, until those change. */
  #substitute?: { list: Filter[]; forKey: string };
  /** What has failed is not tried again unasked. */
  #failedKey?: string;
  #lastFrame?: { counter?: { count: number }; count: number };
  #shownWasDrawn = false;
  #stepIsDue = false;
  #calls = 0;

  constructor(image: FabricImage, previews?: Previews) {
    this.#image = image;
    this.previews = previews;
    sessions.set(image, this);
    if (previews) pictureKeys.set(image, () => this.#wantedKey());
  }

  get finalLayer(): Layer | undefined {
    return this.shown?.kind === 'final' ? this.shown.layer : undefined;
  }

  get layout(): Layout | undefined {
    return this.shown?.kind === 'preview' ? this.shown.preview : this.finalLayer;
  }

  /** Of what `getElement` would give. */
  get pictureKey(): string | undefined {
    return this.previews ? this.#wantedKey() : this.shown?.of?.key;
  }

  async apply(options: ApplyOptions): Promise<void> {
    const { pool = getDefaultPool(), sourceVersion, signal } = options;
    const dispatcher = dispatcherOf(pool);
    dispatcher.signal.throwIfAborted();
    if (this.#source) this.#source.version = sourceVersion;
    this.#dispatcher = dispatcher;
    this.#substitute = undefined;
    signal?.throwIfAborted();
    this.#calls++;
    return this.#start(true, options);
  }

  /** Blocks until the image holds the full result of `list`. */
  applyNow(list: Filter[]): void {
    if (!this.#source) return;
    const forKey = this.#filtersKey();
    const isOwn = list === this.#image.filters || keyOfStages(stagesOf(list)) === forKey;
    this.#substitute = isOwn ? undefined : { list: [...list], forKey };
    this.#renderNow(true);
  }

  /** A wait for the final picture, or nothing if it is there. */
  settle(): Promise<void> | undefined {
    if (this.#scheduler.pending) return this.#scheduler.join();
    return this.#needsFinishing() ? this.#start(false) : undefined;
  }

  /** For an export. */
  finishNow(): void {
    if (!this.#needsFinishing()) return;
    this.#renderNow(false);
    // Later, because an object's export borrows it for a canvas of its own.
    queueMicrotask(() => this.#image.canvas?.requestRenderAll());
  }

  /** An error in mid-render would leave Fabric's canvas broken. Returns false if nothing may be drawn. */
  finishInRender(): boolean {
    try {
      this.finishNow();
      return true;
    } catch (error) {
      report(error);
      // No cache may supply the old picture now, or keep the gap afterwards.
      this.#image.set('dirty', true);
      queueMicrotask(() => this.#image.set('dirty', true));
      return false;
    }
  }

  /** Called before the image, or a group that caches it, is drawn for anything but an export. */
  beforeFrame(onScreen: boolean): void {
    const { canvas } = this.#image;
    this.#show(this.shown);
    // Without a canvas to repaint later, now is the only chance.
    if (!canvas && this.shown === NOTHING) this.finishInRender();
    const counter = canvas && frameCounters.get(canvas);
    if (onScreen) this.#lastFrame = { counter, count: counter?.count ?? 0 };
    this.#shownWasDrawn ||= onScreen;
    this.resume();
  }

  /** After the code that is running now, starts whatever the image lacks. */
  resume(): void {
    if (this.#stepIsDue) return;
    this.#stepIsDue = true;
    queueMicrotask(() => {
      this.#stepIsDue = false;
      this.#step();
    });
  }

  /** `setElement` is Fabric's. */
  replaceSource(setElement: () => void): void {
    const hasWork = this.previews && stagesOf(this.#filters()).length > 0;
    this.#source?.release();
    this.#source = undefined;
    this.#cache.release();
    // Fabric would run a `resizeFilter` on what is shown.
    const { shown = NOTHING } = this;
    this.#drop();
    try {
      setElement();
    } finally {
      this.#source = new Source();
    }
    if (!this.previews) return this.yieldToFabric();
    this.#show(shown);
    if (hasWork && hasBrowserCanvas()) this.#startInBackground(true);
    else this.#renderNow(true);
  }

  /** Fabric has filtered a plain image itself, which also serves every waiting call. */
  yieldToFabric(): void {
    if (this.#scheduler.pending) this.#image.canvas?.requestRenderAll();
    this.#drop();
    this.#scheduler.finish();
  }

  dispose(): void {
    this.#scheduler.finish();
    this.#source?.release();
    this.#source = this.#substitute = undefined;
    this.#drop();
    this.#cache.release();
    this.previews?.release();
  }

  #filtersKey(): string {
    return keyOrError(() => keyOfStages(stagesOf(this.#image.filters)));
  }

  #filters(): Filter[] {
    if (this.#substitute && this.#substitute.forKey !== this.#filtersKey())
      this.#substitute = undefined;
    return this.#substitute?.list ?? this.#image.filters;
  }

  #wantedKey(): string {
    return keyOrError(() => {
      const element = sourceOf(this.#image);
      const source = element && this.#source?.current(element);
      return source ? createWanted(this.#image, source, stagesOf(this.#filters())).key : '';
    });
  }

  /** What is wanted, with a new snapshot of the source. Nothing for a disposed image. */
  #takeWanted(asked: boolean): Wanted | undefined {
    const element = sourceOf(this.#image);
    if (!element || !this.#source) return undefined;
    const stages = stagesOf(this.#filters());
    if (!this.previews && expands(stages)) throw expandNeedsBlurImage();
    const source = this.#source.take(element, asked);
    if (stages.length > 0) source.capture();
    return createWanted(this.#image, source, stages);
  }

  #isBehind(): boolean {
    const { shown } = this;
    if (!this.#source) return false;
    if (shown === NOTHING || canvasesOf(shown).some(isLost)) return true;
    return !!this.previews && (shown?.kind !== 'final' || shown.of.key !== this.#wantedKey());
  }

  /** A list that was applied in place of a blur is for the screen alone. */
  #needsFinishing(): boolean {
    if (this.#substitute && hasBlur(this.#image.filters)) this.#substitute = undefined;
    return this.#isBehind();
  }

  #isOnScreen(): boolean {
    const { canvas, dirty } = this.#image;
    // Fabric clears `dirty` when it draws, which is all that a plain image tells.
    if (!this.previews) return !!canvas && !dirty && !this.#image.isNotVisible();
    const counter = canvas && frameCounters.get(canvas);
    const last = this.#lastFrame;
    return !!last && last.counter === counter && (counter?.count ?? 0) - last.count <= 1;
  }

  /** The one place that writes the image's picture. What may not be shown becomes nothing. */
  #show(picture: Shown | undefined): void {
    const image = this.#image;
    const element = sourceOf(image);
    if (!element || !this.#source) return;
    const blurIsSet = hasBlur(this.#filters());
    const onScreen = this.#isOnScreen();
    const allowed = this.previews
      ? picture &&
        mayShow(picture, {
          key: this.#wantedKey(),
          source: this.#source.current(element),
          blurIsSet,
          onScreen,
          wasDrawn: picture === this.shown && this.#shownWasDrawn,
        })
      : // A plain image keeps what was last applied to it, unless that is the source.
        !blurIsSet || onScreen || (picture ? picture.of?.stages.length : image._filteredEl);
    const next = allowed && !canvasesOf(picture).some(isLost) ? picture : NOTHING;
    if (!next || next === this.shown) return;
    if (next.kind === 'final') writePicture(image, next.layer?.canvas ?? 'source');
    else writePicture(image, next.kind === 'preview' ? 'preview' : 'blank');
    for (const canvas of canvasesOf(this.shown)) this.#cache.recycle(canvas);
    this.#drop();
    this.shown = next;
    for (const canvas of canvasesOf(next)) onLoss(canvas, () => this.resume());
  }

  #drop(): void {
    for (const canvas of canvasesOf(this.shown)) onLoss(canvas, undefined);
    this.shown = undefined;
    this.#shownWasDrawn = false;
    this.previews?.pyramid.invalidate();
  }

  /** The one place that starts work unasked. */
  #step(): void {
    const element = sourceOf(this.#image);
    if (!element || !this.#source) return;
    const key = this.#wantedKey();
    const { pending } = this.#scheduler;
    const isInHand = pending ? !this.previews || pending.key === key : key === this.#failedKey;
    if (!isInHand && (pending || this.#isBehind())) this.#startInBackground(false);
    else if (!pending)
      this.previews?.warmUp(this.#source.current(element), this.#cache, () => this.#pool());
  }

  #pool(): Dispatcher {
    const last = this.#dispatcher;
    return last && !last.signal.aborted ? last : dispatcherOf(getDefaultPool());
  }

  #renderNow(asked: boolean): void {
    try {
      const wanted = this.#takeWanted(asked);
      if (!wanted) return;
      const layer = wanted.stages.length > 0 ? renderNow(wanted) : undefined;
      this.#show({ kind: 'final', of: wanted, layer });
    } catch (error) {
      this.#failedKey = this.#wantedKey();
      this.#show(this.shown);
      throw error;
    }
    this.#scheduler.finish();
  }

  /** A failure is logged, unless a call has come meanwhile, which gets it. */
  #startInBackground(asked: boolean): void {
    const calls = this.#calls;
    this.#start(asked).catch((error: unknown) => calls === this.#calls && report(error));
  }

  async #start(asked: boolean, caller: CallOptions = {}): Promise<void> {
    if (!hasBrowserCanvas()) {
      this.#renderNow(asked);
      this.#repaint();
      return caller.onProgress?.(1);
    }
    this.#failedKey = undefined;
    let wanted;
    try {
      wanted = this.#takeWanted(asked);
      if (!wanted) return;
      const { pending } = this.#scheduler;
      // A call that continues a drag is about the settings, so its preview need not read a canvas again.
      if (pending && this.#source?.version === undefined && isDrag(pending, wanted))
        wanted.source.previewsFrom = pending.source.previewsFrom;
    } catch (error) {
      this.#failedKey = this.#wantedKey();
      throw error;
    } finally {
      this.#show(this.shown);
    }
    return this.#scheduler.submit(wanted, caller);
  }

  async #serve(wanted: Wanted, turn: Turn): Promise<void> {
    const job: Job = { ...turn, dispatcher: this.#pool(), cache: this.#cache };
    try {
      await this.#cache.use(wanted.source, () => this.#render(wanted, job, turn));
    } catch (error) {
      // Work that was only cut short is taken up again when the image is next drawn.
      if (!turn.signal.aborted && !job.dispatcher.signal.aborted) this.#failedKey = wanted.key;
      throw error;
    }
  }

  async #render(wanted: Wanted, job: Job, turn: Turn): Promise<void> {
    const { source, stages } = wanted;
    let layer;
    if (stages.length > 0) {
      if (!source.ready) {
        await whenLoaded(source.element, turn.signal);
        this.#scheduler.restart(this.#takeWanted(true) ?? wanted);
        turn.signal.throwIfAborted();
      }
      checkSize("the image's source", source.size);
      const isShown = this.shown?.kind === 'final' && this.shown.of.key === wanted.key;
      const preview = !isShown && (await this.previews?.render(wanted, job));
      turn.signal.throwIfAborted();
      if (preview) {
        this.#show({ kind: 'preview', of: wanted, preview });
        this.#image.canvas?.requestRenderAll();
        await turn.rest();
      }
      layer = await renderInPool(wanted, job);
    }
    turn.signal.throwIfAborted();
    this.#show({ kind: 'final', of: wanted, layer });
    this.#repaint();
  }

  #repaint(): void {
    const { canvas } = this.#image;
    if (canvas && !canvas.disposed) canvas.renderAll();
  }
}

const isDrag = (before: Wanted, after: Wanted): boolean =>
  'getContext' in after.source.element &&
  before.source.origin === after.source.origin &&
  keyOfStages(before.stages) !== keyOfStages(after.stages);
