import { derivedValues } from '../../src/memo.js';
import { pixelCount } from '../../src/rect.js';
import { isNeutral } from '../../src/settings.js';
import type { Job } from './full.js';
import { sourceLayout, type Layer } from './layout.js';
import { renderLayerNow, type CellReader } from './preview-layer.js';
import {
  coarseFactorOf,
  firstOnCells,
  isPrecise,
  planSteps,
  SCREENFUL,
  type PlannedStep,
  type Resolution,
} from './preview-plan.js';
import { renderAt, type Preview } from './preview.js';
import { ReducedSource } from './reduced-source.js';
import type { RenderRequest } from './request.js';

const plannedSteps = derivedValues<PlannedStep[] | undefined>();

/** Runs an image's whole chain on its reduced source, and keeps what that has read. */
export class ReducedChain {
  #source?: ReducedSource;
  #exported?: { key: string; layer: Layer };
  readonly #isFinal: () => boolean;

  /** `isFinal` says whether the pictures will stay, as a lazy image's do. */
  constructor(isFinal: () => boolean) {
    this.#isFinal = isFinal;
  }

  /**
   * Plans a request's steps. Returns undefined if there is none, or if one needs the full picture.
   */
  stepsOf(request: RenderRequest): PlannedStep[] | undefined {
    const { stages, source, key } = request;
    if (stages.length === 0 || !source.ready || pixelCount(source.size) === 0) return undefined;
    return plannedSteps(this, [key], () =>
      firstOnCells(stages) > 0
        ? undefined
        : planSteps(request, 0, source.size, sourceLayout(source.size)),
    );
  }

  /** Whether the cells for a resolution come much sooner than the full picture would. */
  async isQuick(
    request: RenderRequest,
    steps: PlannedStep[],
    { factor, region }: Resolution,
  ): Promise<boolean> {
    const source = this.#sourceFor(request, steps);
    const factors = region ? [factor, coarseFactorOf(request.source.size)] : [factor];
    if (factor === 1 && !request.source.isCopy) return false;
    return (await Promise.all(factors.map((each) => source.readQuickly(each)))).every(Boolean);
  }

  /** Makes a preview in the workers. */
  render(
    request: RenderRequest,
    steps: PlannedStep[],
    resolution: Resolution,
    job: Job,
  ): Promise<Preview> {
    const source = this.#sourceFor(request, steps);
    job.cache.adopt(job.dispatcher, request.source);
    // A frame that is not known to stay would have to be read twice, for a single picture.
    const isPassing = request.source.isCopy && request.source.version === undefined;
    const reader: CellReader = {
      input: source,
      read: (reduction, part) => source.read(reduction, part),
    };
    return renderAt(
      isPassing ? { ...resolution, sharpFactor: undefined } : resolution,
      steps,
      reader,
      job,
    );
  }

  /** Makes a layer synchronously, for an export. The factor is 2 or more. */
  renderNow(request: RenderRequest, steps: PlannedStep[], { factor, region }: Resolution): Layer {
    const key = JSON.stringify([factor, region]) + request.key;
    if (this.#exported?.key === key) return this.#exported.layer;
    const { output } = steps[steps.length - 1].plan;
    const layer = renderLayerNow(this.#sourceFor(request, steps), steps, factor, region ?? output);
    // A minimap asks for the same again after each change to the scene.
    this.#exported = pixelCount(layer.canvas) <= SCREENFUL ? { key, layer } : undefined;
    return layer;
  }

  async prepareExports(): Promise<void> {
    await this.#source?.prepareExports();
  }

  /** Frees the cells that are finer than `factor`. */
  trim(factor: number): void {
    this.#source?.trim(factor);
  }

  release(): void {
    this.#source?.release();
    this.#source = undefined;
    this.#exported = undefined;
  }

  #sourceFor({ source }: RenderRequest, steps: PlannedStep[]): ReducedSource {
    const linearLight = !!steps.find(({ settings }) => !isNeutral(settings))?.settings.linearLight;
    // Which way is quickest depends on the browser's cache, and a precise picture must not.
    const style = { linearLight, isExact: linearLight || (this.#isFinal() && isPrecise(steps)) };
    if (this.#source?.isFor(source, style)) return this.#source;
    this.release();
    return (this.#source = new ReducedSource(source, style));
  }
}
