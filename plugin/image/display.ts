import type { FabricImage, ImageSource } from 'fabric';
import { pixelCount } from '../../src/rect.js';
import type { Cache } from '../chain/cache.js';
import { isImg, serialOf } from '../chain/element.js';
import type { Preview } from '../chain/preview.js';
import type { Refusal, RenderRequest } from '../chain/request.js';
import { isLost, LOSS_EVENTS } from '../fabric/canvases.js';
import {
  blankFor,
  interceptElement,
  quietly,
  sourceOf,
  writePicture,
  type HeldElement,
} from '../fabric/image-fields.js';
import { outdateCaches, visibleSightingsOf } from '../fabric/surfaces.js';
import { enlarge } from './paint.js';
import { mayShow, NOTHING_SHOWN, type Shown } from './policy.js';
import type { Note } from './view.js';

function canvasesOf(shown: Shown): HTMLCanvasElement[] {
  const layers =
    shown.kind === 'preview'
      ? [shown.preview.whole, shown.preview.detail]
      : [shown.kind === 'final' ? shown.layer : undefined];
  return layers.flatMap((layer) => layer?.canvas ?? []);
}

export interface Watcher {
  /** Answers for the image's element. */
  readElement(): ImageSource | undefined;
  /** Someone else has set the element. */
  onForeignWrite(): void;
  /** Starts whatever the image lacks. */
  resume(): void;
}

/** The picture that an image holds. Every picture passes `offer`, and so `mayShow`. */
export class Display {
  #shown = NOTHING_SHOWN;
  /** Whether this very picture has been drawn for a screen. */
  wasSeen = false;
  readonly held: HeldElement;
  readonly #image: FabricImage;
  readonly #cache: Cache;
  readonly #onLoss: () => void;
  #isWriting = false;
  #enlarged?: { preview: Preview; canvas: HTMLCanvasElement };

  constructor(image: FabricImage, cache: Cache, watcher: Watcher) {
    this.#image = image;
    this.#cache = cache;
    this.#onLoss = () => watcher.resume();
    this.held = interceptElement(
      image,
      () => watcher.readElement(),
      () => this.#isWriting || watcher.onForeignWrite(),
    );
  }

  /** A picture whose canvas has lost its context, say in a GPU reset, counts as nothing. */
  get shown(): Shown {
    return canvasesOf(this.#shown).some(isLost) ? NOTHING_SHOWN : this.#shown;
  }

  get isOnScreen(): boolean {
    return visibleSightingsOf(this.#image).length > 0;
  }

  get pixelCount(): number {
    return canvasesOf(this.#shown).reduce((sum, canvas) => sum + pixelCount(canvas), 0);
  }

  /** Takes over the picture that Fabric has given the image. */
  adopt(): void {
    const source = sourceOf(this.#image);
    const picture = this.held.value && serialOf(this.held.value);
    this.#shown = { kind: 'foreign', isLive: !!source && !isImg(source) };
    this.wasSeen = visibleSightingsOf(this.#image).some(
      ({ note }) => (note as Note).picture === picture,
    );
  }

  /** Shows a picture if it may be shown, and takes the one on show away if that may not. */
  offer(request: RenderRequest | Refusal, picture?: Shown): void {
    const { shown } = this;
    if (!picture && shown.of?.key === request.key) return;
    const { isOnScreen, wasSeen } = this;
    if (picture && mayShow(picture, request, { isOnScreen, wasSeen: false })) this.write(picture);
    else if (!mayShow(shown, request, { isOnScreen, wasSeen })) this.write(NOTHING_SHOWN);
    else this.write(shown);
  }

  write(next: Shown): void {
    if (next === this.#shown) return;
    for (const canvas of canvasesOf(this.#shown)) this.#cache.recycle(canvas);
    this.drop();
    this.#shown = next;
    this.#listen('addEventListener');
    this.rewrite();
  }

  /** Shows nothing, whatever Fabric has put in the image's fields. */
  clear(): void {
    this.drop();
    this.rewrite();
  }

  /** Puts the picture in the image's fields, which Fabric may have changed. */
  rewrite(): void {
    const shown = this.#shown;
    const other = shown.kind === 'preview' ? 'preview' : 'blank';
    const picture = shown.kind === 'final' ? (shown.layer?.canvas ?? 'source') : other;
    this.changeFields(() => writePicture(this.#image, picture));
    if (shown.kind !== 'preview') this.#enlarged = undefined;
    outdateCaches(this.#image);
  }

  /** Runs code that sets the element for the picture on show. */
  changeFields<T>(change: () => T): T {
    const before = this.#isWriting;
    this.#isWriting = true;
    try {
      // A proxy such as Vue's reads a field before it writes it.
      return quietly(this.#image, change);
    } finally {
      this.#isWriting = before;
    }
  }

  /** Forgets the picture, and leaves the image's fields as they are. */
  drop(): void {
    this.#listen('removeEventListener');
    this.#shown = NOTHING_SHOWN;
    this.wasSeen = false;
  }

  /** A picture as an element of full size, for code that draws the image in its own way. */
  elementFor(picture: Shown): ImageSource | undefined {
    if (picture.kind === 'nothing') return blankFor(this.#image);
    if (picture.kind !== 'preview')
      return picture === this.#shown || picture.kind === 'foreign'
        ? this.held.value
        : picture.layer?.canvas;
    const { preview, of } = picture;
    if (this.#enlarged?.preview !== preview)
      this.#enlarged = {
        preview,
        canvas: enlarge(preview, of.source.colorSpace, this.#enlarged?.canvas),
      };
    return this.#enlarged.canvas;
  }

  #listen(method: 'addEventListener' | 'removeEventListener'): void {
    for (const canvas of canvasesOf(this.#shown))
      for (const type of LOSS_EVENTS) canvas[method](type, this.#onLoss);
  }
}
