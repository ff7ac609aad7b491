import { checkColorSpace, checkInteger, checkObject, mustBe } from '../src/check.js';
import { checkPixels, checkSize, checkTarget, shareMemory } from '../src/pixels.js';
import { checkSettings } from '../src/settings.js';
import { planBlur } from '../src/tiles/plan.js';
import type { BlurOptions, ColorSpace, Pixels } from '../src/types.js';
import { toImageData } from './shared/canvas.js';
import { Dispatcher } from './page/dispatcher.js';
import { runToPixels } from './page/job.js';
import { TiledPicture } from './page/tiled-picture.js';
import { drawnSource, pixelSource, type TileSource } from './page/sources.js';
import type { PoolStatus } from './page/status.js';
import { hiddenField } from './shared/hidden-field.js';
import { supportedColorSpace } from './shared/capabilities.js';

export interface PoolOptions {
  /** The number of workers, 1 to 64. Default: one per core, up to 8. */
  size?: number;
  /** Starts a worker from your own copy of `fabric-gaussian-blur/worker.js`. */
  createWorker?: () => Worker;
}

export interface PoolBlurOptions extends BlurOptions {
  /** Receives the result. May be the source. */
  target?: Pixels;
  /** The space in which an `ImageBitmap` is read. Default `'srgb'`. */
  colorSpace?: ColorSpace;
  signal?: AbortSignal;
  /** Called with a rising number that ends at 1. */
  onProgress?(done: number): void;
}

/** A 12 MP photo has 12 tiles, so more workers would mostly wait. */
const DEFAULT_SIZE_CAP = 8;
const MAX_SIZE = 64;

const defaultSize = (): number =>
  Math.min(DEFAULT_SIZE_CAP, (typeof navigator === 'object' && navigator.hardwareConcurrency) || 2);

const isBitmap = (source: Pixels | ImageBitmap): source is ImageBitmap =>
  Object.prototype.toString.call(source) === '[object ImageBitmap]';

function checkSource(source: Pixels | ImageBitmap, colorSpace: ColorSpace): TileSource {
  if (!isBitmap(source)) {
    checkPixels('source', source);
    return pixelSource(source);
  }
  if (source.width === 0)
    throw new TypeError('source must be an open ImageBitmap, got a closed one');
  checkSize('source', source);
  return drawnSource(
    source,
    () => Promise.resolve({ image: source }),
    supportedColorSpace(colorSpace),
  );
}

/**
 * Wraps pixels in an `ImageData` that names their colour space. Where the browser lacks that space,
 * the name is set directly, since the caller must still learn what the numbers mean.
 */
function withColorSpace(pixels: Pixels, colorSpace: ColorSpace = 'srgb'): ImageData {
  const result = toImageData(pixels, supportedColorSpace(colorSpace));
  return result.colorSpace === colorSpace
    ? result
    : Object.defineProperty(result, 'colorSpace', { value: colorSpace });
}

export function checkJobOptions(options: object): void {
  const { signal, onProgress } = checkObject('options', options);
  if (
    signal !== undefined &&
    typeof (signal as AbortSignal | null)?.throwIfAborted !== 'function'
  ) {
    throw new TypeError(mustBe('signal', 'an AbortSignal', signal));
  }
  checkCallback('onProgress', onProgress);
}

function checkCallback(name: string, value: unknown): void {
  if (value !== undefined && typeof value !== 'function')
    throw new TypeError(mustBe(name, 'a function', value));
}

const dispatchers = hiddenField<Dispatcher>();

/** Gives the plugin a pool's dispatcher. The package does not export this function. */
export function dispatcherOf(pool: BlurPool): Dispatcher {
  const dispatcher = pool && dispatchers.get(pool);
  if (!dispatcher) throw new TypeError(mustBe('pool', 'a BlurPool', pool));
  return dispatcher;
}

/** Blurs in Web Workers, which start on first use and end when idle. */
export class BlurPool {
  constructor({ size = defaultSize(), createWorker }: PoolOptions = {}) {
    checkCallback('createWorker', createWorker);
    dispatchers.set(this, new Dispatcher(checkInteger('size', size, 1, MAX_SIZE), createWorker));
  }

  get status(): PoolStatus {
    return dispatcherOf(this).status;
  }

  /**
   * Gives the same bytes as `blur`. The source is read during the job and never detached;
   * leave it as it is until the promise settles.
   */
  async blur(source: Pixels | ImageBitmap, options: PoolBlurOptions): Promise<ImageData> {
    const tiles = checkSource(source, checkColorSpace(options?.colorSpace));
    const plan = planBlur(tiles, checkSettings(options));
    const { target } = options;
    checkTarget(target, tiles);
    checkJobOptions(options);
    // In place, the source stays whole until the job can no longer fail.
    const inPlace = target && !isBitmap(source) && shareMemory(source, target);
    const picture = new TiledPicture(dispatcherOf(this), tiles, { forOneJob: true });
    try {
      const result = await runToPixels(picture, plan, options, inPlace ? undefined : target);
      if (inPlace) target.data.set(result.data);
      return typeof ImageData === 'function' && target instanceof ImageData
        ? target
        : withColorSpace(target ?? result, tiles.colorSpace);
    } finally {
      picture.release(!isBitmap(source));
    }
  }

  /** Ends the workers. Jobs in progress, and later ones, reject. */
  dispose(): void {
    dispatcherOf(this).dispose();
  }
}

let defaultPool: BlurPool | undefined;

/** The pool that is used where none is given. A disposed one is replaced. */
export function getDefaultPool(): BlurPool {
  if (!defaultPool || dispatcherOf(defaultPool).signal.aborted) defaultPool = new BlurPool();
  return defaultPool;
}

/** Replaces the default pool, say with one that starts a hosted worker file. */
export function setDefaultPool(replacement: BlurPool): void {
  dispatcherOf(replacement);
  defaultPool = replacement;
}
