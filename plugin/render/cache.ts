import { checkSettings } from '../../src/settings.js';
import { planBlur } from '../../src/tiles/plan.js';
import type { Pixels } from '../../src/types.js';
import type { Dispatcher } from '../../workers/page/dispatcher.js';
import { runToPixels } from '../../workers/page/job.js';
import { drawnSource, pixelSource, type TileSource } from '../../workers/page/sources.js';
import { TiledPicture } from '../../workers/page/tiled-picture.js';
import { backgroundTimeout, ignore } from '../../workers/shared/async.js';
import { runStage } from '../fabric/filters.js';
import type { Snapshot } from '../state/source.js';
import { expands, keyOfStages } from '../state/stages.js';
import type { Wanted } from '../state/wanted.js';
import { SpareCanvases } from './canvases.js';
import { planStage, sourceLayout, type Layout } from './layout.js';
import { Reductions } from './reductions.js';

const IDLE_MS = 60_000;
/** A second canvas beside the result pays only while the input goes on. */
const SPARE_MS = 10_000;

const abandoned = new FinalizationRegistry<Cache>((cache) => cache.release());

/** What enters a blur: the source, or the output of the filters before it. */
export interface Input {
  picture: TiledPicture;
  reductions: Reductions;
  layout: Layout;
}

interface Held {
  key: string;
  input: Promise<Input>;
  life: AbortController;
}

const keyBefore = ({ stages, crop }: Wanted, index: number): string => {
  const before = stages.slice(0, index);
  return keyOfStages(before) + (expands(before) ? JSON.stringify(crop) : '');
};

/**
 * What an image's jobs keep between calls: the input of each blur, in the workers, and spare
 * canvases. It does not refer to its owner, and frees everything when that is collected or idle.
 */
export class Cache {
  readonly canvases = new SpareCanvases();
  readonly #held = new Map<number, Held>();
  #origin?: { dispatcher: Dispatcher; source: Snapshot; letGo: () => void };
  #timers: ReturnType<typeof setTimeout>[] = [];
  #users = 0;

  constructor(owner: object) {
    abandoned.register(owner, this);
  }

  /** Keeps the snapshot, and what is cached, while `work` runs. */
  async use<T>(source: Snapshot, work: () => Promise<T>): Promise<T> {
    const letGo = source.hold();
    this.#timers.splice(0).forEach(clearTimeout);
    this.#users++;
    try {
      return await work();
    } finally {
      letGo();
      if (--this.#users === 0 && this.#origin) this.#startTimers();
    }
  }

  /** Keeps a canvas that is not on show, if anything is kept at all. */
  recycle(canvas: HTMLCanvasElement): void {
    if (this.#origin) this.canvases.give(canvas);
  }

  /** Drops the inputs, unless they are of this source, at revision `oldest` or later. */
  adopt(dispatcher: Dispatcher, source: Snapshot, oldest = source.revision): void {
    const old = this.#origin;
    if (old?.dispatcher === dispatcher && old.source.revision >= oldest) return;
    this.#dropInputs();
    this.#origin = { dispatcher, source, letGo: source.hold() };
  }

  /** The input of stage `index`. It outlives the job that asked for it, so no signal stops it. */
  get(dispatcher: Dispatcher, wanted: Wanted, index: number): Promise<Input> {
    const key = keyBefore(wanted, index);
    for (const [at, held] of this.#held) {
      // With no stage at all, the source still stays for the next move of the slider.
      if (at > 0 && (at >= wanted.stages.length || held.key !== keyBefore(wanted, at)))
        this.#drop(at);
    }
    const known = this.#held.get(index);
    if (known) return known.input;
    const life = new AbortController();
    const held = { key, life, input: this.#create(dispatcher, wanted, index, life.signal) };
    this.#held.set(index, held);
    held.input.catch(() => this.#held.get(index) === held && this.#held.delete(index));
    return held.input;
  }

  /** The picture after the first `count` stages, on this thread. */
  async pixelsAfter(
    dispatcher: Dispatcher,
    wanted: Wanted,
    count: number,
    signal: AbortSignal,
  ): Promise<[Pixels, Layout]> {
    const stage = wanted.stages[count - 1];
    if (stage?.kind === 'fabric') {
      const [pixels, layout] = await this.pixelsAfter(dispatcher, wanted, count - 1, signal);
      return [await runStage(stage, pixels, wanted.source.size, signal), layout];
    }
    signal.throwIfAborted();
    const { picture, layout: before } = await this.get(dispatcher, wanted, Math.max(0, count - 1));
    const { plan, layout } = stage
      ? planStage(stage, picture, before, wanted.crop)
      : { plan: planBlur(picture, checkSettings({ radius: 0 })), layout: before };
    return [await runToPixels(picture, plan, { signal }), layout];
  }

  release(): void {
    this.#timers.splice(0).forEach(clearTimeout);
    this.#dropInputs();
    this.canvases.clear();
  }

  // A method of its own, so that the timers' closures cannot hold the image.
  #startTimers(): void {
    this.#timers = [
      backgroundTimeout(() => this.canvases.trim(), SPARE_MS),
      backgroundTimeout(() => this.release(), IDLE_MS),
    ];
  }

  #dropInputs(): void {
    for (const index of this.#held.keys()) this.#drop(index);
    this.#origin?.letGo();
    this.#origin = undefined;
  }

  async #create(
    dispatcher: Dispatcher,
    wanted: Wanted,
    index: number,
    signal: AbortSignal,
  ): Promise<Input> {
    const snapshot = this.#origin?.source ?? wanted.source;
    const { size } = snapshot;
    const input = (source: TileSource, layout: Layout): Input => {
      const picture = new TiledPicture(dispatcher, source);
      return { picture, layout, reductions: new Reductions(picture) };
    };
    if (index === 0)
      return input(
        drawnSource(size, () => snapshot.open()),
        sourceLayout(size),
      );
    const [pixels, layout] = await this.pixelsAfter(dispatcher, wanted, index, signal);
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
