import { checkColorSpace } from '../../src/check.js';
import { pixelCount, sameSize, type Size } from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import { ignore } from '../../workers/shared/async.js';
import { supportedColorSpace } from '../../workers/shared/canvas.js';
import { isImg } from '../chain/element.js';
import type { Job } from '../chain/full.js';
import { overhang, type Layer, type Layout } from '../chain/layout.js';
import { SMALL, type View } from '../chain/preview-plan.js';
import { quickResolutionFor, renderPreview, type Preview } from '../chain/preview.js';
import { ReducedChain } from '../chain/reduced-chain.js';
import { QUICK_TO_DECODE, type Snapshot } from '../chain/source.js';
import { keyOfStages, keyOrError, lastBlurIndex, stagesOf, type Stage } from '../chain/stages.js';
import type { RenderRequest } from '../chain/request.js';
import { NO_REACH } from '../fabric/bounds.js';
import { hasBrowserCanvas } from '../fabric/canvases.js';
import { frameCounters } from '../fabric/hooks.js';
import { cropOf, sourceOf } from '../fabric/image-fields.js';
import { repaint } from '../fabric/repaint.js';
import type { Purpose } from '../fabric/tree.js';
import { blursIn, hasBlur, type Filter } from '../filter/gaussian-blur.js';
import { NOTHING, type Shown } from './display.js';
import { Pyramid } from './pyramid.js';
import type { Attempt } from './scheduler.js';
import { report, Session, type ApplyOptions } from './session.js';
import { viewOnScreen } from './view.js';
import { warmUp } from './warm-up.js';

/** The session of a `BlurImage`, which follows its settings unasked, by way of previews. */
export class LiveSession extends Session {
  readonly pyramid = new Pyramid();
  protected readonly reduced = new ReducedChain();
  /** What `applyFilters` was given in place of the image's filters, until those change. */
  #substitute?: { list: Filter[]; forKey: string };
  #lastFrame?: { counter?: { count: number }; count: number };
  #view?: View;
  #viewIsFresh = false;
  #warmedRevision?: number;

  get key(): string {
    return this.requestKey();
  }

  get finalLayer(): Layer | undefined {
    const { shown } = this.display;
    return shown?.kind === 'final' ? shown.layer : undefined;
  }

  get layout(): Layout | undefined {
    const { shown } = this.display;
    return shown?.kind === 'preview' ? shown.preview : this.finalLayer;
  }

  get reach(): Size {
    return this.layout?.expanded ? overhang(this.layout.box, cropOf(this.image)) : NO_REACH;
  }

  override apply(options: ApplyOptions): Promise<void> {
    this.#substitute = undefined;
    return super.apply(options);
  }

  /** Blocks until the image holds the full result of `list`. */
  applyNow(list: Filter[]): void {
    if (!this.source) return;
    this.calls++;
    this.source.outdate();
    const forKey = this.#filtersKey();
    const isOwn = list === this.image.filters || keyOfStages(stagesOf(list, this)) === forKey;
    this.#substitute = isOwn ? undefined : { list: [...list], forKey };
    this.renderAsked();
  }

  override settle(): Promise<void> | undefined {
    this.dropSharpSubstitute();
    return super.settle();
  }

  finish(): void {
    this.finishInFull();
  }

  /** Blocks until the image holds its full result. */
  finishInFull(): void {
    this.dropSharpSubstitute();
    if (!this.lacksFullResult()) return;
    this.renderNow(false);
    // The repaint waits, because during an object's own export `image.canvas` is a temporary one.
    queueMicrotask(() => this.image.canvas?.requestRenderAll());
  }

  /**
   * Finishes the full result during a render. It logs an error, since throwing would leave Fabric's
   * canvas broken, and then returns false: nothing may be drawn.
   */
  finishInRender(): boolean {
    try {
      this.finishInFull();
      return true;
    } catch (error) {
      report(error);
      // No cache may supply the old picture now, or keep the gap afterwards.
      this.bypassCaches();
      return false;
    }
  }

  prepare(purpose: Purpose, isCulled: boolean): void {
    if (purpose === 'export') return void this.finishInRender();
    const { canvas } = this.image;
    this.show();
    // Without a canvas to repaint later, now is the only chance.
    if (!canvas && this.display.shown === NOTHING) this.finishInRender();
    this.resume();
    if (purpose !== 'screen' || isCulled) return;
    const counter = canvas && frameCounters.get(canvas);
    this.#lastFrame = { counter, count: counter?.count ?? 0 };
    this.display.wasDrawn = true;
  }

  /** Of several views in one frame, such as a minimap's, the largest decides the previews. */
  recordView(view: View): void {
    if (!this.#viewIsFresh) queueMicrotask(() => (this.#viewIsFresh = false));
    if (!this.#viewIsFresh || view.scale > (this.#view?.scale ?? 0)) this.#view = view;
    this.#viewIsFresh = true;
  }

  override replaceSource(setElement: () => void): void {
    const hasWork = this.stages().length > 0;
    const { shown = NOTHING } = this.display;
    this.reduced.release();
    super.replaceSource(setElement);
    this.show(shown);
    if (hasWork && hasBrowserCanvas()) this.startInBackground(true);
    else this.renderNow(true);
  }

  override dispose(): void {
    this.#substitute = undefined;
    super.dispose();
    this.reduced.release();
    this.pyramid.clear();
  }

  /**
   * While a blur is set, a picture of other settings may be too sharp. Only an image that is on
   * screen may show one: the picture that it has shown so far, or a blurred one that a drag has
   * overtaken.
   */
  protected mayShow(picture: Shown | undefined): boolean {
    if (!picture?.of || picture.of.key === this.requestKey()) return !!picture;
    const { source, stages } = picture.of;
    const now = this.#snapshot();
    // The source is drawn from its element, which may hold another picture by now.
    const fits = stages.length > 0 ? sameSize(source.size, now.size) : source.origin === now.origin;
    if (!hasBlur(this.#filters())) return fits || stages.length === 0;
    const wasDrawn = picture === this.display.shown && this.display.wasDrawn;
    return fits && this.#isOnScreen() && (wasDrawn || lastBlurIndex(stages) >= 0);
  }

  protected override get colorSpace(): ColorSpace {
    return supportedColorSpace((this.image as { colorSpace?: ColorSpace }).colorSpace);
  }

  protected override stages(): Stage[] {
    checkColorSpace((this.image as { colorSpace?: unknown }).colorSpace);
    return stagesOf(this.#filters(), this);
  }

  /** Has the caches of the image and its groups redrawn for this render, and again after it. */
  protected bypassCaches(): void {
    this.image.set('dirty', true);
    queueMicrotask(() => this.image.set('dirty', true));
  }

  protected renderAsked(): void {
    this.renderNow(true);
  }

  protected override isBehind(): boolean {
    return this.lacksFullResult();
  }

  protected lacksFullResult(): boolean {
    const { shown } = this.display;
    if (shown?.kind !== 'final') return !!this.source;
    const isPartial = !!shown.layer && !shown.of.source.ready;
    return super.isBehind() || isPartial || shown.of.key !== this.requestKey();
  }

  protected step(): void {
    const { pending } = this.scheduler;
    if (pending ? pending.key !== this.requestKey() : this.isBehind() && !this.hasFailed)
      this.startInBackground(false);
    else if (!pending) this.whileIdle();
  }

  protected override async render(request: RenderRequest, job: Job & Attempt): Promise<void> {
    const isFirst = this.display.shown === NOTHING;
    const preview = await this.#preview(request, job);
    if (preview) this.showPreview(request, preview, job);
    // An image that showed nothing is not being dragged.
    if (preview && isFirst) job.giveWay();
    else if (preview) await job.rest();
    await super.render(request, job);
    this.reduced.release();
  }

  protected showPreview(request: RenderRequest, preview: Preview, { signal }: Job): void {
    signal.throwIfAborted();
    const isFirst = this.display.shown === NOTHING;
    this.show({ kind: 'preview', of: request, preview });
    if (isFirst) repaint(this.image.canvas).catch(report);
    else this.image.canvas?.requestRenderAll();
  }

  async #preview(request: RenderRequest, job: Job): Promise<Preview | undefined> {
    const { shown } = this.display;
    if (shown?.kind === 'final' && shown.of.key === request.key) return undefined;
    const early = await this.#previewBeforeDecoding(request, job);
    // Once the full picture has to be read, an image that shows nothing has its result hardly
    // later.
    if (early || shown === NOTHING) return early;
    const view = this.#currentView();
    return view && renderPreview(request, view, job);
  }

  /** Previews from a reduced decode of the file, while the workers do not have the source yet. */
  async #previewBeforeDecoding(request: RenderRequest, job: Job): Promise<Preview | undefined> {
    const { source } = request;
    if (this.cache.hasSource(source) || pixelCount(source.size) <= QUICK_TO_DECODE)
      return undefined;
    const steps = this.reduced.stepsOf(request);
    const view = steps && viewOnScreen(this.image, steps.at(-1)?.layout);
    const isFirst = this.display.shown === NOTHING;
    const resolution = steps && view && quickResolutionFor(steps, view, isFirst);
    if (!resolution || !(await this.reduced.isQuick(request, steps, resolution))) return undefined;
    job.signal.throwIfAborted();
    // The full size is decoded in the background, while the preview is made.
    job.cache.adopt(job.dispatcher, source);
    (await job.cache.get(job.dispatcher, request, 0)).picture.tiles.open();
    return this.reduced.render(request, steps, resolution, job);
  }

  /** Warms up for a blur of radius 0, which is waiting for a slider. */
  protected whileIdle(): void {
    const { image, cache } = this;
    const source = this.#snapshot();
    const waits = blursIn(image.filters).length > 0 && !hasBlur(image.filters);
    if (!waits || source.revision === this.#warmedRevision || !isImg(source.element)) return;
    if (!source.ready || pixelCount(source.size) <= SMALL) return;
    this.#warmedRevision = source.revision;
    const job = { dispatcher: this.pool, cache, signal: this.pool.signal };
    // Whatever fails here fails again, and is reported, when it is asked for.
    cache.use(source, () => warmUp(image, source, this.#currentView(), job)).catch(ignore);
  }

  /** The source's last snapshot. Call it only while the image has a source. */
  #snapshot(): Snapshot {
    return this.source!.current(sourceOf(this.image)!, this.colorSpace);
  }

  #currentView(): View | undefined {
    const { x, y } = this.image.getTotalObjectScaling();
    return this.image.canvas && (this.#view ?? { scale: Math.max(x, y) });
  }

  /** Whether the image was drawn in the last frame of its canvas. */
  #isOnScreen(): boolean {
    const { canvas } = this.image;
    const last = this.#lastFrame;
    const counter = canvas && frameCounters.get(canvas);
    return !!last && last.counter === counter && (counter?.count ?? 0) - last.count <= 1;
  }

  #filtersKey(): string {
    return keyOrError(() => keyOfStages(stagesOf(this.image.filters, this)));
  }

  #filters(): Filter[] {
    if (this.#substitute && this.#substitute.forKey !== this.#filtersKey())
      this.#substitute = undefined;
    return this.#substitute?.list ?? this.image.filters;
  }

  /** A list that was applied in place of a blur is for the screen alone. */
  protected dropSharpSubstitute(): void {
    if (hasBlur(this.image.filters)) this.#substitute = undefined;
  }
}
