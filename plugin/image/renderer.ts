import { pixelCount } from '../../src/rect.js';
import { backgroundTimeout } from '../../workers/shared/async.js';
import { Cache, SPARE_MS } from '../chain/cache.js';
import { renderInPool, renderNow, type Job } from '../chain/full.js';
import type { Layer } from '../chain/layout.js';
import {
  previewResolutionFor,
  resolutionFor,
  SMALL,
  type PlannedStep,
  type View,
} from '../chain/preview-plan.js';
import { quickResolutionFor, renderPreview, type Preview } from '../chain/preview.js';
import { ReducedChain } from '../chain/reduced-chain.js';
import type { RenderRequest } from '../chain/request.js';
import { QUICK_TO_DECODE } from '../chain/source.js';
import { keepFromReuse } from '../chain/spare-canvases.js';
import { isLost } from '../fabric/canvases.js';
import type { Need, Shown } from './policy.js';

/** Makes one image's pictures, and keeps what speeds up the next. It decides nothing on showing. */
export class Renderer {
  readonly cache = new Cache(this);
  readonly #reduced: ReducedChain;
  /** A lazy image's full result, which it does not show. */
  #spare?: { key: string; layer: WeakRef<Layer>; timer?: ReturnType<typeof setTimeout> };

  constructor(isLazy: () => boolean) {
    this.#reduced = new ReducedChain(isLazy);
  }

  /** Undefined if the chain is empty, or cannot run on cells. */
  stepsOf(request: RenderRequest): PlannedStep[] | undefined {
    return this.#reduced.stepsOf(request);
  }

  /** A picture that comes much sooner than the final one, if there is such a thing. */
  async preview(
    request: RenderRequest,
    need: Need,
    view: View,
    isFirst: boolean,
    job: Job,
  ): Promise<Preview | undefined> {
    if (need.kind === 'cells') {
      const { steps, resolution } = need;
      const coarse = previewResolutionFor(steps, view, isFirst);
      if (!coarse || coarse.factor === resolution.factor) return undefined;
      if (isFirst && !(await this.#reduced.isQuick(request, steps, coarse))) return undefined;
      job.signal.throwIfAborted();
      return this.#reduced.render(request, steps, coarse, job);
    }
    const early = await this.#previewFromSource(request, view, isFirst, job);
    // Once the full picture has to be read, an image that shows nothing has its result hardly later.
    return early ?? (isFirst ? undefined : renderPreview(request, view, job));
  }

  /** The final picture for a need. */
  async final(request: RenderRequest, need: Need, job: Job): Promise<Shown> {
    if (need.kind !== 'cells') {
      const layer = await renderInPool(request, job);
      job.signal.throwIfAborted();
      this.#reduced.release();
      return { kind: 'final', of: request, layer };
    }
    const { steps, resolution } = need;
    const preview = await this.#reduced.render(request, steps, resolution, job);
    job.signal.throwIfAborted();
    this.#reduced.trim(resolution.factor);
    return { kind: 'preview', of: request, preview: { ...preview, finalAt: resolution } };
  }

  /** Frees the spare canvases of a lazy image, and reads the cells that its small exports take. */
  async settleLazily(): Promise<void> {
    this.cache.release();
    await this.#reduced.prepareExports();
  }

  /** A picture on cells, made on this thread. Undefined if the view needs the source's own pixels. */
  cellsNow(request: RenderRequest, view: View, isPreview = false): Shown | undefined {
    const steps = this.stepsOf(request);
    const resolution =
      steps && (isPreview ? previewResolutionFor(steps, view, true) : resolutionFor(steps, view));
    if (!steps || !resolution || resolution.factor === 1) return undefined;
    const whole = this.#reduced.renderNow(request, steps, resolution);
    // The reduced chain keeps this canvas for the next export.
    keepFromReuse(whole.canvas);
    return { kind: 'preview', of: request, preview: { ...steps[steps.length - 1].layout, whole } };
  }

  /** The full result that `spareNow` has made for a request, if that is still there. */
  spareFor({ key }: RenderRequest): Layer | undefined {
    const layer = this.#spare?.key === key ? this.#spare.layer.deref() : undefined;
    return layer && !isLost(layer.canvas) ? layer : undefined;
  }

  /**
   * A full result that the image does not show, made on this thread. The collector may take it,
   * but with `isHeld` only after a while, because some readers ask again in every frame.
   */
  spareNow(request: RenderRequest, isHeld: boolean): Layer {
    const layer = this.spareFor(request) ?? renderNow(request);
    clearTimeout(this.#spare?.timer);
    const timer = isHeld ? backgroundTimeout(() => layer, SPARE_MS) : undefined;
    this.#spare = { key: request.key, layer: new WeakRef(layer), timer };
    return layer;
  }

  release(): void {
    clearTimeout(this.#spare?.timer);
    this.#spare = undefined;
    this.#reduced.release();
    this.cache.release();
  }

  /** Previews from the source itself, while the workers do not have it. */
  async #previewFromSource(
    request: RenderRequest,
    view: View,
    isFirst: boolean,
    job: Job,
  ): Promise<Preview | undefined> {
    const { source } = request;
    const isSoonThere = !source.isCopy && pixelCount(source.size) <= QUICK_TO_DECODE;
    if (isSoonThere || this.cache.hasSource(source)) return undefined;
    const steps = this.stepsOf(request);
    // Even at full size, one call to a worker takes a video's frame sooner than its tiles would.
    const whole = source.isPlaying && pixelCount(source.size) > SMALL ? { factor: 1 } : undefined;
    const resolution =
      steps && ((source.pixels && whole) ?? quickResolutionFor(steps, view, isFirst) ?? whole);
    if (!resolution || !(await this.#reduced.isQuick(request, steps, resolution))) return undefined;
    job.signal.throwIfAborted();
    if (!source.isCopy) {
      // The full size is decoded in the background, while the preview is made.
      this.cache.adopt(job.dispatcher, source);
      (await this.cache.get(job.dispatcher, request, 0)).picture.tiles.open();
    }
    return this.#reduced.render(request, steps, resolution, job);
  }
}
