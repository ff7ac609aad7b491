import type { FabricImage } from 'fabric';
import type { Cache } from '../chain/cache.js';
import type { Layer } from '../chain/layout.js';
import type { Preview } from '../chain/preview.js';
import type { RenderRequest } from '../chain/request.js';
import { isLost, LOSS_EVENTS } from '../fabric/canvases.js';
import { writePicture } from '../fabric/image-fields.js';

/** What an image shows, and for which request. A final picture without a layer is the source. */
export type Shown =
  | { kind: 'nothing'; of?: undefined }
  | { kind: 'preview'; of: RenderRequest; preview: Preview }
  | { kind: 'final'; of: RenderRequest; layer?: Layer };

export const NOTHING: Shown = { kind: 'nothing' };

function canvasesOf(shown: Shown | undefined): HTMLCanvasElement[] {
  const layers =
    shown?.kind === 'preview'
      ? [shown.preview.whole, shown.preview.detail]
      : [shown?.kind === 'final' ? shown.layer : undefined];
  return layers.flatMap((layer) => layer?.canvas ?? []);
}

export const isDamaged = (shown: Shown | undefined): boolean => canvasesOf(shown).some(isLost);

/** The picture that an image holds. Nothing else in the package writes it. */
export class Display {
  /** Undefined while the image holds what Fabric gave it. */
  shown?: Shown;
  /** Whether this very picture has been on screen. */
  wasDrawn = false;
  readonly #image: FabricImage;
  readonly #cache: Cache;
  readonly #onLoss: () => void;

  constructor(image: FabricImage, cache: Cache, onLoss: () => void) {
    this.#image = image;
    this.#cache = cache;
    this.#onLoss = onLoss;
  }

  write(next: Shown): void {
    if (next === this.shown) return;
    if (next.kind === 'final') writePicture(this.#image, next.layer?.canvas ?? 'source');
    else writePicture(this.#image, next.kind === 'preview' ? 'preview' : 'blank');
    for (const canvas of canvasesOf(this.shown)) this.#cache.recycle(canvas);
    this.drop();
    this.shown = next;
    this.#listen('addEventListener');
  }

  /** Leaves the image's picture to Fabric. */
  drop(): void {
    this.#listen('removeEventListener');
    this.shown = undefined;
    this.wasDrawn = false;
  }

  #listen(method: 'addEventListener' | 'removeEventListener'): void {
    for (const canvas of canvasesOf(this.shown))
      for (const type of LOSS_EVENTS) canvas[method](type, this.#onLoss);
  }
}
