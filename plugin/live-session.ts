import type { FabricImage } from 'fabric';
import { sameSize } from '../src/rect.js';
import { crewOf, type BlurPool } from '../workers/pool.js';
import { hasBrowserCanvas } from './canvases.js';
import { blursIn, hasBlur, stagesOf, type Filter } from './chain.js';
import { getDefaultPool } from './default-pool.js';
import { sizeOf, sourceOf } from './internals.js';
import type { Layout } from './layout.js';
import { layerFor, renderPreview, type Preview, type View } from './preview.js';
import { Pyramid } from './pyramid.js';
import type { Work } from './render.js';
import { isCanvas, keyOf, type Request } from './request.js';
import type { Caller, Turn } from './scheduler.js';
import { Session, type ApplyOptions, type Order, type Result } from './session.js';
import { warmUp } from './warm-up.js';

const report = (error: unknown): void => console.error('A BlurImage could not be blurred.', error);

/** The work on a `BlurImage`: previews, and keeping up with its settings by itself. */
export class LiveSession extends Session {
  preview?: Preview;
  readonly pyramid = new Pyramid();
  /** True while Fabric's `setElement` runs. */
  changingSource = false;
  #view?: View;
  #last?: Order;
  /** The blur settings last asked for. They are not tried again unasked, whatever came of it. */
  #askedKey?: string;
  /** A redrawn canvas may be behind the pending call, so even its preview must read the source. */
  #mustRead = true;

  /** Of what is on show. */
  get layout(): Layout | undefined {
    return this.preview ?? this.result?.layer;
  }

  get isFinal(): boolean {
    const element = sourceOf(this.image);
    if (!element) return true;
    return (
      !this.scheduler.pending &&
      !this.preview &&
      this.result?.request.key === keyOf(this.image, element)
    );
  }

  override apply(options: ApplyOptions): Promise<void> {
    const key = (this.#askedKey = this.#blurKey());
    return super.apply(options).catch((error: unknown) => {
      // An abort must not leave the image blank or coarse for good: the next render takes it up.
      const unfinished = !this.scheduler.pending && (this.preview ?? !this.result);
      if (options.signal?.aborted && unfinished && this.#askedKey === key)
        this.#askedKey = undefined;
      throw error;
    });
  }

  override applyNow(list?: Filter[]): void {
    this.#askedKey = this.#blurKey();
    super.applyNow(list);
  }

  override settle(): Promise<void> | undefined {
    return super.settle() ?? (this.isFinal ? undefined : this.#refresh());
  }

  /** For an export. */
  finishNow(): void {
    if (this.changingSource || this.isFinal) return;
    this.applyNow();
    // Later, because an object's export borrows it for a canvas of its own.
    queueMicrotask(() => this.image.canvas?.requestRenderAll());
  }

  /** An error in mid-render would leave Fabric's canvas broken. Returns false if nothing may be drawn. */
  finishInRender(): boolean {
    try {
      this.finishNow();
      return true;
    } catch (error) {
      report(error);
      // No cache may supply the old picture now, or keep the gap afterwards.
      this.image.set('dirty', true);
      queueMicrotask(() => this.image.set('dirty', true));
      return false;
    }
  }

  changeSource(setElement: () => void): void {
    const hasWork = stagesOf(this.image.filters).length > 0;
    this.changingSource = true;
    try {
      setElement();
    } finally {
      this.changingSource = false;
    }
    // The last picture stays if it fits and is no sharper than was asked for.
    const { result } = this;
    const element = sourceOf(this.image);
    const fits = element && result?.layer && sameSize(result.request.size, sizeOf(element));
    const stays = fits && result.request.stages.some(({ kind }) => kind === 'blur');
    this.install(stays ? { ...result, request: { ...result.request, key: '' } } : undefined);
    this.workshop.inputs.release();
    this.#view = undefined;
    if (hasWork && hasBrowserCanvas()) this.#refreshUnasked();
    else this.applyNow();
  }

  /** Called before the image, or a group that caches it, is drawn on screen. */
  prepareForScreen(): void {
    const { image, result } = this;
    const blurred = result?.request.stages.some(({ kind }) => kind === 'blur');
    // Blurred before it was ever seen: it must not appear sharp first.
    if (result && !blurred && !this.#view && hasBlur(image.filters)) this.install(undefined);
    if (this.#isBehind()) this.#refreshUnasked();
    // Without a canvas to repaint later, now is the only chance.
    if (!image.canvas && !this.result && !this.preview) this.finishInRender();
    if (!this.result?.layer) warmUp(image, this.workshop, crewOf(this.#pool()));
  }

  /** Called when the image is drawn on screen. */
  seenAs(view: View): void {
    const moved = JSON.stringify(view) !== JSON.stringify(this.#view);
    this.#view = view;
    if (moved && this.preview && this.scheduler.pending && !layerFor(this.preview, view).good)
      this.#refreshUnasked();
  }

  dispose(): void {
    this.scheduler.finish();
    this.workshop.release();
    this.pyramid.clear();
    this.result = this.preview = this.#last = undefined;
  }

  protected override checkRequest(): void {
    // Everything is allowed.
  }

  protected override submit(order: Order, caller: Caller): Promise<void> {
    const { pending } = this.scheduler;
    // Only a call that continues a drag, with other settings, is known to be about the settings.
    if (
      !pending ||
      pending.request.key === order.request.key ||
      !isCanvas(order.request.element) ||
      order.sourceVersion !== undefined
    ) {
      this.#mustRead = true;
    }
    this.#last = order;
    return super.submit(order, caller);
  }

  protected override async foreshadow(request: Request, work: Work, turn: Turn): Promise<void> {
    const { image } = this;
    if (!image.canvas || (!this.preview && this.result?.request.key === request.key)) return;
    this.workshop.inputs.adopt(work.crew, request, !this.#mustRead);
    this.#mustRead = false;
    const { x, y } = image.getTotalObjectScaling();
    const preview = await renderPreview(request, this.#view ?? { scale: Math.max(x, y) }, work);
    turn.signal.throwIfAborted();
    if (!preview) return;
    this.#showPreview(preview);
    image.set('dirty', true);
    image.canvas?.requestRenderAll();
    await turn.rest();
    turn.signal.throwIfAborted();
    // The preview is on show, so the new result can be drawn over the old one.
    super.install(undefined);
  }

  protected override install(result: Result | undefined): void {
    super.install(result);
    this.pyramid.invalidate();
    this.#showPreview(undefined);
  }

  #showPreview(preview: Preview | undefined): void {
    for (const old of [this.preview?.whole, this.preview?.detail])
      if (old) this.workshop.recycle(old.canvas);
    this.preview = preview;
  }

  #blurKey(): string | undefined {
    const element = sourceOf(this.image);
    return element && keyOf(this.image, element, blursIn(this.image.filters));
  }

  #isBehind(): boolean {
    return this.#blurKey() !== this.#askedKey;
  }

  #pool(): BlurPool {
    const last = this.#last?.pool;
    return last && !crewOf(last).signal.aborted ? last : getDefaultPool();
  }

  #refresh(): Promise<void> | undefined {
    return (
      sourceOf(this.image) &&
      this.apply({ pool: this.#pool(), sourceVersion: this.#last?.sourceVersion })
    );
  }

  #refreshUnasked(): void {
    this.#refresh()?.catch(report);
  }
}

const liveSessions = new WeakMap<FabricImage, LiveSession>();

export const existingLiveSession = (object: object): LiveSession | undefined =>
  liveSessions.get(object as FabricImage);

/** Not a field, because Fabric's constructor sets the source before a subclass has any. */
export function liveSessionOf(image: FabricImage): LiveSession {
  const session = liveSessions.get(image) ?? new LiveSession(image);
  liveSessions.set(image, session);
  return session;
}
