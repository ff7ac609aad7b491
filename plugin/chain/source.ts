import type { ImageSource } from 'fabric';
import { checkSize } from '../../src/pixels.js';
import { pixelCount, sameSize, type Size } from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import type { Drawable } from '../../workers/page/sources.js';
import { ignore } from '../../workers/shared/async.js';
import { sizeOf } from '../fabric/image-fields.js';
import { hasBrowserCanvas } from '../fabric/canvases.js';
import { hasFixedFile, isImg, isLoading, isVideo, readsBlank, serialOf } from './element.js';
import { fileOf } from './source-file.js';
import { keepFromReuse } from './spare-canvases.js';

/** Decoding fewer pixels than this holds the main thread for under 30 ms. */
export const QUICK_TO_DECODE = 2_000_000;

let lastRevision = 0;

/** The content of a source at one revision. A canvas or a video is copied, since it moves on. */
export class Snapshot {
  readonly revision = ++lastRevision;
  readonly element: ImageSource;
  readonly size: Size;
  /** The space in which it is read. */
  readonly colorSpace: ColorSpace;
  /** The first revision of this element at this size and address: later ones are redrawings. */
  readonly origin: number;
  /** A preview may be made from any revision since this one. */
  previewsFrom = this.revision;
  /** False if the element was loading or seeking. */
  readonly ready: boolean;
  #copy?: Promise<ImageBitmap | undefined>;
  #bitmap?: ImageBitmap;
  #holds = 0;

  constructor(element: ImageSource, colorSpace: ColorSpace, origin?: number) {
    this.colorSpace = colorSpace;
    // It may be an earlier result, which the user has made the source.
    this.element = keepFromReuse(element);
    this.size = sizeOf(element);
    this.origin = origin ?? this.revision;
    this.ready = !isLoading(element);
  }

  /** The copy if it is there yet, or else the element. */
  get picture(): CanvasImageSource {
    return this.#bitmap ?? this.element;
  }

  check(): void {
    const isBroken = isImg(this.element) && this.ready && this.size.width === 0;
    checkSize(`the image's source${isBroken ? ' has failed to load: its size' : ''}`, this.size);
  }

  capture(): void {
    if (isImg(this.element) || !this.ready || !hasBrowserCanvas()) return;
    // Without a copy the element will do; if it is unreadable, drawing it says why.
    const copy = async (): Promise<ImageBitmap> =>
      (this.#bitmap = await createImageBitmap(this.element));
    this.#copy ??= copy().catch(() => undefined);
  }

  /** Keeps the copy until the returned function is called. */
  hold(): () => void {
    this.#holds++;
    return () => {
      if (--this.#holds === 0) void this.#copy?.then((bitmap) => bitmap?.close());
    };
  }

  async open(): Promise<Drawable> {
    const decoded = await this.#decodeInBackground().catch(ignore);
    if (decoded) return { image: decoded, close: () => decoded.close() };
    return { image: (await this.#copy) ?? this.element };
  }

  /**
   * Decodes a large `<img>` from its file. Browsers decode a blob in the background, but an element
   * on the main thread.
   */
  async #decodeInBackground(): Promise<ImageBitmap | undefined> {
    const { element, size } = this;
    if (!isImg(element) || pixelCount(size) <= QUICK_TO_DECODE) return undefined;
    const file = hasFixedFile(element) && (await fileOf(element));
    if (!file) return undefined;
    const bitmap = await createImageBitmap(file);
    if (sameSize(bitmap, size)) return bitmap;
    bitmap.close();
    return undefined;
  }
}

/** Numbers the revisions of an image's source, and holds the newest snapshot. */
export class Source {
  /** The caller's `sourceVersion`, from the last call. */
  version: unknown;
  #snapshot?: Snapshot;
  #releaseSnapshot = ignore;
  #traits: unknown[] = [];
  /** The version or the video's time at the snapshot. NaN equals nothing. */
  #moment: unknown = NaN;

  /** The last snapshot, or a new one if the element shows that it has changed. */
  current(element: ImageSource, colorSpace: ColorSpace): Snapshot {
    const { width, height } = sizeOf(element);
    const traits = [
      serialOf(element),
      (element as HTMLImageElement).currentSrc,
      width,
      height,
      colorSpace,
    ];
    if (this.#snapshot && traits.every((trait, at) => trait === this.#traits[at]))
      return this.#snapshot;
    this.#traits = traits;
    this.#moment = isImg(element) ? this.version : NaN;
    return this.#replace(new Snapshot(element, colorSpace));
  }

  /**
   * A snapshot for a job. A canvas does not tell when it is drawn on, so it always counts as new.
   */
  take(element: ImageSource, colorSpace: ColorSpace, asked: boolean): Snapshot {
    const last = this.current(element, colorSpace);
    const isCanvas = !isImg(element) && !isVideo(element);
    const time = isVideo(element) && element.readyState >= 2 ? element.currentTime : NaN;
    const moment = isImg(element) || this.version !== undefined ? this.version : time;
    const same = moment === this.#moment || (isCanvas && !asked && readsBlank(element));
    this.#moment = moment;
    if (same && last.ready && !isLoading(element)) return last;
    return this.#replace(new Snapshot(element, colorSpace, last.origin));
  }

  /** Has the next job read a canvas or a video again, whatever its version says. */
  outdate(): void {
    if (this.#snapshot && !isImg(this.#snapshot.element)) this.#moment = NaN;
  }

  release(): void {
    this.#releaseSnapshot();
  }

  #replace(snapshot: Snapshot): Snapshot {
    this.release();
    this.#releaseSnapshot = snapshot.hold();
    return (this.#snapshot = snapshot);
  }
}
