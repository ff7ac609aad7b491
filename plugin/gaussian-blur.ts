import {
  classRegistry,
  filters,
  type FabricImage,
  type T2DPipelineState,
  type TWebGLPipelineState,
} from 'fabric';
import { checkFlag, mustBe } from '../src/check.js';
import { localKernel } from '../src/kernel/local.js';
import { checkPixels, placed, rowsOf } from '../src/pixels.js';
import { sameSize, type Rect } from '../src/rect.js';
import { checkSettings, isNeutral, type Settings } from '../src/settings.js';
import { planBlur } from '../src/tiles/plan.js';
import { runPlan } from '../src/tiles/run.js';
import type { BlurOptions, Edge, Focus, Mask, Pixels, Quality } from '../src/types.js';
import { checkReadback, toImageData } from '../workers/shared/canvas.js';
import { wrapBackend } from './fabric/backend.js';
import { createCanvas, hasBrowserCanvas } from './render/canvases.js';
import { readCurrentTexture, sourceSize, updateTexture, writeTexture } from './fabric/webgl.js';

export interface GaussianBlurOptions extends BlurOptions {
  /** Lets the blur spread beyond the image's box. Needs a `BlurImage`. Default false. */
  expand?: boolean;
}

const KEYS = ['radius', 'edge', 'quality', 'linearLight', 'expand', 'mask', 'focus'] as const;

/** What other blurs call their strength. Taken for a radius of 0, it would leave a picture sharp. */
const NOT_RADIUS = ['blur', 'sigma', 'blurRadius'];

/** A slider's `value` is text. */
export function fromDecimal(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(fromDecimal);
  return typeof value === 'string' && /^\s*-?(\d+\.?\d*|\.\d+)\s*$/.test(value) ? +value : value;
}

export function checkFilter(filter: GaussianBlur): { settings: Settings; expand: boolean } {
  const { edge, quality, linearLight, mask, focus } = filter;
  const settings = checkSettings({
    radius: fromDecimal(filter.radius) as BlurOptions['radius'],
    edge,
    quality,
    linearLight,
    mask: mask ?? undefined,
    focus: focus ?? undefined,
  });
  return { settings, expand: checkFlag('expand', filter.expand) };
}

/** A value with its `checked` fields as its own: JSON would leave out the getters of a class. */
function savedCopy(value: unknown, checked: unknown): unknown {
  if (typeof value !== 'object' || !value || typeof checked !== 'object' || !checked) return value;
  const [own, known] = [value, checked] as Record<string, unknown>[];
  if (Array.isArray(value)) return value.map((each, at) => savedCopy(each, known[at]));
  const fields = Object.keys(known).map((key) => [key, savedCopy(own[key], known[key])]);
  return { ...own, ...Object.fromEntries(fields), toJSON: undefined };
}

/** The filters in a list, with those inside `Composed`. */
export function flatten(list: FabricImage['filters'] | undefined): FabricImage['filters'] {
  return (list ?? [])
    .filter(Boolean)
    .flatMap((filter) =>
      filter instanceof filters.Composed ? flatten(filter.subFilters) : [filter],
    );
}

export const blursIn = (list: FabricImage['filters'] | undefined): GaussianBlur[] =>
  flatten(list).filter((filter) => filter instanceof GaussianBlur);

export const expandNeedsBlurImage = (): TypeError =>
  new TypeError(
    'expand: true needs a BlurImage, because a FabricImage cannot draw outside its box',
  );

/** Returns the part that may have changed. */
function blurInPlace(filter: GaussianBlur, pixels: Pixels): Rect {
  const { settings, expand } = checkFilter(filter);
  if (expand && !isNeutral(settings)) throw expandNeedsBlurImage();
  checkPixels('source', pixels);
  const plan = planBlur(pixels, settings);
  runPlan(localKernel().kernel, plan, pixels, pixels);
  return plan.changed;
}

/** What the last blur of a WebGL chain gave, so that a blur right after it need not read it back. */
const lastResults = new WeakMap<TWebGLPipelineState, { pixels: Pixels; pass: number }>();

function unreadableTexture({ context: gl, sourceWidth, sourceHeight }: TWebGLPipelineState): Error {
  const advice = 'Use applyFiltersAsync or a BlurImage, which do without it.';
  if (gl.isContextLost()) return new Error(`The WebGL context is lost. ${advice}`);
  const limit = String(gl.getParameter(gl.MAX_TEXTURE_SIZE));
  return new RangeError(
    `WebGL takes sides up to ${limit} here, got ${sourceWidth} × ${sourceHeight}. ${advice}`,
  );
}

/** A true Gaussian blur. A larger radius costs no more. */
export class GaussianBlur extends filters.BaseFilter<'GaussianBlur', GaussianBlurOptions> {
  // `declare`, because a field's initialiser would overwrite the constructor's options.
  declare radius: BlurOptions['radius'];
  declare edge: Edge;
  declare quality: Quality;
  declare linearLight: boolean;
  declare expand: boolean;
  declare mask?: Mask;
  declare focus?: Focus;

  static override type = 'GaussianBlur';

  static override defaults: Record<string, unknown> = {
    radius: 0,
    edge: 'clamp',
    quality: 'fast',
    linearLight: false,
    expand: false,
  };

  constructor(
    options: ConstructorParameters<
      typeof filters.BaseFilter<'GaussianBlur', GaussianBlurOptions>
    >[0] = {},
  ) {
    super(options);
    const mistaken = !('radius' in options) && NOT_RADIUS.find((key) => key in options);
    if (mistaken) {
      throw new TypeError(
        `${mustBe('radius', 'a number of pixels', undefined)}: a GaussianBlur has no option "${mistaken}". radiusFromFabricBlur converts a value of Fabric's Blur.`,
      );
    }
  }

  /** Throws on invalid settings. Fabric asks this first, so the last good picture stays. */
  override isNeutralState(): boolean {
    const neutral = isNeutral(checkFilter(this).settings);
    if (!neutral && hasBrowserCanvas()) wrapBackend((list) => blursIn(list).length > 0);
    return neutral;
  }

  override applyTo2d({ imageData, canvasEl, ctx }: T2DPipelineState): void {
    // Fabric has drawn the sharp source here, where it would stay if this or a later filter threw.
    ctx.clearRect(0, 0, canvasEl.width, canvasEl.height);
    if (hasBrowserCanvas()) checkReadback();
    blurInPlace(this, imageData);
  }

  override applyTo(state: TWebGLPipelineState | T2DPipelineState): void {
    if (!('webgl' in state)) return this.applyTo2d(state);
    const { context: gl, targetCanvas } = state;
    const last = lastResults.get(state);
    const kept = last?.pass === state.pass ? last.pixels : undefined;
    const pixels = kept ?? readCurrentTexture(state);
    if (!pixels) throw unreadableTexture(state);
    checkReadback();
    const changed = blurInPlace(this, pixels);
    if (state.passes > 1 && kept) {
      updateTexture(gl, state.sourceTexture, rowsOf(placed(pixels), changed.y, changed.height));
    } else if (state.passes > 1) {
      writeTexture(gl, state.sourceTexture, pixels);
      // An earlier `Resize` leaves the spare texture at the old size.
      writeTexture(gl, state.targetTexture, sourceSize(state));
      // Pass 0 would read the cached original.
      state.pass++;
    } else {
      // The last filter paints the result itself, which no `textureSize` crops, and gives Fabric
      // a pixel elsewhere to copy its WebGL canvas to.
      if (!sameSize(targetCanvas, pixels)) Object.assign(targetCanvas, sourceSize(state));
      targetCanvas.getContext('2d')?.putImageData(toImageData(pixels), 0, 0);
      state.targetCanvas = createCanvas({ width: 1, height: 1 });
      state.destinationWidth = state.destinationHeight = 1;
      gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    }
    lastResults.set(state, { pixels, pass: state.pass });
    state.passes--;
  }

  override toObject(): { type: 'GaussianBlur' } & GaussianBlurOptions {
    let saved: unknown = {
      ...super.toObject(),
      ...Object.fromEntries(KEYS.map((key) => [key, this[key]])),
      radius: fromDecimal(this.radius),
    };
    try {
      const { mask, focus } = checkFilter(this).settings;
      saved = savedCopy(saved, { mask, focus });
    } catch {
      // Invalid settings are saved as they are, and refused when they are loaded.
    }
    // A deep copy, so that a saved state does not change when the mask is edited.
    return JSON.parse(JSON.stringify(saved)) as {
      type: 'GaussianBlur';
    } & GaussianBlurOptions;
  }

  /**
   * Never rejects, because Fabric 7 would drop the filter and show the picture sharp.
   * Invalid settings are kept, so that the image fails to load.
   */
  static override fromObject(saved: Record<string, unknown>): Promise<GaussianBlur> {
    // A missing radius is invalid too: its default is 0, which is sharp.
    const keys = [...KEYS, ...Object.keys(this.defaults)].filter(
      (key) => key in saved || key === 'radius',
    );
    const filter = new this(Object.fromEntries(keys.map((key) => [key, saved[key]])));
    try {
      checkFilter(filter);
    } catch (error) {
      // Fabric 7 also drops an image that fails, without a word.
      console.error('A saved GaussianBlur is invalid, so its image will not load.', error);
    }
    return Promise.resolve(filter);
  }
}

classRegistry.setClass(GaussianBlur);
