import { checkFlag } from '../../src/check.js';
import { grow, intersect } from '../../src/rect.js';
import { renderNow, type Job } from '../chain/full.js';
import type { Layer, Layout } from '../chain/layout.js';
import {
  hiddenFactorOf,
  resolutionFor,
  type PlannedStep,
  type Resolution,
  type View,
} from '../chain/preview-plan.js';
import { covers } from '../chain/preview.js';
import { keepFromReuse } from '../chain/spare-canvases.js';
import type { Stage } from '../chain/stages.js';
import type { RenderRequest } from '../chain/request.js';
import { hasBrowserCanvas } from '../fabric/canvases.js';
import type { Purpose } from '../fabric/tree.js';
import { isDamaged, NOTHING } from './display.js';
import { LiveSession } from './live-session.js';
import type { Attempt } from './scheduler.js';
import { viewOnScreen } from './view.js';

/**
 * A zoomed-in picture reaches this many cells past the screen, so that a short pan needs no new
 * one.
 */
const PAN_MARGIN = 128;

/** What the screen needs of a picture. Without a resolution, that is the full result. */
interface Need {
  view: View;
  steps?: PlannedStep[];
  resolution?: Resolution;
}

/**
 * The session of every `BlurImage`. While the image is `lazy`, its picture is final at the
 * resolution at which it is drawn, and exports get one of their own. Otherwise it leaves all to
 * `LiveSession`.
 */
export class LazySession extends LiveSession {
  get isLazy(): boolean {
    return (this.image as { lazy?: unknown }).lazy === true && hasBrowserCanvas();
  }

  /** A lazy image may show nothing yet, so its layout is planned. */
  override get layout(): Layout | undefined {
    return this.#plannedSteps()?.at(-1)?.layout ?? super.layout;
  }

  /**
   * Whether an export gets a picture from `renderForExport`, and not the one that the image holds.
   */
  get rendersExports(): boolean {
    this.dropSharpSubstitute();
    return !!this.#plannedSteps();
  }

  /**
   * Renders synchronously for an export. `isFull` says that the layer is the full result, which
   * nothing keeps.
   */
  renderForExport(view: View): { layer: Layer; isFull: boolean } {
    const request = this.currentRequest() as RenderRequest;
    const steps = this.reduced.stepsOf(request) as PlannedStep[];
    const resolution = resolutionFor(steps, view);
    if (resolution && resolution.factor > 1)
      return { layer: this.reduced.renderNow(request, steps, resolution), isFull: false };
    const held = this.lacksFullResult() ? undefined : this.finalLayer;
    return { layer: held ?? renderNow(request), isFull: true };
  }

  override finish(): void {
    if (!this.rendersExports) super.finish();
  }

  override finishInFull(): void {
    super.finishInFull();
    if (this.isLazy) this.resume();
  }

  override prepare(purpose: Purpose, isCulled: boolean): void {
    if (purpose === 'export' && this.rendersExports) {
      // No cache may give the export the screen's picture, or the screen the export's.
      this.bypassCaches();
      return;
    }
    // Without a canvas there is no view to work for.
    if (this.isLazy && !this.image.canvas && !this.hasFailed) this.finishInRender();
    super.prepare(purpose, isCulled);
  }

  protected override stages(): Stage[] {
    checkFlag('lazy', (this.image as { lazy?: unknown }).lazy);
    return super.stages();
  }

  protected override renderAsked(): void {
    const request = this.#plannedSteps() && this.takeRequest(true);
    const need = request && this.#needFor(request);
    const factor = need?.resolution?.factor ?? 1;
    if (!request || (need && factor === 1)) return super.renderAsked();
    if (need?.steps) {
      const whole = this.reduced.renderNow(request, need.steps, { factor });
      // The reduced chain keeps this canvas for exports too.
      keepFromReuse(whole.canvas);
      const preview = { ...(this.layout as Layout), whole, factor };
      this.show({ kind: 'preview', of: request, preview });
    } else this.show();
    this.scheduler.finish();
  }

  protected override isBehind(): boolean {
    if (!this.isLazy) return super.isBehind();
    try {
      const request = this.currentRequest();
      if (!request || request.stages.length === 0) return super.isBehind();
      const need = this.#needFor(request);
      return !!need && !this.#isServed(request, need);
    } catch {
      // The job reports invalid settings, also of an image that is off screen.
      return true;
    }
  }

  protected override async render(request: RenderRequest, job: Job & Attempt): Promise<void> {
    if (!this.isLazy || request.stages.length === 0) return super.render(request, job);
    await this.#previewCoarsely(request, job);
    // The view may change while a picture is made.
    for (
      let need = this.#needFor(request);
      need && !this.#isServed(request, need);
      need = this.#needFor(request)
    ) {
      const { steps, resolution } = need;
      if (!steps || !resolution) return super.render(request, job);
      const { output } = steps[steps.length - 1].plan;
      const margin = PAN_MARGIN * resolution.factor;
      const region =
        resolution.region && intersect(grow(resolution.region, margin, margin), output);
      this.showPreview(
        request,
        await this.reduced.render(request, steps, { ...resolution, region }, job),
        job,
      );
      // Newer settings have kept it from being shown, and a newer job follows.
      if (this.display.shown?.of !== request) return;
      this.reduced.trim(resolution.factor);
      this.cache.release();
      await this.reduced.prepareExports();
      job.signal.throwIfAborted();
    }
  }

  /** Off screen, a lazy image keeps no more than a coarse picture. */
  protected override whileIdle(): void {
    if (!this.isLazy) return super.whileIdle();
    const { shown } = this.display;
    if (!this.image.canvas || !shown?.of?.stages.length || viewOnScreen(this.image, this.layout))
      return;
    this.cache.release();
    this.reduced.trim(Infinity);
    if (shown.kind === 'final') this.show(NOTHING);
    else if (shown.preview.detail)
      this.show({ ...shown, preview: { ...shown.preview, detail: undefined, factor: Infinity } });
  }

  /**
   * Shows a quick preview first. A large radius allows cells that are coarser than the final ones.
   */
  async #previewCoarsely(request: RenderRequest, job: Job & Attempt): Promise<void> {
    const before = this.display.shown?.of;
    const { steps, view, resolution } = this.#needFor(request) ?? {};
    if (before?.key === request.key || !steps || !view || !resolution) return;
    const quick = resolutionFor(steps, view, hiddenFactorOf(steps, !before)) as Resolution;
    const { previewsFrom, revision } = request.source;
    if (quick.factor === resolution.factor && previewsFrom === revision) return;
    if (!before && !(await this.reduced.isQuick(request, steps, quick))) return;
    const preview = await this.reduced.render(request, steps, quick, job, previewsFrom);
    this.showPreview(request, { ...preview, factor: Infinity }, job);
    // An image that showed nothing is not being dragged.
    if (before) await job.rest();
  }

  /**
   * The chain's steps on cells. Undefined unless the image is lazy, its settings are valid, and its
   * whole chain can run on cells.
   */
  #plannedSteps(): PlannedStep[] | undefined {
    try {
      const request = this.isLazy ? this.currentRequest() : undefined;
      return request && this.reduced.stepsOf(request);
    } catch {
      return undefined;
    }
  }

  /** What the screen needs of the picture. Undefined while the image is off screen. */
  #needFor(request: RenderRequest): Need | undefined {
    const steps = this.reduced.stepsOf(request);
    const view = viewOnScreen(this.image, steps?.at(-1)?.layout ?? super.layout);
    return view && { view, steps, resolution: steps && resolutionFor(steps, view) };
  }

  #isServed({ key }: RenderRequest, { view, resolution }: Need): boolean {
    const { shown } = this.display;
    if (shown?.of?.key !== key || isDamaged(shown)) return false;
    if (shown.kind !== 'preview') return !resolution && !this.lacksFullResult();
    const { factor, detail } = shown.preview;
    return (
      factor === resolution?.factor && (!detail || covers(detail, shown.preview, view.visible))
    );
  }
}
