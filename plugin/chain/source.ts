import type { ImageSource } from 'fabric';
import { checkSize } from '../../src/pixels.js';
import { pixelCount, sameSize, type Size } from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import type { Drawable } from '../../workers/page/sources.js';
import { ignore } from '../../workers/shared/async.js';
import { browser } from '../../workers/shared/capabilities.js';
import { sizeOf } from '../fabric/image-fields.js';
import { isImg, isLoading, isVideo, serialOf } from './element.js';
import { copyToCanvas, copyToPixels, type FrameCopy } from './frame-copy.js';
import { fileOf } from './source-file.js';
import { keepFromReuse } from './spare-canvases.js';

/** Decoding fewer pixels than this holds the main thread for under 30 ms. */
export const QUICK_TO_DECODE = 2_000_000;

let lastRevision = 0;

/** All that an element tells of which picture it holds. A canvas does not tell when it is redrawn. */
function traitsOf(element: ImageSource, colorSpace: ColorSpace): unknown[] {
  const { width, height } = sizeOf(element);
  return [serialOf(element), (element as HTMLImageElement).currentSrc, width, height, colorSpace];
}

/** A value that stays the same while the element's frame does. NaN equals nothing. */
function momentOf(element: ImageSource, version: unknown): unknown {
  if (version !== undefined || isImg(element)) return version;
  return isVideo(element) && element.paused && element.readyState >= 2 ? element.currentTime : NaN;
}

/** One frame of a source. A canvas or a video is copied, since it moves on. */
export class SourceFrame {
  readonly revision = ++lastRevision;
  readonly element: ImageSource;
  readonly size: Size;
  /** The space in which it is read. */
  readonly colorSpace: ColorSpace;
  /** The caller's `sourceVersion`. */
  readonly version: unknown;
  /** False if the element was loading or seeking. */
  readonly ready: boolean;
  /** True for a video that plays on, so that the next frame is about to come. */
  readonly isPlaying: boolean;
  readonly #traits: unknown[];
  readonly #moment: unknown;
  #copy?: FrameCopy;
  #holds = 0;

  constructor(element: ImageSource, colorSpace: ColorSpace, version: unknown) {
    this.colorSpace = colorSpace;
    // It may be an earlier result, which the user has made the source.
    this.element = keepFromReuse(element);
    this.size = sizeOf(element);
    this.version = version;
    this.ready = !isLoading(element);
    this.isPlaying = isVideo(element) && !element.paused && !element.ended;
    this.#traits = traitsOf(element, colorSpace);
    this.#moment = momentOf(element, version);
  }

  get picture(): CanvasImageSource {
    return this.#copy?.picture ?? this.element;
  }

  /** All its pixels, if they come without drawing. */
  get pixels(): FrameCopy['pixels'] {
    return this.#copy?.pixels;
  }

  get isCopy(): boolean {
    return !!this.#copy;
  }

  /** Whether it is of this element, with the same size and file. */
  isOf(element: ImageSource, colorSpace: ColorSpace): boolean {
    return traitsOf(element, colorSpace).every((trait, at) => trait === this.#traits[at]);
  }

  /** Whether its element is known to show the same frame still. */
  isStill(version: unknown): boolean {
    const { element } = this;
    const isSame = momentOf(element, version) === this.#moment;
    return (
      this.ready && !isLoading(element) && (isSame || (isImg(element) && version === undefined))
    );
  }

  check(): void {
    const isBroken = isImg(this.element) && this.ready && this.size.width === 0;
    checkSize(`the image's source${isBroken ? ' has failed to load: its size' : ''}`, this.size);
  }

  /** Copies the frame. It does so at once, because an export may follow in the same task. */
  capture(): void {
    if (!this.ready) return;
    this.check();
    if (this.#copy || isImg(this.element) || !browser.hasCanvas()) return;
    const { element, size, colorSpace } = this;
    const ofVideo = this.isPlaying
      ? copyToPixels(element as HTMLVideoElement, size, colorSpace)
      : undefined;
    this.#copy = ofVideo ?? copyToCanvas(element, size, colorSpace);
  }

  /** Keeps the copy until the returned function is called. */
  hold(): () => void {
    this.#holds++;
    return () => {
      if (--this.#holds === 0) this.#copy?.free();
    };
  }

  async open(): Promise<Drawable> {
    const decoded = await this.#decodeInBackground().catch(ignore);
    if (decoded) return { image: decoded, close: () => decoded.close() };
    await this.pixels;
    return { image: this.picture };
  }

  /**
   * Decodes a large `<img>` from its file. Browsers decode a blob in the background, but an element
   * on the main thread.
   */
  async #decodeInBackground(): Promise<ImageBitmap | undefined> {
    const { element, size } = this;
    if (!isImg(element) || pixelCount(size) <= QUICK_TO_DECODE) return undefined;
    const file = await fileOf(element);
    if (!file) return undefined;
    const bitmap = await createImageBitmap(file);
    if (sameSize(bitmap, size)) return bitmap;
    bitmap.close();
    return undefined;
  }
}
