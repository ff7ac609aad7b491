import { checkSettings } from '../src/settings.js';
import { planBlur } from '../src/tiles/plan.js';
import type { Pixels } from '../src/types.js';
import { ignore } from '../workers/async.js';
import type { Crew } from '../workers/crew.js';
import { runToPixels } from '../workers/job.js';
import { Resident } from '../workers/resident.js';
import { drawnSource, pixelSource, type TileSource } from '../workers/sources.js';
import { expands } from './chain.js';
import { runStage } from './fabric-filters.js';
import { planStage, sourceLayout, type Layout } from './layout.js';
import { openSource } from './open-source.js';
import { Reductions } from './reductions.js';
import type { Request } from './request.js';

/** What enters a blur: the source, or the output of the filters before it. */
export interface Input {
  picture: Resident;
  reductions: Reductions;
  layout: Layout;
}

interface Held {
  key: string;
  input: Promise<Input>;
  life: AbortController;
}

const keyBefore = ({ stages, crop }: Request, index: number): string => {
  const before = stages.slice(0, index);
  return before.map(({ key }) => key).join() + (expands(before) ? JSON.stringify(crop) : '');
};

/** Keeps the input of each blur of one image in the workers, for as long as it stays the same. */
export class Inputs {
  readonly #held = new Map<number, Held>();
  #origin?: { crew: Crew } & Pick<Request, 'element' | 'size' | 'revision'>;

  get element(): Request['element'] | undefined {
    return this.#origin?.element;
  }

  /** Drops what is held if it is of another source. `anyRevision` lets redrawn content pass. */
  adopt(crew: Crew, { element, size, revision }: Request, anyRevision = false): void {
    const old = this.#origin;
    const same =
      old?.crew === crew &&
      old.element === element &&
      JSON.stringify(old.size) === JSON.stringify(size) &&
      (anyRevision || Object.is(old.revision, revision));
    if (same) return;
    this.release();
    this.#origin = { crew, element, size, revision };
  }

  /** The input of stage `index`. It outlives the job that asked for it, so no signal stops it. */
  get(crew: Crew, request: Request, index: number): Promise<Input> {
    const key = keyBefore(request, index);
    for (const [at, held] of this.#held) {
      // With no stage at all, the source still stays for the next move of the slider.
      if (at > 0 && (at >= request.stages.length || held.key !== keyBefore(request, at)))
        this.#drop(at);
    }
    const known = this.#held.get(index);
    if (known) return known.input;
    const life = new AbortController();
    const held = { key, life, input: this.#create(crew, request, index, life.signal) };
    this.#held.set(index, held);
    held.input.catch(() => this.#held.get(index) === held && this.#held.delete(index));
    return held.input;
  }

  /** The picture after the first `count` stages, on this thread. */
  async pixelsAfter(
    crew: Crew,
    request: Request,
    count: number,
    signal: AbortSignal,
  ): Promise<[Pixels, Layout]> {
    const stage = request.stages[count - 1];
    if (stage?.kind === 'fabric') {
      const [pixels, layout] = await this.pixelsAfter(crew, request, count - 1, signal);
      return [await runStage(stage, pixels, request.size, signal), layout];
    }
    signal.throwIfAborted();
    const { picture, layout: before } = await this.get(crew, request, Math.max(0, count - 1));
    const { plan, layout } = stage
      ? planStage(stage, picture, before, request.crop)
      : { plan: planBlur(picture, checkSettings({ radius: 0 })), layout: before };
    return [await runToPixels(picture, plan, { signal }), layout];
  }

  release(): void {
    for (const index of this.#held.keys()) this.#drop(index);
    this.#origin = undefined;
  }

  async #create(crew: Crew, request: Request, index: number, signal: AbortSignal): Promise<Input> {
    const { element, size } = request;
    const input = (source: TileSource, layout: Layout): Input => {
      const picture = new Resident(crew, source);
      return { picture, layout, reductions: new Reductions(picture) };
    };
    if (index === 0)
      return input(
        drawnSource(size, () => openSource(element, size)),
        sourceLayout(size),
      );
    const [pixels, layout] = await this.pixelsAfter(crew, request, index, signal);
    return input(pixelSource(pixels), layout);
  }

  #drop(index: number): void {
    const held = this.#held.get(index);
    this.#held.delete(index);
    held?.life.abort();
    held?.input.then(({ picture, reductions }) => {
      reductions.release();
      picture.release();
    }, ignore);
  }
}
