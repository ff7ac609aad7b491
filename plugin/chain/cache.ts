import type { ColorSpace, Pixels } from '../../src/types.js';
import type { Dispatcher } from '../../workers/page/dispatcher.js';
import { drawnSource } from '../../workers/page/sources.js';
import { TiledPicture } from '../../workers/page/tiled-picture.js';
import { backgroundTimeout, ignore } from '../../workers/shared/async.js';
import { runStage } from './other-filters.js';
import type { SourceFrame } from './source.js';
import { expands, keyOfStages } from './stages.js';
import type { RenderRequest } from './request.js';
import { SpareCanvases } from './spare-canvases.js';
import { runStep, stepsOf, type TiledInput } from './steps.js';
import { planStage, sourceLayout, type Layer, type Layout } from './layout.js';

const SOURCE_IDLE_MS = 60_000;
/** How long spare canvases are kept. They save time only while the user's input goes on. */
export const SPARE_MS = 10_000;

/** The document that loaded this module. Node has none. */
const ownDocument: Document | undefined = globalThis.document;

const abandoned = new FinalizationRegistry<Cache>((cache) => {
  // Chromium runs a page's finalizers even after a navigation, with the next page's `window`.
  // Clearing a timer would then cancel the one that has the same id on that page.
  const hasNavigated = ownDocument?.defaultView === null;
  if (!hasNavigated) cache.release();
});

/** What enters a step of the chain. */
export interface Input {
  picture: TiledInput;
  layout: Layout;
  /** False if the tiles are an earlier input's, under overlays. */
  ownsTiles: boolean;
}

interface Held {
  key: string;
  input: Promise<Input>;
  /** Set once the input has arrived, if it owns its tiles and so can be reduced. */
  tiles?: TiledPicture;
  life: AbortController;
}

function keyBefore({ stages, crop }: RenderRequest, index: number): string {
  const steps = stepsOf(stages).slice(0, index);
  const before = steps.flatMap(({ blur, after }) => (after ? [blur, after] : [blur]));
  return keyOfStages(before) + (expands(before) ? JSON.stringify(crop) : '');
}

/**
 * What an image's jobs keep between calls: the input of each step, in the workers, and spare
 * canvases. It does not refer to its owner, and frees everything when that is collected or idle.
 */
export class Cache {
  readonly canvases = new SpareCanvases();
  /** The sharp part of the last preview, and what it was read from. */
  sharp?: { input: object; key: string; layer: Layer };
  readonly #held = new Map<number, Held>();
  #origin?: { dispatcher: Dispatcher; source: SourceFrame; releaseSource: () => void };
  #timers: ReturnType<typeof setTimeout>[] = [];
  #users = 0;

  constructor(owner: object) {
    abandoned.register(owner, this);
  }

  /** The space of the inputs, and so of what is made from them. */
  get colorSpace(): ColorSpace {
    return this.#origin?.source.colorSpace ?? 'srgb';
  }

  /** Whether all of the source has been sent to the workers. */
  hasSource(source: SourceFrame): boolean {
    return this.#origin?.source === source && !!this.#held.get(0)?.tiles?.isPlaced;
  }

  /** Keeps the snapshot, and what is cached, while `work` runs. */
  async use<T>(source: SourceFrame, work: () => Promise<T>): Promise<T> {
    const releaseSource = source.hold();
    this.#timers.splice(0).forEach(clearTimeout);
    this.#users++;
    try {
      return await work();
    } finally {
      releaseSource();
      if (--this.#users === 0 && this.#origin) this.#startTimers();
    }
  }

  /** Keeps a canvas that is not on show, if anything is kept at all. */
  recycle(canvas: HTMLCanvasElement): void {
    if (this.#origin) this.canvases.give(canvas);
  }

  /** Drops the inputs, unless they are of this source. */
  adopt(dispatcher: Dispatcher, source: SourceFrame): void {
    const old = this.#origin;
    if (old?.dispatcher === dispatcher && old.source === source) return;
    this.#dropInputs();
    this.#origin = { dispatcher, source, releaseSource: source.hold() };
  }

  /** The last step, from `first` on, whose input is there to make a preview from. */
  lastPreviewable(request: RenderRequest, first: number): number {
    this.#dropOutdated(request);
    return Math.max(first, ...[...this.#held].map(([index, held]) => (held.tiles ? index : 0)));
  }

  /** The input of step `index`. It outlives the job that asked for it, so no signal stops it. */
  get(dispatcher: Dispatcher, request: RenderRequest, index: number): Promise<Input> {
    this.#dropOutdated(request);
    const known = this.#held.get(index);
    if (known) return known.input;
    const life = new AbortController();
    const input = this.#create(dispatcher, request, index, life.signal);
    const held: Held = { key: keyBefore(request, index), life, input };
    this.#held.set(index, held);
    input.then(
      ({ picture, ownsTiles }) => (held.tiles = ownsTiles ? picture.tiles : undefined),
      () => this.#held.get(index) === held && this.#held.delete(index),
    );
    return input;
  }

  release(): void {
    this.#timers.splice(0).forEach(clearTimeout);
    this.#dropInputs();
    this.canvases.clear();
  }

  // The timers start in a method of their own, so that their closures cannot hold the image.
  #startTimers(): void {
    this.#timers = [
      backgroundTimeout(() => {
        this.canvases.trim();
        this.sharp = undefined;
      }, SPARE_MS),
      backgroundTimeout(() => this.release(), SOURCE_IDLE_MS),
    ];
  }

  #dropInputs(): void {
    for (const index of this.#held.keys()) this.#drop(index);
    this.#origin?.releaseSource();
    this.#origin = this.sharp = undefined;
  }

  #dropOutdated(request: RenderRequest): void {
    const count = stepsOf(request.stages).length;
    for (const [index, { key }] of this.#held) {
      // With no step at all, the source still stays for the next move of the slider.
      if (index > 0 && (index >= count || key !== keyBefore(request, index))) this.#drop(index);
    }
  }

  async #create(
    dispatcher: Dispatcher,
    request: RenderRequest,
    index: number,
    signal: AbortSignal,
  ): Promise<Input> {
    const snapshot = request.source;
    const { size } = snapshot;
    if (index === 0) {
      // With two workers, no core is left over to make up for the copy that a bitmap takes.
      const source = drawnSource(
        size,
        () => snapshot.open(),
        snapshot.colorSpace,
        dispatcher.size <= 2,
      );
      const tiles = new TiledPicture(dispatcher, source);
      return {
        picture: { tiles, overlays: [] },
        layout: sourceLayout(size),
        ownsTiles: true,
      };
    }
    const before = await this.get(dispatcher, request, index - 1);
    const { blur, after } = stepsOf(request.stages)[index - 1];
    const { plan, layout } = planStage(blur, before.picture.tiles, before.layout, request.crop);
    const filter = after && ((pixels: Pixels) => runStage(after, pixels, size, signal));
    const picture = await runStep(before.picture, plan, signal, filter);
    return { picture, layout, ownsTiles: picture.tiles !== before.picture.tiles };
  }

  #drop(index: number): void {
    const held = this.#held.get(index);
    this.#held.delete(index);
    held?.life.abort();
    held?.input.then(({ picture, ownsTiles }) => {
      if (ownsTiles) picture.tiles.release();
    }, ignore);
  }
}
