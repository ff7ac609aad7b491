import {
  classRegistry,
  FabricImage,
  type Abortable,
  type ImageProps,
  type ImageSource,
  type SerializedImageProps,
  type TCrossOrigin,
  type TOptions,
  type TSize,
} from 'fabric';
import { rectOf } from '../src/rect.js';
import { abortable } from '../workers/async.js';
import { keepFromReuse } from './canvases.js';
import { elementOf, sizeOf, sourceOf } from './internals.js';
import { liveSessionOf } from './live-session.js';
import { drawLayer, reducedFor, toObjectSpace, viewOf } from './paint.js';
import { layerFor } from './preview.js';
import { attend, purposeFor } from './scene.js';

type LoadOptions = Abortable & { crossOrigin?: TCrossOrigin };

async function whenLoaded<T extends FabricImage>(image: T, signal?: AbortSignal): Promise<T> {
  try {
    await abortable([signal], async () => liveSessionOf(image).settle());
    return image;
  } catch (error) {
    image.dispose();
    throw error;
  }
}

/** A `FabricImage` with a live preview, soft outer edges, and exports that are never stale. */
export class BlurImage extends FabricImage {
  static override type = 'BlurImage';

  constructor(element: ImageSource | string, options?: Partial<ImageProps>) {
    super(element as ImageSource, options);
    attend(this);
  }

  /** Blurs the new source in the background. Meanwhile the image is never drawn sharp. */
  override setElement(element: ImageSource, size?: Partial<TSize>): void {
    liveSessionOf(this).changeSource(() => super.setElement(element, size));
  }

  /** Resolves when the new source is blurred. */
  override async setSrc(src: string, options: LoadOptions = {}): Promise<void> {
    await super.setSrc(src, options);
    await abortable([options.signal], async () => liveSessionOf(this).settle());
  }

  /** Blocks, as on any image, but takes pictures of any size. */
  override applyFilters(filters: FabricImage['filters'] = this.filters): void {
    const session = liveSessionOf(this);
    if (!session.changingSource) session.applyNow(filters);
  }

  override applyResizeFilters(): void {
    const { changingSource, preview, result } = liveSessionOf(this);
    if (!changingSource && !preview && result && !result.layer?.expanded)
      super.applyResizeFilters();
  }

  /** The full result, finished now if need be. */
  override getElement(): ImageSource {
    liveSessionOf(this).finishNow();
    const element = elementOf(this);
    // A disposed image has none.
    return element && keepFromReuse(element);
  }

  override getOriginalSize(): TSize {
    const source = sourceOf(this);
    return source ? sizeOf(source) : { width: 0, height: 0 };
  }

  override hasCrop(): boolean {
    if (liveSessionOf(this).layout?.expanded) return false;
    const { width, height } = this.getOriginalSize();
    return this.cropX !== 0 || this.cropY !== 0 || this.width < width || this.height < height;
  }

  override getSrc(filtered?: boolean): string {
    if (!filtered) return super.getSrc();
    const session = liveSessionOf(this);
    session.finishNow();
    return session.result?.layer?.canvas.toDataURL() ?? super.getSrc();
  }

  override dispose(): void {
    liveSessionOf(this).dispose();
    super.dispose();
  }

  override _renderFill(context: CanvasRenderingContext2D): void {
    const session = liveSessionOf(this);
    const purpose = purposeFor(session);
    if (purpose === 'export' && !session.finishInRender()) return;
    const view =
      purpose === 'export' ? undefined : viewOf(this, context, session.layout?.expanded ?? false);
    if (view && purpose === 'screen') session.seenAs(view);
    const { preview, result } = session;
    if (preview && view) {
      const { layer } = layerFor(preview, view);
      // A preview's cells are not the picture's pixels, so they never show as squares.
      context.imageSmoothingEnabled ||= layer.canvas.width < layer.box.width;
      return drawLayer(this, context, layer, preview.box);
    }
    if (!result) return;
    const reduces = view && this.imageSmoothing && !this.resizeFilter;
    const reduced = reduces && reducedFor(result, view, session.pyramid);
    if (reduced)
      drawLayer(this, context, reduced, result.layer?.box ?? rectOf(result.request.size));
    else if (result.layer?.expanded) drawLayer(this, context, result.layer, result.layer.box);
    else super._renderFill(context);
  }

  override _toSVG(): string[] {
    const session = liveSessionOf(this);
    session.finishNow();
    const layer = session.result?.layer;
    if (!layer) return super._toSVG();
    const { x, y, width, height } = toObjectSpace(this, layer.box);
    // Fabric places the picture by its size in pixels, which is wrong once it is expanded or resized.
    const place = `" x="${x}" y="${y}" width="${width}" height="${height}" preserveAspectRatio="none"`;
    return super
      ._toSVG()
      .map((part) =>
        part.startsWith('xlink:href=') ? part.replace(/" x=.* height="[^"]*"/, place) : part,
      );
  }

  /** Resolves when the picture is blurred, which does not block the page. */
  static override async fromObject<T extends TOptions<SerializedImageProps>>(
    saved: T,
    options?: Abortable,
  ): Promise<BlurImage> {
    const image = (await super.fromObject(saved, options)) as BlurImage;
    const expected = saved.filters?.length ?? 0;
    if (image.filters.length < expected) {
      // Fabric 7 drops a filter that fails to load, and with a `Composed` any blur inside it.
      image.dispose();
      throw new Error(
        `Only ${image.filters.length} of the ${expected} filters of a saved BlurImage could be loaded`,
      );
    }
    return whenLoaded(image, options?.signal);
  }

  /** Resolves when the picture is blurred, which does not block the page. */
  static override async fromURL<T extends TOptions<ImageProps>>(
    url: string,
    options?: LoadOptions,
    imageOptions?: T,
  ): Promise<BlurImage> {
    return whenLoaded(
      (await super.fromURL(url, options, imageOptions)) as BlurImage,
      options?.signal,
    );
  }
}

classRegistry.setClass(BlurImage);
