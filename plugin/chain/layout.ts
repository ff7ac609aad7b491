import {
  around,
  bottom,
  corners,
  intersect,
  isEmpty,
  rectOf,
  right,
  type Rect,
  type Size,
} from '../../src/rect.js';
import { transformZones } from '../../src/selective/transform.js';
import type { Settings } from '../../src/settings.js';
import { planBlur, type Framing, type Plan } from '../../src/tiles/plan.js';
import { radiusOfStrength } from '../filter/strength.js';
import type { BlurStage } from './stages.js';

/** Where a picture in the chain lies, in source pixels. */
export interface Layout {
  box: Rect;
  /** True once the picture has been cut to the image's crop and given a margin. */
  expanded: boolean;
}

/** A canvas and the place of its content. */
export interface Layer extends Layout {
  canvas: HTMLCanvasElement;
}

/** Three σ outside a straight edge, alpha is 0.34 levels, which rounds to nothing. */
const MARGIN_SIGMAS = 3;

export const sourceLayout = (source: Size): Layout => ({ box: rectOf(source), expanded: false });

/**
 * Maps a rectangle from the coordinates in which something is `from` to those in which it is `to`.
 */
export function mapRect(rect: Rect, from: Rect, to: Rect): Rect {
  const scaleX = to.width / from.width;
  const scaleY = to.height / from.height;
  return {
    x: to.x + (rect.x - from.x) * scaleX,
    y: to.y + (rect.y - from.y) * scaleY,
    width: rect.width * scaleX,
    height: rect.height * scaleY,
  };
}

/** Pixels of a picture for each source pixel of its box. */
export const densityOf = (pixels: Size, box: Size): number =>
  Math.min(pixels.width / box.width, pixels.height / box.height);

export const wholePixels = (rect: Rect): Rect => around(corners(rect));

/** How far a box reaches past the crop, at most, on either side. */
export function overhangPastCrop(box: Rect, crop: Rect): Size {
  return {
    width: Math.max(0, crop.x - box.x, right(box) - right(crop)),
    height: Math.max(0, crop.y - box.y, bottom(box) - bottom(crop)),
  };
}

export interface PlannedStage {
  plan: Plan;
  /** The mask and the focus are in the pixels of the stage's input. */
  settings: Settings;
  framing: Framing;
  /** Where the stage's result lies. */
  layout: Layout;
}

export function settingsFor({ settings, strength }: BlurStage, input: Size): Settings {
  if (strength === undefined) return settings;
  const radius = radiusOfStrength(strength, input);
  return { ...settings, radius: [radius, radius] };
}

/** Plans a blur of the picture `input`. With `expand`, it blurs the crop alone, as CSS would. */
export function planStage(
  stage: BlurStage,
  input: Size,
  { box, expanded }: Layout,
  crop: Rect,
): PlannedStage {
  const pixels = rectOf(input);
  const origin = mapRect({ x: 0, y: 0, width: 0, height: 0 }, box, pixels);
  const settings: Settings = transformZones(settingsFor(stage, input), 1, origin.x, origin.y);
  const framing: Framing = {};
  if (stage.expand) {
    const cropped = intersect(wholePixels(mapRect(crop, box, pixels)), pixels);
    const [x, y] = settings.radius.map((sigma) => Math.ceil(MARGIN_SIGMAS * sigma));
    settings.edge = 'transparent';
    framing.margin = [x, y];
    framing.area = expanded ? pixels : isEmpty(cropped) ? rectOf({ width: 0, height: 0 }) : cropped;
  }
  const plan = planBlur(input, settings, framing);
  return {
    plan,
    settings,
    framing,
    layout: { box: mapRect(plan.output, pixels, box), expanded: expanded || stage.expand },
  };
}
