import type { FabricImage } from 'fabric';
import { isEmpty, pixelCount } from '../../src/rect.js';
import { browser } from '../../workers/shared/capabilities.js';
import { renderNow } from '../chain/full.js';
import type { Layer, Layout } from '../chain/layout.js';
import { type PlannedStep, type View } from '../chain/preview-plan.js';
import { MAX_DECODED_FACTOR } from '../chain/read-cells.js';
import type { RenderRequest } from '../chain/request.js';
import { expands, keyOfStages } from '../chain/stages.js';
import { outdateCaches } from '../fabric/surfaces.js';
import type { Participant } from '../fabric/tree.js';
import { Display, type Watcher } from './display.js';
import { needOf, NOTHING_SHOWN, serves, type Need, type Shown } from './policy.js';
import { Renderer } from './renderer.js';
import { Requests } from './requests.js';
import { shelve, type Shelved } from './shelf.js';
import { lastViewOf } from './view.js';

/** What a picture needs of the session that it belongs to. */
export interface PictureOwner extends Participant, Watcher {
  readonly isBlurImage: boolean;
  /** The final picture has been made on this thread. */
  onFinished(): void;
}

/** An image's request, what it shows, and the synchronous ways from the one to the other. */
export class ImagePicture implements Shelved {
  readonly requests: Requests;
  readonly renderer = new Renderer(() => this.isLazy);
  readonly display: Display;
  /** The next drawing is not to wait for the background, but to make a picture itself. */
  isUrgent = false;
  /** Whether the request gets a preview even if it is not part of a drag. */
  isEager = true;
  readonly #image: FabricImage & { lazy?: unknown };
  readonly #owner: PictureOwner;

  constructor(image: FabricImage, owner: PictureOwner) {
    this.#image = image;
    this.#owner = owner;
    this.requests = new Requests(image, owner, owner.isBlurImage);
    this.display = new Display(image, this.renderer.cache, owner);
  }

  get isLazy(): boolean {
    return this.#owner.isBlurImage && this.#image.lazy === true && browser.hasCanvas();
  }

  /** The newest request. Undefined if there is none, or if it was refused. */
  get request(): RenderRequest | undefined {
    const { current } = this.requests;
    return current?.error ? undefined : current;
  }

  /** The steps on cells of a lazy image. With them, exports get a picture of their own. */
  get lazySteps(): PlannedStep[] | undefined {
    return this.isLazy && this.request ? this.renderer.stepsOf(this.request) : undefined;
  }

  /** Where the picture lies. A lazy image may show nothing yet, so its layout is planned. */
  get layout(): Layout | undefined {
    const { shown } = this.display;
    const own =
      shown.kind === 'preview' ? shown.preview : shown.kind === 'final' ? shown.layer : undefined;
    return this.lazySteps?.at(-1)?.layout ?? own;
  }

  /** Whether its layout is known only once it is finished. */
  get hasOpenLayout(): boolean {
    return !!this.request && expands(this.request.stages) && !this.lazySteps;
  }

  needOf(request: RenderRequest): Need {
    const lazy = this.isLazy && request.stages.length > 0;
    return lazy
      ? needOf(this.renderer.stepsOf(request), lastViewOf(this.#image), true)
      : needOf(undefined, undefined, false);
  }

  isServed(request: RenderRequest): boolean {
    return serves(this.display.shown, request, this.needOf(request));
  }

  /** Whether the image lacks its final picture. */
  get isBehind(): boolean {
    const { current } = this.requests;
    return !!current && (!!current.error || (current.stages.length > 0 && !this.isServed(current)));
  }

  /** Shows what another image has made of the same source. With other settings, it is only a stand-in. */
  takeOver({ display }: ImagePicture): void {
    const { shown } = display;
    const { request } = this;
    if (shown.kind !== 'final' || !request || shown.of.source.element !== request.source.element)
      return;
    const isSame = keyOfStages(shown.of.stages) === keyOfStages(request.stages);
    this.isUrgent = false;
    this.offer(isSame ? { ...shown, of: request } : shown);
  }

  /** Follows every new request. What may not be shown for it goes at once. */
  onRequest(): void {
    const { display } = this;
    const before = display.shown;
    const wasVisible = display.wasSeen && display.isOnScreen;
    this.offer();
    // A canvas or video that was on show has moved on. Its copy is quick to reduce.
    if (wasVisible && display.shown !== before && this.request?.source.isCopy) this.isUrgent = true;
    outdateCaches(this.#image);
  }

  offer(picture?: Shown): void {
    const { current } = this.requests;
    if (current) this.display.offer(current, picture);
    if (picture && picture.of?.key === current?.key) this.isUrgent = false;
    if (picture && this.isLazy) shelve(this);
  }

  /** The source itself takes no work. It is shown only as it is drawn or read, so never unseen. */
  showIfUnfiltered(): void {
    const { request } = this;
    if (request?.stages.length === 0 && !this.isServed(request))
      this.offer({ kind: 'final', of: request });
  }

  /** Blocks until the image shows its full result, of as much of the source as has loaded. */
  finish(): Shown {
    const request = this.requests.current;
    if (request?.error) throw request.error;
    if (request && !serves(this.display.shown, request, { kind: 'full' })) {
      const layer = request.stages.length > 0 ? renderNow(request) : undefined;
      this.offer({ kind: 'final', of: request, layer });
      if (request.source.ready || !layer) this.#owner.onFinished();
      else this.#owner.resume();
    }
    return this.display.shown;
  }

  /** The full result. A lazy image does not show it: its screen depends on the view alone. */
  full(isHeld: boolean): Shown {
    const { request } = this;
    if (!request || !this.lazySteps || serves(this.display.shown, request, { kind: 'full' }))
      return this.finish();
    return { kind: 'final', of: request, layer: this.renderer.spareNow(request, isHeld) };
  }

  /** The final picture for a view that gets no second chance. */
  finalFor(view: View): Shown {
    if (!this.request || !this.lazySteps) return this.finish();
    if (view.visible && isEmpty(view.visible)) return NOTHING_SHOWN;
    return this.renderer.cellsNow(this.request, view) ?? this.full(false);
  }

  /** The picture for a screen. */
  currentFor(view: View): Shown {
    const { request } = this;
    if (request && this.isUrgent && !(view.visible && isEmpty(view.visible))) {
      this.isUrgent = false;
      const cells = this.renderer.cellsNow(request, { ...view, visible: undefined }, !this.isLazy);
      if (cells) this.offer(cells);
      else this.finish();
    }
    return this.display.shown;
  }

  /** A lazy image's full result, if someone has asked for it lately. */
  get spare(): Layer | undefined {
    return this.request && this.renderer.spareFor(this.request);
  }

  get idlePixels(): number {
    const source = this.requests.current?.source;
    if (!source || !this.isLazy || lastViewOf(this.#image)) return 0;
    return this.display.pixelCount + pixelCount(source.size) / MAX_DECODED_FACTOR ** 2;
  }

  evict(): void {
    this.display.write(NOTHING_SHOWN);
    this.renderer.release();
  }

  /** Frees all that came from the source. The image's fields stay as they are. */
  release(): void {
    this.requests.clear();
    this.display.drop();
    this.renderer.release();
    this.isUrgent = false;
  }
}
