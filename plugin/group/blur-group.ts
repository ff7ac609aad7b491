import {
  classRegistry,
  Group,
  type StaticCanvas,
  type Abortable,
  type FabricObject,
  type GroupProps,
  type SerializedGroupProps,
  type TOptions,
  type TSVGReviver,
} from 'fabric';
import { checkChoice, checkFlag, checkNumber, fromDecimal } from '../../src/check.js';
import { checkFocus } from '../../src/selective/check.js';
import { checkQuality, MAX_RADIUS } from '../../src/settings.js';
import type { Focus, Quality } from '../../src/types.js';
import { exporting } from '../fabric/exports.js';
import { hookObject } from '../fabric/hooks.js';
import { multiply } from '../fabric/matrices.js';
import { participants } from '../fabric/tree.js';
import { withValues } from '../fabric/wrap.js';
import { tidyFocus } from './gaussian.js';
import { GroupState, stateOf } from './group-state.js';
import type { BlurGroupOptions } from './options.js';
import { contentAsSvg, imageAsSvg } from './svg.js';
import { hookSvg } from './svg-scene.js';
import { keepUnderlay } from './underlay.js';

const DEFAULTS = {
  blurRadius: 0,
  backdropRadius: 0,
  quality: 'fast' as Quality,
  dither: false,
  backdropEdge: 'scene' as 'scene' | 'mirror',
  backdropSaturation: 1,
};

const MAX_SATURATION = 100;

type Values = typeof DEFAULTS & { focus?: Focus };

const checkRadius = (name: string, value: unknown = 0): number =>
  checkNumber(name, fromDecimal(value), 0, MAX_RADIUS);

/** A group that blurs its content, what lies behind it, or both. It is final in every frame. */
export class BlurGroup extends Group {
  static override type = 'BlurGroup';

  // `declare`, because Fabric's constructor sets the options before a field's initialiser would
  // run.
  declare private _blur?: Values;

  static override getDefaults(): Record<string, unknown> {
    return { ...super.getDefaults(), ...DEFAULTS };
  }

  constructor(objects: FabricObject[] = [], options: Partial<GroupProps & BlurGroupOptions> = {}) {
    super(objects, options);
    participants.set(this, new GroupState(this));
    hookObject(this);
    hookSvg();
  }

  /** Blurs the content, like CSS `filter: blur()`. */
  get blurRadius(): number {
    return (this._blur ?? DEFAULTS).blurRadius;
  }

  set blurRadius(value: number) {
    change(this, { blurRadius: checkRadius('blurRadius', value) });
  }

  /** Blurs what lies behind the content's outline, like CSS `backdrop-filter`. */
  get backdropRadius(): number {
    return (this._blur ?? DEFAULTS).backdropRadius;
  }

  set backdropRadius(value: number) {
    change(this, { backdropRadius: checkRadius('backdropRadius', value) });
  }

  get quality(): Quality {
    return (this._blur ?? DEFAULTS).quality;
  }

  set quality(value: Quality) {
    change(this, { quality: checkQuality(value) });
  }

  get dither(): boolean {
    return !!this._blur?.dither;
  }

  set dither(value: boolean) {
    change(this, { dither: checkFlag('dither', value) });
  }

  get backdropEdge(): 'scene' | 'mirror' {
    return (this._blur ?? DEFAULTS).backdropEdge;
  }

  set backdropEdge(value: 'scene' | 'mirror') {
    change(this, {
      backdropEdge: checkChoice('backdropEdge', value ?? 'scene', ['scene', 'mirror']),
    });
  }

  get backdropSaturation(): number {
    return (this._blur ?? DEFAULTS).backdropSaturation;
  }

  set backdropSaturation(value: number) {
    const number = fromDecimal(value === undefined ? 1 : value);
    change(this, {
      backdropSaturation: checkNumber('backdropSaturation', number, 0, MAX_SATURATION),
    });
  }

  /** A copy of what was set. Its fields may be changed in place, as an animation does. */
  get focus(): Focus | undefined {
    return this._blur?.focus;
  }

  set focus(value: Focus | null | undefined) {
    change(this, { focus: value === undefined || value === null ? undefined : checkFocus(value) });
  }

  override _set(key: string, value: unknown): this {
    if (key === 'canvas' && value) keepUnderlay(value as StaticCanvas);
    return super._set(key, value);
  }

  /** Blurred content is kept at the size at which it is seen, not in Fabric's cache. */
  override shouldCache(): boolean {
    return this.blurRadius > 0 ? (this.ownCaching = false) : super.shouldCache();
  }

  override isOnACache(): boolean {
    return this.blurRadius > 0 || super.isOnACache();
  }

  override drawObject(...[context, forClipping, cache]: Parameters<Group['drawObject']>): void {
    if (this.blurRadius === 0) return super.drawObject(context, forClipping, cache);
    // As in CSS, the clip path cuts the blurred picture.
    stateOf(this).drawContent(context, (sharp) =>
      withValues<Group, void>(this, { clipPath: undefined }, () =>
        super.drawObject(sharp, forClipping, cache),
      ),
    );
  }

  override toObject<T, K extends keyof T = never>(
    propertiesToInclude: K[] = [],
  ): Pick<T, K> & SerializedGroupProps & BlurGroupOptions {
    const saved = super.toObject(propertiesToInclude as never[]) as Pick<T, K> &
      SerializedGroupProps;
    const { blurRadius, backdropRadius, quality, dither, backdropEdge, backdropSaturation, focus } =
      this;
    return {
      ...saved,
      blurRadius,
      backdropRadius,
      quality,
      // The rest is saved only where it is not the default.
      ...(dither && { dither }),
      ...(backdropEdge !== 'scene' && { backdropEdge }),
      ...(backdropSaturation !== 1 && { backdropSaturation }),
      ...(focus && { focus: tidyFocus(focus) }),
    };
  }

  override _toSVG(reviver?: TSVGReviver): string[] {
    const parts = super._toSVG(reviver);
    if (this.blurRadius === 0) return parts;
    // The blur goes inside the element that has the clip path and the opacity.
    const inside = parts.indexOf('COMMON_PARTS') + 2;
    return [...parts.slice(0, inside), ...contentAsSvg(this, parts.slice(inside, -1)), '</g>\n'];
  }

  /**
   * SVG has no backdrop filter, so the glass goes in as a picture. The sharp objects are still in
   * the file.
   */
  override toSVG(reviver?: TSVGReviver): string {
    return exporting(() => {
      const glass = this.visible && stateOf(this).wholeGlass();
      if (!glass) return super.toSVG(reviver);
      const place = multiply(this.calcOwnMatrix(), glass.matrix);
      return imageAsSvg(glass.canvas, place, this.opacity) + super.toSVG(reviver);
    });
  }

  override dispose(): void {
    stateOf(this).release();
    super.dispose();
  }

  static override async fromObject<T extends TOptions<SerializedGroupProps>>(
    saved: T,
    options?: Abortable,
  ): Promise<BlurGroup> {
    try {
      return (await super.fromObject(saved, options)) as BlurGroup;
    } catch (error) {
      // Fabric 7 drops an object that fails, without a word.
      if (!options?.signal?.aborted) console.error('A saved BlurGroup could not be loaded.', error);
      throw error;
    }
  }
}

/**
 * Stores settings and marks the group dirty. A plain assignment would otherwise leave a parent's
 * cache sharp.
 */
function change(group: BlurGroup, patch: Partial<Values>): void {
  group['_blur'] = { ...DEFAULTS, ...group['_blur'], ...patch };
  group.set('dirty', true);
}

classRegistry.setClass(BlurGroup);
