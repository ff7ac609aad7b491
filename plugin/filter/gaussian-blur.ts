import { classRegistry, filters, type T2DPipelineState, type TWebGLPipelineState } from 'fabric';
import { checkFlag, fromDecimal, mustBe } from '../../src/check.js';
import { localKernel } from '../../src/kernel/local.js';
import { checkPixels } from '../../src/pixels.js';
import type { Rect } from '../../src/rect.js';
import { checkSettings, isNeutral, type Settings } from '../../src/settings.js';
import { planBlur } from '../../src/tiles/plan.js';
import { runPlan } from '../../src/tiles/run.js';
import type { BlurOptions, Edge, Focus, Mask, Pixels, Quality } from '../../src/types.js';
import { browser, checkReadback } from '../../workers/shared/capabilities.js';
import type { Filter } from '../fabric/image-fields.js';
import { checkBackend } from './backend.js';
import { isUpgradedBlur, upgrade } from './fabric-blur.js';
import { patchPlainImages } from './plain-images.js';
import { applyInWebGL } from './webgl.js';

export interface GaussianBlurOptions extends BlurOptions {
  /** Lets the blur spread beyond the image's box. Needs a `BlurImage`. Default false. */
  expand?: boolean;
}

const KEYS = [
  'radius',
  'edge',
  'quality',
  'linearLight',
  'dither',
  'expand',
  'mask',
  'focus',
] as const;

/**
 * What other blurs call their strength. Taken for a radius of 0, it would leave a picture sharp.
 */
const NOT_RADIUS = ['blur', 'sigma', 'blurRadius'];

const mistakenName = (name: string): TypeError =>
  new TypeError(
    `${mustBe('radius', 'a number of pixels', undefined)}: a GaussianBlur has no "${name}". radiusFromFabricBlur converts a value of Fabric's Blur.`,
  );

/** The checked radius. It throws if that is 0 while the filter has a strength by another name. */
function checkedRadiusOf(filter: GaussianBlur): Settings['radius'] {
  const settings = checkSettings({ radius: fromDecimal(filter.radius) as BlurOptions['radius'] });
  const mistaken = isNeutral(settings) && NOT_RADIUS.find((name) => +Reflect.get(filter, name));
  if (mistaken) throw mistakenName(mistaken);
  return settings.radius;
}

export function checkFilter(filter: GaussianBlur): { settings: Settings; expand: boolean } {
  const { edge, quality, linearLight, dither, mask, focus } = filter;
  const settings = checkSettings({
    radius: checkedRadiusOf(filter),
    edge,
    quality,
    linearLight,
    dither,
    mask: mask ?? undefined,
    focus: focus ?? undefined,
  });
  return { settings, expand: checkFlag('expand', filter.expand) };
}

/**
 * Copies a value with its `checked` fields as own properties, and numbers for a slider's text. JSON
 * would leave out the getters of a class.
 */
function savedCopy(value: unknown, checked: unknown): unknown {
  if (typeof value === 'string' && typeof checked === 'number') return checked;
  if (typeof value !== 'object' || !value || typeof checked !== 'object' || !checked) return value;
  const own = value as Record<string, unknown>;
  const known = checked as Record<string, unknown>;
  if (Array.isArray(value)) return value.map((each, at) => savedCopy(each, known[at]));
  const fields = Object.keys(known).map((key) => [key, savedCopy(own[key], known[key])]);
  return { ...own, ...Object.fromEntries(fields), toJSON: undefined };
}

/**
 * Whether a filter is a `Composed`. The one of a second copy of Fabric is known only by its type.
 */
const isComposed = (filter: Filter): filter is filters.Composed =>
  filter instanceof filters.Composed || filter.type === 'Composed';

/** The filters in a list, with those inside `Composed`. */
export function flatten(list: Filter[] | undefined): Filter[] {
  return (list ?? [])
    .filter(Boolean)
    .flatMap((filter) => (isComposed(filter) ? flatten(filter.subFilters) : [filter]));
}

export const blursIn = (list: Filter[] | undefined): GaussianBlur[] =>
  flatten(list).filter((filter) => filter instanceof GaussianBlur);

/**
 * The one answer to whether a filter blurs. An invalid radius does, or it could leave a picture
 * sharp.
 */
export function blurs(filter: GaussianBlur): boolean {
  try {
    return checkedRadiusOf(filter).some((sigma) => sigma > 0);
  } catch {
    return true;
  }
}

export const hasBlur = (list: Filter[] | undefined): boolean =>
  blursIn(list).some(blurs) ||
  flatten(list).some((each) => isUpgradedBlur(each) && !each.isNeutralState());

/** Whether a list has a blur of ours, even of radius 0. */
export const holdsBlur = (list: Filter[] | undefined): boolean =>
  flatten(list).some((filter) => filter instanceof GaussianBlur || isUpgradedBlur(filter));

export const expandNeedsBlurImage = (): TypeError =>
  new TypeError(
    'expand: true needs a BlurImage, because a FabricImage cannot draw outside its box',
  );

/** Blurs pixels in place, and returns the part that may have changed. */
function blurInPlace(filter: GaussianBlur, pixels: Pixels): Rect {
  const { settings, expand } = checkFilter(filter);
  if (expand && blurs(filter)) throw expandNeedsBlurImage();
  checkPixels('source', pixels);
  const plan = planBlur(pixels, settings);
  runPlan(localKernel().kernel, plan, pixels, pixels);
  return plan.changed;
}

/** A true Gaussian blur. A larger radius costs no more. */
export class GaussianBlur extends filters.BaseFilter<'GaussianBlur', GaussianBlurOptions> {
  // `declare`, because a field's initialiser would overwrite the constructor's options.
  declare radius: BlurOptions['radius'];
  declare edge: Edge;
  declare quality: Quality;
  declare linearLight: boolean;
  declare dither: boolean;
  declare expand: boolean;
  declare mask?: Mask;
  declare focus?: Focus;

  static override type = 'GaussianBlur';

  static override defaults: Record<string, unknown> = {
    radius: 0,
    edge: 'clamp',
    quality: 'fast',
    linearLight: false,
    dither: false,
    expand: false,
  };

  constructor(
    options?:
      | ConstructorParameters<typeof filters.BaseFilter<'GaussianBlur', GaussianBlurOptions>>[0]
      | null,
  ) {
    super(options ?? {});
    if (!options || 'radius' in options || this.radius !== 0) return;
    // Without a radius, a number by an unknown name is most likely a misspelt one.
    const { defaults } = this.constructor as typeof GaussianBlur;
    for (const [name, value] of Object.entries(options)) {
      const isStrength = typeof [fromDecimal(value)].flat()[0] === 'number';
      if ((isStrength && !(name in defaults)) || NOT_RADIUS.includes(name))
        throw mistakenName(name);
    }
  }

  /** Throws on invalid settings. Fabric asks this first, so the last good picture stays. */
  override isNeutralState(): boolean {
    checkFilter(this);
    return !blurs(this);
  }

  override applyTo2d({ imageData, canvasEl, ctx }: T2DPipelineState): void {
    // Fabric has drawn the sharp source here, where it would stay if this or a later filter threw.
    ctx.clearRect(0, 0, canvasEl.width, canvasEl.height);
    if (browser.hasCanvas()) checkReadback();
    blurInPlace(this, imageData);
  }

  override applyTo(state: TWebGLPipelineState | T2DPipelineState): void {
    if (state.filterBackend) checkBackend(state.filterBackend);
    if ('webgl' in state) applyInWebGL(state, (pixels) => blurInPlace(this, pixels));
    else this.applyTo2d(state);
  }

  override toObject(): { type: 'GaussianBlur' } & GaussianBlurOptions {
    let saved: unknown = {
      ...super.toObject(),
      ...Object.fromEntries(KEYS.map((key) => [key, this[key]])),
      radius: fromDecimal(this.radius),
      // `dither` is left out when off, so that a scene without it keeps its saved form.
      dither: this.dither || undefined,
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
    return Promise.resolve(new this(Object.fromEntries(keys.map((key) => [key, saved[key]]))));
  }
}

classRegistry.setClass(GaussianBlur);
patchPlainImages({
  holdsBlur,
  hasBlur,
  isBlurType: (type) => type === GaussianBlur.type || (upgrade.isInstalled && type === 'Blur'),
});
