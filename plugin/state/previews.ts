import type { FabricImage } from 'fabric';
import { pixelCount } from '../../src/rect.js';
import type { Dispatcher } from '../../workers/page/dispatcher.js';
import { ignore } from '../../workers/shared/async.js';
import { blursIn, GaussianBlur } from '../gaussian-blur.js';
import type { Cache } from '../render/cache.js';
import type { Job } from '../render/full.js';
import { renderPreview, SMALL, type Preview, type View } from '../render/preview.js';
import { Pyramid } from '../render/pyramid.js';
import { isImg } from './element.js';
import type { Snapshot } from './source.js';
import { hasBlur, stagesOf } from './stages.js';
import { createWanted, type Wanted } from './wanted.js';

const REHEARSED_RADII = [2, 30];

/** What a `BlurImage` shows until its full result is there, and the views that decide it. */
export class Previews {
  readonly pyramid = new Pyramid();
  readonly #image: FabricImage;
  #view?: View;
  #inFrame = false;
  #warmed?: number;

  constructor(image: FabricImage) {
    this.#image = image;
  }

  /** Of several views in one frame, such as a minimap's, the largest counts. */
  record(view: View): void {
    if (!this.#inFrame) queueMicrotask(() => (this.#inFrame = false));
    if (!this.#inFrame || view.scale > (this.#view?.scale ?? 0)) this.#view = view;
    this.#inFrame = true;
  }

  async render(wanted: Wanted, job: Job): Promise<Preview | undefined> {
    if (!this.#image.canvas) return undefined;
    const { x, y } = this.#image.getTotalObjectScaling();
    return renderPreview(wanted, this.#view ?? { scale: Math.max(x, y) }, job);
  }

  /** A blur of radius 0 is waiting for a slider, so what its first move needs is made ready, once. */
  warmUp(source: Snapshot, cache: Cache, pool: () => Dispatcher): void {
    const image = this.#image;
    const waits = blursIn(image.filters).length > 0 && !hasBlur(image.filters);
    if (!waits || source.revision === this.#warmed || !isImg(source.element)) return;
    if (!source.ready || pixelCount(source.size) <= SMALL) return;
    this.#warmed = source.revision;
    const warm = async (): Promise<void> => {
      const dispatcher = pool();
      cache.adopt(dispatcher, source);
      // Previews that no one sees leave reduced copies, warm code and touched memory behind.
      const job = { dispatcher, cache, signal: dispatcher.signal };
      for (const radius of REHEARSED_RADII) {
        if (hasBlur(image.filters) || image._element !== source.element) return;
        const wanted = createWanted(image, source, stagesOf([new GaussianBlur({ radius })]));
        const preview = await this.render(wanted, job);
        for (const layer of [preview?.whole, preview?.detail])
          if (layer) cache.recycle(layer.canvas);
      }
      if (image._element === source.element) cache.canvases.reserve(source.size);
    };
    // Whatever fails here fails again, and is reported, when it is asked for.
    cache.use(source, warm).catch(ignore);
  }

  release(): void {
    this.pyramid.clear();
  }
}
