import {
  classRegistry,
  FabricImage,
  FabricObject,
  StaticCanvas,
  type Abortable,
  type ImageProps,
  type ImageSource,
  type ObjectEvents,
  type SerializedImageProps,
  type TCrossOrigin,
  type TOptions,
  type TSize,
} from 'fabric';
import type { ColorSpace } from '../../src/types.js';
import { abortable } from '../../workers/shared/async.js';
import { browser } from '../../workers/shared/capabilities.js';
import type { Layer } from '../chain/layout.js';
import { hookObject } from '../fabric/hooks.js';
import { sizeOf, sourceOf } from '../fabric/image-fields.js';
import { ownerOf, withValues, wrapMethod } from '../fabric/wrap.js';
import { upgrade } from '../filter/fabric-blur.js';
import { holdsBlur } from '../filter/gaussian-blur.js';
import { inLoadOrder } from './load-order.js';
import { drawFinal } from './paint.js';
import './patches.js';
import { Pyramid } from '../fabric/pyramid.js';
import { Session, sessionOf } from './session.js';
import { toObjectSpace } from './view.js';

type LoadOptions = Abortable & { crossOrigin?: TCrossOrigin };

/**
 * The session is no field of the image, because Fabric's constructor sets the source before a
 * subclass has any.
 */
const ownSession = (image: object): Session =>
  sessionOf(image) ?? new Session(image as FabricImage, true);

function finalLayerOf(image: object): Layer | undefined {
  const shown = ownSession(image).read();
  return shown.kind === 'final' ? shown.layer : undefined;
}

const pyramids = new WeakMap<Session, Pyramid>();

function pyramidOf(session: Session): Pyramid {
  if (!pyramids.has(session)) pyramids.set(session, new Pyramid());
  return pyramids.get(session) as Pyramid;
}

/** A clone is made by way of the saved form, which otherwise leaves `lazy` out. */
const cloning = { isActive: false };

for (const { prototype } of [FabricObject, StaticCanvas]) {
  const owner = ownerOf(prototype as { clone(...options: unknown[]): unknown }, 'clone');
  wrapMethod(
    owner,
    'clone',
    (clone) =>
      (...options) =>
        withValues(cloning, { isActive: true }, () => clone(...options)),
  );
}

async function whenLoaded(
  image: BlurImage,
  signal?: AbortSignal,
  earlierLoads?: Promise<unknown>,
): Promise<BlurImage> {
  try {
    await abortable([signal], () => Promise.all([ownSession(image).settle(), earlierLoads]));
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
    ownSession(this).replaceSource(() => super.setElement(element, size));
  }

  /** Resolves when the new source is blurred. */
  override async setSrc(src: string, options: LoadOptions = {}): Promise<void> {
    await super.setSrc(src, options);
    await abortable([options.signal], async () => ownSession(this).settle());
  }

  /** Blocks, as on any image, but takes pictures of any size. */
  override applyFilters(filters: FabricImage['filters'] = this.filters): void {
    if (upgrade.isInstalled && holdsBlur(filters)) super.applyFilters(filters);
    else ownSession(this).applyNow(filters);
  }

  override getOriginalSize(): TSize {
    const source = sourceOf(this as BlurImage);
    return source ? sizeOf(source) : { width: 0, height: 0 };
  }

  override hasCrop(): boolean {
    if (ownSession(this).picture.layout?.expanded) return false;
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
    if (cloning.isActive) own.push('lazy');
    return super.toObject([...own, ...propertiesToInclude] as never[]) as Pick<T, K> & SProps;
  }

  override dispose(): void {
    pyramids.delete(ownSession(this));
    super.dispose();
  }

  override _renderFill(context: CanvasRenderingContext2D): void {
    const session = ownSession(this);
    session.whileDrawn(context, () => {
      const { drawing, picture } = session;
      const reducing =
        drawing && !drawing.isFinal && !picture.isLazy
          ? { pyramid: pyramidOf(session), view: drawing.view }
          : undefined;
      const isDrawn =
        drawing?.shown.kind === 'final' &&
        drawFinal(this as BlurImage, context, drawing.shown, reducing);
      if (!isDrawn) super._renderFill(context);
    });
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
    const finish = (image: FabricImage, earlierLoads?: Promise<unknown>): Promise<BlurImage> =>
      whenLoaded(image as BlurImage, options?.signal, earlierLoads);
    return browser.hasCanvas() ? inLoadOrder(loading, finish) : loading.then(finish);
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
