import {
  classRegistry,
  FabricImage,
  type Abortable,
  type ImageProps,
  type ImageSource,
  type ObjectEvents,
  type SerializedImageProps,
  type TCrossOrigin,
  type TOptions,
  type TSize,
} from 'fabric';
import { isEmpty } from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import { abortable } from '../../workers/shared/async.js';
import type { Layout } from '../chain/layout.js';
import { keepFromReuse } from '../chain/spare-canvases.js';
import { hasBrowserCanvas } from '../fabric/canvases.js';
import { hookObject } from '../fabric/hooks.js';
import { sizeOf, sourceOf } from '../fabric/image-fields.js';
import { purposeFor, rendering } from '../fabric/pass.js';
import { participants } from '../fabric/tree.js';
import { withValues } from '../fabric/wrap.js';
import { LazySession } from './lazy-session.js';
import { inLoadOrder } from './load-order.js';
import { drawCells, paint } from './paint.js';
import { report } from './session.js';
import { toObjectSpace, viewOf, viewWithShadow } from './view.js';

type LoadOptions = Abortable & { crossOrigin?: TCrossOrigin };

/**
 * The session is no field of the image, because Fabric's constructor sets the source before a
 * subclass has any.
 */
const sessionOf = (image: object): LazySession =>
  (participants.get(image) as LazySession | undefined) ?? new LazySession(image as FabricImage);

function finalLayerOf(image: object): LazySession['finalLayer'] {
  const session = sessionOf(image);
  session.finishInFull();
  return session.finalLayer;
}

/**
 * Draws a lazy image in an export. At full size `drawElement`, Fabric's own drawing, is used, which
 * gives the very bytes of an image that is not lazy.
 */
function drawLazyExport(
  image: FabricImage,
  context: CanvasRenderingContext2D,
  drawElement: () => void,
): void {
  const session = sessionOf(image);
  const layout = session.layout as Layout;
  const view = viewWithShadow(image, context, layout);
  if (view.visible && isEmpty(view.visible)) return;
  try {
    const { layer, isFull } = session.renderForExport(view);
    if (!isFull || layer.expanded) return drawCells(image, context, layer, layout.box);
    const picture = { _element: layer.canvas, _filterScalingX: 1, _filterScalingY: 1 };
    withValues<object, void>(image, picture, drawElement);
  } catch (error) {
    // An error in mid-render would leave Fabric's canvas broken.
    if (rendering.failures) rendering.failures.push(error);
    else report(error);
  }
}

async function whenLoaded(
  image: BlurImage,
  signal?: AbortSignal,
  earlierLoads?: Promise<unknown>,
): Promise<BlurImage> {
  try {
    await abortable([signal], () => Promise.all([sessionOf(image).settle(), earlierLoads]));
    return image;
  } catch (error) {
    image.dispose();
    throw error;
  }
}

/** A `FabricImage` with a live preview, soft outer edges, and exports that are never stale. */
export class BlurImage<
  Props extends TOptions<ImageProps> = Partial<ImageProps>,
  SProps extends SerializedImageProps = SerializedImageProps,
  EventSpec extends ObjectEvents = ObjectEvents,
> extends FabricImage<Props, SProps, EventSpec> {
  static override type = 'BlurImage';

  /**
   * The space of its previews and its result. A browser without P3 canvases uses sRGB. Default
   * `'srgb'`.
   */
  declare colorSpace: ColorSpace;

  /**
   * Works only at the resolution at which it is drawn, and not at all off screen. Not saved.
   * Default false.
   */
  declare lazy: boolean;

  /** What new and loaded images start with. */
  static override ownDefaults: typeof FabricImage.ownDefaults & { lazy?: boolean } = {
    lazy: false,
  };

  static override getDefaults(): Record<string, unknown> {
    return { ...super.getDefaults(), ...BlurImage.ownDefaults };
  }

  constructor(
    element: ImageSource | string,
    options?: Props & { colorSpace?: ColorSpace; lazy?: boolean },
  ) {
    super(element as ImageSource, { ...BlurImage.ownDefaults, ...options } as Props);
    this.colorSpace ??= 'srgb';
    hookObject(this);
  }

  /** Blurs the new source in the background. Meanwhile the image is never drawn sharp. */
  override setElement(element: ImageSource, size?: Partial<TSize>): void {
    sessionOf(this).replaceSource(() => super.setElement(element, size));
  }

  /** Resolves when the new source is blurred. */
  override async setSrc(src: string, options: LoadOptions = {}): Promise<void> {
    await super.setSrc(src, options);
    await abortable([options.signal], async () => sessionOf(this).settle());
  }

  /** Blocks, as on any image, but takes pictures of any size. */
  override applyFilters(filters: FabricImage['filters'] = this.filters): void {
    sessionOf(this).applyNow(filters);
  }

  override applyResizeFilters(): void {
    const { display, layout } = sessionOf(this);
    if (display.shown?.kind === 'final' && !layout?.expanded) super.applyResizeFilters();
  }

  /** The full result, finished now if need be. */
  override getElement(): ImageSource {
    sessionOf(this).finishInFull();
    // A disposed image has no element.
    return this._element && keepFromReuse(this._element);
  }

  override getOriginalSize(): TSize {
    const source = sourceOf(this as BlurImage);
    return source ? sizeOf(source) : { width: 0, height: 0 };
  }

  override hasCrop(): boolean {
    if (sessionOf(this).layout?.expanded) return false;
    const { width, height } = this.getOriginalSize();
    return this.cropX !== 0 || this.cropY !== 0 || this.width < width || this.height < height;
  }

  override getSrc(filtered?: boolean): string {
    return (filtered && finalLayerOf(this)?.canvas.toDataURL()) || super.getSrc();
  }

  override toObject<T, K extends keyof T = never>(
    propertiesToInclude: K[] = [],
  ): Pick<T, K> & SProps {
    const own = this.colorSpace === 'srgb' ? [] : ['colorSpace'];
    return super.toObject([...own, ...propertiesToInclude] as never[]) as Pick<T, K> & SProps;
  }

  override clone(propertiesToInclude: string[] = []): Promise<this> {
    return super.clone(['lazy', ...propertiesToInclude]);
  }

  override dispose(): void {
    sessionOf(this).dispose();
    super.dispose();
  }

  override _renderFill(context: CanvasRenderingContext2D): void {
    const image = this as BlurImage;
    const session = sessionOf(this);
    const purpose = purposeFor(session);
    if (purpose === 'export' && session.rendersExports)
      return drawLazyExport(image, context, () => super._renderFill(context));
    if (purpose === 'export' && !session.finishInRender()) return;
    const { shown } = session.display;
    const pyramid = session.isLazy ? undefined : session.pyramid;
    if (!shown) return;
    const view = purpose === 'export' ? undefined : viewOf(image, context, session.layout);
    if (view && purpose === 'screen') session.recordView(view);
    if (!paint(image, context, shown, pyramid, view)) super._renderFill(context);
  }

  override _toSVG(): string[] {
    const layer = finalLayerOf(this);
    if (!layer) return super._toSVG();
    const { x, y, width, height } = toObjectSpace(this as BlurImage, layer.box);
    // Fabric places the picture by its size in pixels, which is wrong once it is expanded or
    // resized.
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
    const loading = super.fromObject(saved, options);
    const finish = (image: FabricImage, earlierLoads?: Promise<unknown>): Promise<BlurImage> => {
      const expected = saved.filters?.length ?? 0;
      if (image.filters.length >= expected)
        return whenLoaded(image as BlurImage, options?.signal, earlierLoads);
      // Fabric 7 drops a filter that fails to load, and with a `Composed` any blur inside it.
      image.dispose();
      throw new Error(
        `Only ${image.filters.length} of the ${expected} filters of a saved BlurImage could be loaded`,
      );
    };
    return hasBrowserCanvas() ? inLoadOrder(loading, finish) : loading.then(finish);
  }

  /** Resolves when the picture is blurred, which does not block the page. */
  static override async fromURL<T extends TOptions<ImageProps>>(
    url: string,
    options?: LoadOptions,
    imageOptions?: T,
  ): Promise<BlurImage> {
    const image = await super.fromURL(url, options, imageOptions);
    return whenLoaded(image as BlurImage, options?.signal);
  }
}

classRegistry.setClass(BlurImage);
