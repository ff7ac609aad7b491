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
import type { Wanted } from '../chain/wanted.js';
import { hasBrowserCanvas } from '../fabric/canvases.js';
import type { Purpose } from '../fabric/tree.js';
import { isDamaged, NOTHING } from './display.js';
import { LiveSession } from './live-session.js';
import type { Turn } from './scheduler.js';
import { viewOnScreen } from './view.js';

/** A zoomed-in picture reaches this many cells past the screen, so that a short pan needs no new one. */
const PAN_MARGIN = 128;

/** What the screen needs of a picture. Without a resolution, that is the full result. */
interface Need {
  view: View;
  steps?: PlannedStep[];
  resolution?: Resolution;
}

/**
 * The session of every `BlurImage`. While the image is `lazy`, its picture is final at the resolution
 * at which it is drawn, and exports get one of their own. Otherwise it leaves all to `LiveSession`.
 */
export class LazySession extends LiveSession {
  get isLazy(): boolean {
    return (this.image as { lazy?: unknown }).lazy === true && hasBrowserCanvas();
  }

  /** A lazy image may show nothing yet, so its layout is planned. */
  override get layout(): Layout | undefined {
    return this.#plannedSteps()?.at(-1)?.layout ?? super.layout;
  }

  /** Whether an export gets a picture from `renderForExport`, and not the one that the image holds. */
  get rendersExports(): boolean {
    this.dropSharpSubstitute();
    return !!this.#plannedSteps();
  }

  /** Blocks. `isFull` says that the layer is the full result, which nothing keeps. */
  renderForExport(view: View): { layer: Layer; isFull: boolean } {
    const wanted = this.currentWanted() as Wanted;
    const steps = this.reduced.stepsOf(wanted) as PlannedStep[];
    const resolution = resolutionFor(steps, view);
    if (resolution && resolution.factor > 1)
      return { layer: this.reduced.renderNow(wanted, steps, resolution), isFull: false };
    const held = this.lacksFullResult() ? undefined : this.finalLayer;
    return { layer: held ?? renderNow(wanted), isFull: true };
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
      this.image.set('dirty', true);
      queueMicrotask(() => this.image.set('dirty', true));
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
    const wanted = this.#plannedSteps() && this.takeWanted(true);
    const need = wanted && this.#needFor(wanted);
    const factor = need?.resolution?.factor ?? 1;
    if (!wanted || (need && factor === 1)) return super.renderAsked();
    if (need?.steps) {
      const whole = this.reduced.renderNow(wanted, need.steps, { factor });
      // It is kept for exports too.
      keepFromReuse(whole.canvas);
      const preview = { ...(this.layout as Layout), whole, factor };
      this.show({ kind: 'preview', of: wanted, preview });
    } else this.show();
    this.scheduler.finish();
  }

  protected override isBehind(): boolean {
    if (!this.isLazy) return super.isBehind();
    try {
      const wanted = this.currentWanted();
      if (!wanted || wanted.stages.length === 0) return super.isBehind();
      const need = this.#needFor(wanted);
      return !!need && !this.#isServed(wanted, need);
    } catch {
      // The job reports invalid settings, also of an image that is off screen.
      return true;
    }
  }

  protected override async render(wanted: Wanted, job: Job & Turn): Promise<void> {
    if (!this.isLazy || wanted.stages.length === 0) return super.render(wanted, job);
    await this.#previewCoarsely(wanted, job);
    // The view may change while a picture is made.
    for (
      let need = this.#needFor(wanted);
      need && !this.#isServed(wanted, need);
      need = this.#needFor(wanted)
    ) {
      const { steps, resolution } = need;
      if (!steps || !resolution) return super.render(wanted, job);
      const { output } = steps[steps.length - 1].plan;
      const margin = PAN_MARGIN * resolution.factor;
      const region =
        resolution.region && intersect(grow(resolution.region, margin, margin), output);
      this.showPreview(
        wanted,
        await this.reduced.render(wanted, steps, { ...resolution, region }, job),
        job,
      );
      // Newer settings have kept it from being shown, and a newer job follows.
      if (this.display.shown?.of !== wanted) return;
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

  /** A large radius allows cells that are coarser, and so quicker, than the final ones. */
  async #previewCoarsely(wanted: Wanted, job: Job & Turn): Promise<void> {
    const before = this.display.shown?.of;
    const { steps, view, resolution } = this.#needFor(wanted) ?? {};
    if (before?.key === wanted.key || !steps || !view || !resolution) return;
    const quick = resolutionFor(steps, view, hiddenFactorOf(steps, !before)) as Resolution;
    const { previewsFrom, revision } = wanted.source;
    if (quick.factor === resolution.factor && previewsFrom === revision) return;
    if (!before && !(await this.reduced.isQuick(wanted, steps, quick))) return;
    const preview = await this.reduced.render(wanted, steps, quick, job, previewsFrom);
    this.showPreview(wanted, { ...preview, factor: Infinity }, job);
    // An image that showed nothing is not being dragged.
    if (before) await job.rest();
  }

  /** Nothing unless the image is lazy, its settings are valid, and all its chain can run on cells. */
  #plannedSteps(): PlannedStep[] | undefined {
    try {
      const wanted = this.isLazy ? this.currentWanted() : undefined;
      return wanted && this.reduced.stepsOf(wanted);
    } catch {
      return undefined;
    }
  }

  /** Nothing while the image is off screen. */
  #needFor(wanted: Wanted): Need | undefined {
    const steps = this.reduced.stepsOf(wanted);
    const view = viewOnScreen(this.image, steps?.at(-1)?.layout ?? super.layout);
    return view && { view, steps, resolution: steps && resolutionFor(steps, view) };
  }

  #isServed({ key }: Wanted, { view, resolution }: Need): boolean {
    const { shown } = this.display;
    if (shown?.of?.key !== key || isDamaged(shown)) return false;
    if (shown.kind !== 'preview') return !resolution && !this.lacksFullResult();
    const { factor, detail } = shown.preview;
    return (
      factor === resolution?.factor && (!detail || covers(detail, shown.preview, view.visible))
    );
  }
}
