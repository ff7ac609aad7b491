import {
  classRegistry,
  Group,
  Rect,
  util,
  type StaticCanvas,
  type Abortable,
  type FabricObject,
  type GroupProps,
  type SerializedGroupProps,
  type TOptions,
  type TSVGReviver,
} from 'fabric';
import type { Focus, Quality } from '../../src/types.js';
import { exporting } from '../fabric/exports.js';
import { hookObject } from '../fabric/hooks.js';
import { compose } from '../fabric/matrices.js';
import { participants } from '../fabric/tree.js';
import { withValues } from '../fabric/wrap.js';
import { tidyFocus } from './gaussian.js';
import { GroupState, groupStateOf } from './group-state.js';
import { CHECKS, DEFAULTS, invalidOf, partSaved, type BlurGroupOptions } from './options.js';
import { contentAsSvg, imageAsSvg } from './svg.js';
import { hookSvg } from './svg-scene.js';
import { keepUnderlay } from './underlay.js';

type Values = typeof DEFAULTS & { focus?: Focus };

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
    change(this, 'blurRadius', value);
  }

  /** Blurs what lies behind the content's outline, like CSS `backdrop-filter`. */
  get backdropRadius(): number {
    return (this._blur ?? DEFAULTS).backdropRadius;
  }

  set backdropRadius(value: number) {
    change(this, 'backdropRadius', value);
  }

  get quality(): Quality {
    return (this._blur ?? DEFAULTS).quality;
  }

  set quality(value: Quality) {
    change(this, 'quality', value);
  }

  get dither(): boolean {
    return !!this._blur?.dither;
  }

  set dither(value: boolean) {
    change(this, 'dither', value);
  }

  get backdropEdge(): 'scene' | 'mirror' {
    return (this._blur ?? DEFAULTS).backdropEdge;
  }

  set backdropEdge(value: 'scene' | 'mirror') {
    change(this, 'backdropEdge', value);
  }

  get backdropSaturation(): number {
    return (this._blur ?? DEFAULTS).backdropSaturation;
  }

  set backdropSaturation(value: number) {
    change(this, 'backdropSaturation', value);
  }

  /** A copy of what was set. Its fields may be changed in place, as an animation does. */
  get focus(): Focus | undefined {
    return this._blur?.focus;
  }

  set focus(value: Focus | null | undefined) {
    change(this, 'focus', value);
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
    groupStateOf(this).drawContent(context, (sharp) =>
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
      ...(invalidOf.get(this) as object),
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
      const glass = this.visible && groupStateOf(this).wholeGlass();
      if (!glass) return super.toSVG(reviver);
      const place = compose(this.calcOwnMatrix(), glass.matrix);
      return imageAsSvg(glass.canvas, place, this.opacity) + super.toSVG(reviver);
    });
  }

  override dispose(): void {
    groupStateOf(this).release();
    super.dispose();
  }

  /**
   * Fabric 7 leaves out an object that fails to load, which would uncover what a pane hides. So a
   * group with invalid settings loads, and is drawn as one that cannot be blurred.
   */
  static override async fromObject<T extends TOptions<SerializedGroupProps>>(
    saved: T,
    options?: Abortable,
  ): Promise<BlurGroup> {
    const { valid, invalid } = partSaved(saved);
    const group = (await super.fromObject(valid, options)) as BlurGroup;
    invalidOf.set(group, invalid);
    if (group.size() < (saved.objects?.length ?? 0)) coverBox(group);
    return group;
  }
}

/** Makes the whole box a pane's outline, in place of the children that failed to load. */
function coverBox(group: BlurGroup): void {
  console.error('A child of a saved BlurGroup could not be loaded.');
  if (!groupStateOf(group).readsBackdrop) return;
  const { width, height } = group;
  const box = new Rect({
    width,
    height,
    fill: '',
    strokeWidth: 0,
    originX: 'center',
    originY: 'center',
  });
  util.applyTransformToObject(box, group.calcTransformMatrix());
  group.insertAt(0, box);
}

/**
 * Checks and stores a setting, and marks the group dirty. A plain assignment would otherwise leave
 * a parent's cache sharp.
 */
function change(group: BlurGroup, name: keyof typeof CHECKS, value: unknown): void {
  group['_blur'] = { ...DEFAULTS, ...group['_blur'], [name]: CHECKS[name](value) };
  delete invalidOf.get(group)?.[name];
  group.set('dirty', true);
}

classRegistry.setClass(BlurGroup);
