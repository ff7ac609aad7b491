import { checkColorSpace } from '../../src/check.js';
import { pixelCount, sameSize, type Size } from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import { ignore } from '../../workers/shared/async.js';
import { usable } from '../../workers/shared/canvas.js';
import { isImg } from '../chain/element.js';
import type { Job } from '../chain/full.js';
import { overhang, type Layer, type Layout } from '../chain/layout.js';
import { renderPreview, SMALL, type View } from '../chain/preview.js';
import type { Snapshot } from '../chain/source.js';
import { keyOfStages, keyOrError, lastBlurIndex, stagesOf, type Stage } from '../chain/stages.js';
import type { Wanted } from '../chain/wanted.js';
import { NO_REACH } from '../fabric/bounds.js';
import { hasBrowserCanvas } from '../fabric/canvases.js';
import { frameCounters } from '../fabric/hooks.js';
import { cropOf, sourceOf } from '../fabric/image-fields.js';
import type { Purpose } from '../fabric/tree.js';
import { blursIn, hasBlur, type Filter } from '../filter/gaussian-blur.js';
import { NOTHING, type Shown } from './display.js';
import type { Turn } from './scheduler.js';
import { report, Session, type ApplyOptions } from './session.js';
import { warmUp } from './warm-up.js';

/** The session of a `BlurImage`, which follows its settings unasked, by way of previews. */
export class LiveSession extends Session {
  /** What `applyFilters` was given in place of the image's filters, until those change. */
  #substitute?: { list: Filter[]; forKey: string };
  #lastFrame?: { counter?: { count: number }; count: number };
  #view?: View;
  #viewIsFresh = false;
  #warmedRevision?: number;

  get key(): string {
    return this.wantedKey();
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
    this.renderNow(true);
  }

  override settle(): Promise<void> | undefined {
    this.#dropSharpSubstitute();
    return super.settle();
  }

  finish(): void {
    this.#dropSharpSubstitute();
    if (!this.isBehind()) return;
    this.renderNow(false);
    // Later, because during an object's own export `image.canvas` is a temporary one.
    queueMicrotask(() => this.image.canvas?.requestRenderAll());
  }

  /** An error in mid-render would leave Fabric's canvas broken. Returns false if nothing may be drawn. */
  finishInRender(): boolean {
    try {
      this.finish();
      return true;
    } catch (error) {
      report(error);
      // No cache may supply the old picture now, or keep the gap afterwards.
      this.image.set('dirty', true);
      queueMicrotask(() => this.image.set('dirty', true));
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
    const [hasWork, { shown = NOTHING }] = [this.stages().length > 0, this.display];
    super.replaceSource(setElement);
    this.show(shown);
    if (hasWork && hasBrowserCanvas()) this.startInBackground(true);
    else this.renderNow(true);
  }

  override dispose(): void {
    this.#substitute = undefined;
    super.dispose();
  }

  /**
   * While a blur is set, a picture of other settings may be too sharp. Only an image that is on screen
   * may show one: the picture that it has shown so far, or a blurred one that a drag has overtaken.
   */
  protected mayShow(picture: Shown | undefined): boolean {
    if (!picture?.of || picture.of.key === this.wantedKey()) return !!picture;
    const [{ source, stages }, now] = [picture.of, this.#snapshot()];
    // The source is drawn from its element, which may hold another picture by now.
    const fits = stages.length > 0 ? sameSize(source.size, now.size) : source.origin === now.origin;
    if (!hasBlur(this.#filters())) return fits || stages.length === 0;
    const wasDrawn = picture === this.display.shown && this.display.wasDrawn;
    return fits && this.#isOnScreen() && (wasDrawn || lastBlurIndex(stages) >= 0);
  }

  protected override get colorSpace(): ColorSpace {
    return usable((this.image as { colorSpace?: ColorSpace }).colorSpace);
  }

  protected override stages(): Stage[] {
    checkColorSpace((this.image as { colorSpace?: unknown }).colorSpace);
    return stagesOf(this.#filters(), this);
  }

  protected override isBehind(): boolean {
    const { shown } = this.display;
    if (shown?.kind !== 'final') return !!this.source;
    const isPartial = !!shown.layer && !shown.of.source.ready;
    return super.isBehind() || isPartial || shown.of.key !== this.wantedKey();
  }

  protected step(): void {
    const { pending } = this.scheduler;
    if (pending ? pending.key !== this.wantedKey() : this.isBehind() && !this.hasFailed)
      this.startInBackground(false);
    else if (!pending) this.#warmUp();
  }

  protected override async preview(wanted: Wanted, job: Job, turn: Turn): Promise<void> {
    const [{ shown }, view] = [this.display, this.#currentView()];
    // An image that shows nothing is not being dragged, and its full result takes hardly longer.
    const helps = shown !== NOTHING && !(shown?.kind === 'final' && shown.of.key === wanted.key);
    const preview = view && helps && (await renderPreview(wanted, view, job));
    turn.signal.throwIfAborted();
    if (!preview) return;
    this.show({ kind: 'preview', of: wanted, preview });
    this.image.canvas?.requestRenderAll();
    await turn.rest();
  }

  /** A blur of radius 0 is waiting for a slider. */
  #warmUp(): void {
    const [{ image, cache }, source] = [this, this.#snapshot()];
    const waits = blursIn(image.filters).length > 0 && !hasBlur(image.filters);
    if (!waits || source.revision === this.#warmedRevision || !isImg(source.element)) return;
    if (!source.ready || pixelCount(source.size) <= SMALL) return;
    this.#warmedRevision = source.revision;
    const job = { dispatcher: this.pool, cache, signal: this.pool.signal };
    // Whatever fails here fails again, and is reported, when it is asked for.
    cache.use(source, () => warmUp(image, source, this.#currentView(), job)).catch(ignore);
  }

  /** Only while the image has a source. */
  #snapshot(): Snapshot {
    return this.source!.current(sourceOf(this.image)!, this.colorSpace);
  }

  #currentView(): View | undefined {
    const { x, y } = this.image.getTotalObjectScaling();
    return this.image.canvas && (this.#view ?? { scale: Math.max(x, y) });
  }

  /** Whether it was drawn in the last frame of its canvas. */
  #isOnScreen(): boolean {
    const [{ canvas }, last] = [this.image, this.#lastFrame];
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
  #dropSharpSubstitute(): void {
    if (hasBlur(this.image.filters)) this.#substitute = undefined;
  }
}
