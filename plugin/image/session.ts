import type { FabricImage, ImageSource } from 'fabric';
import type { Size } from '../../src/rect.js';
import { dispatcherOf, getDefaultPool, type BlurPool } from '../../workers/pool.js';
import { browser } from '../../workers/shared/capabilities.js';
import { overhangPastCrop } from '../chain/layout.js';
import type { View } from '../chain/preview-plan.js';
import { keepFromReuse } from '../chain/spare-canvases.js';
import { followCanvas } from '../fabric/drawing.js';
import { failInRender } from '../fabric/exports.js';
import { cropOf, isQuiet, quietly, sourceOf, type Filter } from '../fabric/image-fields.js';
import { currentPass, isRendering, needsFinalPicture } from '../fabric/pass.js';
import { repaintNow } from '../fabric/repaint.js';
import { markImage } from '../fabric/surfaces.js';
import { participants } from '../fabric/tree.js';
import { ImageJobs } from './jobs.js';
import { ImagePicture, type PictureOwner } from './picture.js';
import { NOTHING_SHOWN, type Shown } from './policy.js';
import { viewOf, type Note } from './view.js';

export interface ApplyOptions {
  /** Default: `getDefaultPool()`. */
  pool?: BlurPool;
  /** Rejects this call. Work stops when no other call waits for it. */
  signal?: AbortSignal;
  /** Called with a rising number that ends at 1. */
  onProgress?(done: number): void;
  /**
   * For a canvas or video source: any value that changes when it is redrawn. While it stays
   * the same, the source is not read again.
   */
  sourceVersion?: unknown;
}

/** One drawing of the image, while it lasts. */
export interface Drawing {
  shown: Shown;
  view: View;
  isFinal: boolean;
}

export const sessionOf = (image: object): Session | undefined => {
  const participant = participants.get(image);
  return participant instanceof Session ? participant : undefined;
};

/**
 * Stands between an image and all who call, draw or read it. A call makes a request; whoever draws
 * or reads says what is needed of it. A `BlurImage` also takes requests unasked.
 */
export class Session implements PictureOwner {
  readonly isBlurImage: boolean;
  readonly picture: ImagePicture;
  drawing?: Drawing;
  /** True while Fabric sets a source that the session will blur. */
  isReplacing = false;
  readonly #image: FabricImage;
  readonly #jobs: ImageJobs;
  #isStepDue = false;
  #preparedIn = NaN;
  #logged?: string;

  constructor(image: FabricImage, isBlurImage = false) {
    this.#image = image;
    this.isBlurImage = isBlurImage;
    this.picture = new ImagePicture(image, this);
    this.#jobs = new ImageJobs(image, this.picture);
    participants.set(image, this);
  }

  /** False while the image is left to Fabric. */
  get isActive(): boolean {
    return !!this.picture.requests.current;
  }

  get key(): string | undefined {
    this.#follow(true);
    return this.picture.requests.current?.key;
  }

  get reach(): Size {
    const { layout } = this.picture;
    return layout?.expanded
      ? overhangPastCrop(layout.box, cropOf(this.#image))
      : { width: 0, height: 0 };
  }

  async apply(options: ApplyOptions): Promise<void> {
    const { pool = getDefaultPool(), sourceVersion, signal } = options;
    const dispatcher = dispatcherOf(pool);
    // Not `throwIfAborted`, which the jsdom of Jest 29 lacks.
    if (dispatcher.signal.aborted) throw dispatcher.signal.reason;
    signal?.throwIfAborted();
    this.#take(sourceVersion);
    // A preview would only delay the caller of a plain image.
    this.picture.isEager = this.isBlurImage;
    const { request } = this.picture;
    if (request && browser.hasCanvas()) return this.#jobs.submit(request, options, dispatcher);
    this.#finishAsked();
    if (this.#image.canvas) repaintNow(this.#image.canvas);
    options.onProgress?.(1);
  }

  /** Blocks until the image holds the result of `list`. A lazy one makes it when it is next drawn. */
  applyNow(list: Filter[]): void {
    if (isQuiet(this.#image)) return;
    this.#take(undefined, list);
    if (this.picture.lazySteps) this.picture.isUrgent = true;
    else this.#finishAsked();
  }

  /** Takes a request that no caller waits for. */
  applyLater(list?: Filter[]): void {
    if (this.isReplacing) return;
    this.#take(undefined, list);
    this.picture.showIfUnfiltered();
    if (browser.hasCanvas()) this.resume();
    else this.#finishAsked();
  }

  /** Like `settle`, but an error is logged. */
  ready(): Promise<void> | undefined {
    return this.settle()?.catch((error: unknown) => this.#log(error));
  }

  /** A promise of the final picture, or undefined if that is there already. */
  settle(): Promise<void> | undefined {
    this.#follow(true);
    const request = this.picture.requests.current;
    if (request?.error) return Promise.reject(request.error);
    if (!request) return undefined;
    if (this.#jobs.pending?.key === request.key) return this.#jobs.join();
    if (this.picture.isServed(request)) return undefined;
    return browser.hasCanvas() ? this.#jobs.submit(request) : void this.picture.finish();
  }

  prepare(): void {
    const { id, purpose } = currentPass();
    if (id === this.#preparedIn) return;
    this.#preparedIn = id;
    this.#follow(purpose === 'export');
    this.picture.showIfUnfiltered();
    this.picture.offer();
    // Fabric measures an object before it draws it.
    if (purpose === 'export' && this.picture.hasOpenLayout)
      this.#inRender(() => quietly(this.#image, () => this.picture.finish()));
    this.resume();
  }

  /** Runs `render` with the picture that this drawing is to get. */
  whileDrawn(context: CanvasRenderingContext2D, render: () => void): void {
    if (this.drawing) return render();
    this.prepare();
    const { picture } = this;
    if (!this.isActive) return render();
    // An application that calls `_render` itself may keep what it gets.
    const isFinal = needsFinalPicture() || sessionOf(currentPass().object ?? {}) !== this;
    const view = viewOf(this.#image, context, picture.layout);
    const shown = this.#inRender(() =>
      quietly(this.#image, () => (isFinal ? picture.finalFor(view) : picture.currentFor(view))),
    );
    // If its canvas joins the document, a lazy image is not to turn blank.
    if (
      isFinal &&
      !currentPass().failures &&
      picture.display.shown === NOTHING_SHOWN &&
      shown !== NOTHING_SHOWN
    )
      picture.isUrgent = true;
    const note: Note = isFinal ? {} : { view };
    markImage(this.#image, context, note, this);
    if (currentPass().purpose !== 'export')
      picture.display.wasSeen ||= shown === picture.display.shown;
    this.drawing = { shown, view, isFinal };
    try {
      render();
    } finally {
      this.drawing = undefined;
    }
  }

  /** The final picture for whoever reads the image outside its drawing. It throws unless in a render. */
  read(): Shown {
    const full = (): Shown => {
      this.#follow(true);
      return quietly(this.#image, () => this.picture.full(!currentPass().failures));
    };
    if (isQuiet(this.#image) || this.drawing || !this.isActive) return this.picture.display.shown;
    return isRendering() ? this.#inRender(full) : full();
  }

  /** Answers for the image's element. Fabric may be in mid-render, so it never throws. */
  readElement(): ImageSource | undefined {
    const { display, spare } = this.picture;
    if (!this.isActive) return display.held.value;
    if (this.drawing)
      return (
        (this.drawing.shown.kind === 'preview' && spare?.canvas) ||
        display.elementFor(this.drawing.shown)
      );
    const shown = this.#inRender(() => this.read());
    const element = this.isActive ? display.elementFor(shown) : display.held.value;
    return element && keepFromReuse(element);
  }

  /** Gives the image a new source, which is blurred in the background. */
  replaceSource<T>(setElement: () => T): T {
    const { requests, display, renderer } = this.picture;
    if (this.isBlurImage) requests.check();
    const wasVisible = display.wasSeen && display.isOnScreen;
    this.isReplacing = true;
    try {
      return display.changeFields(setElement);
    } finally {
      this.isReplacing = false;
      renderer.release();
      // The source is drawn from its element, so only a filtered picture can stay.
      if (display.shown.of?.stages.length) display.rewrite();
      else display.clear();
      // With a request of the new source, the picture on show is not taken for Fabric's.
      requests.clear();
      requests.take();
      this.applyLater();
      // An application that knows only Fabric expects no blank frame here.
      this.picture.isUrgent ||= wasVisible && !this.isBlurImage && display.shown === NOTHING_SHOWN;
    }
  }

  /** Leaves the image to Fabric, which also serves every waiting call. */
  release(): void {
    this.#jobs.stop();
    this.picture.release();
  }

  /** Frees what only speeds up the next picture, unless one is being made. */
  rest(): void {
    if (!this.#jobs.pending) this.picture.renderer.release();
  }

  /** A plain image is Fabric's again. A `BlurImage` makes its picture anew. */
  onForeignWrite(): void {
    if (!this.isActive) return;
    if (!this.isBlurImage) return this.release();
    this.picture.display.clear();
    this.resume();
  }

  onFinished(): void {
    this.#jobs.finish();
  }

  /** Starts whatever the image lacks, after the code that is running now. */
  resume(): void {
    if (this.#isStepDue || !browser.hasCanvas()) return;
    this.#isStepDue = true;
    queueMicrotask(() => {
      this.#isStepDue = false;
      this.#step();
    });
  }

  #step(): void {
    const { requests } = this.picture;
    const { current: request, calls } = requests;
    const { pending, failedKey } = this.#jobs;
    if (!request || request.key === failedKey || request.key === pending?.key) return;
    if (request.error) return this.#log(request.error);
    if (!pending && this.picture.isServed(request)) return this.#jobs.warmUp(request);
    // No caller waits for this job, so its error is logged, unless a later call is rejected with it.
    this.#jobs
      .submit(request)
      .catch((error: unknown) => calls === requests.calls && this.#log(error));
  }

  #take(version?: unknown, list?: Filter[]): void {
    const { requests, display } = this.picture;
    if (!this.isBlurImage) this.#follow(false);
    if (!this.isBlurImage && !this.isActive) display.adopt();
    if (this.#image.canvas) followCanvas(this.#image.canvas);
    requests.take(version, list);
    this.picture.isEager = true;
    this.#jobs.failedKey = undefined;
    this.#onRequest();
  }

  #follow(isExport: boolean): void {
    const { requests } = this.picture;
    if (this.isBlurImage) {
      if (!isQuiet(this.#image) && requests.follow(isExport)) this.#onRequest();
    } else if (requests.current && requests.current.source.element !== sourceOf(this.#image)) {
      // The application has replaced the source by hand.
      this.release();
    }
  }

  #onRequest(): void {
    this.#preparedIn = NaN;
    this.picture.onRequest();
  }

  /** Finishes for a caller, who gets any error, so that it is neither logged nor tried again. */
  #finishAsked(): void {
    try {
      quietly(this.#image, () => this.picture.finish());
    } catch (error) {
      this.#jobs.failedKey = this.picture.requests.current?.key;
      throw error;
    }
  }

  /** An error in mid-render would leave Fabric's canvas broken, so the image is left out instead. */
  #inRender(pictureOf: () => Shown): Shown {
    try {
      return pictureOf();
    } catch (error) {
      if (currentPass().failures) this.#jobs.failedKey = this.picture.requests.current?.key;
      // A job that is on its way will meet the same error, and tell its callers.
      failInRender(error, () => this.#jobs.pending || this.#log(error));
      return NOTHING_SHOWN;
    }
  }

  /** Nobody learns of this error in time to act on it, so a picture that hides nothing goes. */
  #log(error: unknown): void {
    if (String(error) !== this.#logged)
      console.error("An image's filters could not be applied.", error);
    this.#logged = String(error);
    const { display, requests } = this.picture;
    if (!requests.current?.hides || display.shown.of?.hides || display.shown.kind === 'nothing')
      return;
    display.write(NOTHING_SHOWN);
    this.#jobs.requestFrames();
  }
}
