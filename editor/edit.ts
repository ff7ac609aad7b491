import type { BlurOptions, Box, Edge, Focus, Quality } from 'fabric-gaussian-blur';
import { blur as blurPixels } from 'fabric-gaussian-blur/core';
import { boundsOf, type Part } from './area.js';

export const KINDS = ['hide', 'background', 'focus', 'whole'] as const;
export type Kind = (typeof KINDS)[number];

export interface Size {
  width: number;
  height: number;
}

/** One entry in the list, in the picture's pixels. It has every field, whichever its kind uses. */
export interface Blur {
  id: number;
  kind: Kind;
  on: boolean;
  radius: [x: number, y: number];
  /** The radius follows the size of the area, until the user sets one. */
  autoRadius: boolean;
  /** It came from "Find faces", and shares a pass with the others that are like it. */
  found: boolean;
  linked: boolean;
  edge: Edge;
  quality: Quality;
  linearLight: boolean;
  dither: boolean;
  /** What is hidden, or the subject in front of a background. */
  area: Part[];
  feather: number;
  featherOutward: boolean;
  isolate: boolean;
  /** Hides under `colour`, not under a blur. */
  solid: boolean;
  colour: string;
  focus: Focus;
}

/** All that the user has done to a picture. Never changed in place. */
export interface Edit {
  blurs: Blur[];
}

export const MAX_BLURS = 1000;
export const MAX_RADIUS = 2000;
/** First radii, as shares of the picture's shorter side. */
const FIRST_RADIUS: Record<Kind, number> = {
  hide: 0.03,
  background: 0.012,
  focus: 0.008,
  whole: 0.01,
};

export function newBlur(kind: Kind, { width, height }: Size, { blurs }: Edit): Blur {
  const side = Math.min(width, height);
  const radius = Math.max(2, Math.round(side * FIRST_RADIUS[kind]));
  return {
    id: Math.max(0, ...blurs.map(({ id }) => id)) + 1,
    kind,
    on: true,
    radius: [radius, radius],
    autoRadius: kind === 'hide',
    found: false,
    linked: true,
    edge: 'clamp',
    quality: 'fast',
    linearLight: false,
    dither: true,
    area: [],
    feather: Math.round(side / (kind === 'hide' ? 100 : 200)),
    featherOutward: kind === 'hide',
    isolate: kind === 'background',
    solid: false,
    colour: '#000000',
    focus: {
      type: 'band',
      x: 0.3 * width,
      y: 0.4 * height,
      width: 0.4 * width,
      height: 0.25 * height,
      angle: 0,
      falloff: Math.round(side / 4),
    },
  };
}

/** Replaces the blurs that have these ids, and adds the others. */
export function withBlurs({ blurs }: Edit, changed: Blur[]): Edit {
  return { blurs: [...new Map([...blurs, ...changed].map((blur) => [blur.id, blur])).values()] };
}

/** Its area has not been drawn yet, so it does nothing. */
export const isWaiting = ({ kind, area }: Blur): boolean =>
  (kind === 'hide' || kind === 'background') && area.every(({ erase }) => erase);

const isActive = (blur: Blur): boolean => blur.on && !isWaiting(blur);

export const hidesOf = ({ blurs }: Edit, on = true): Blur[] =>
  blurs.filter((blur) => blur.kind === 'hide' && blur.on === on && !isWaiting(blur));

const isSolid = ({ kind, solid }: Blur): boolean => kind === 'hide' && solid;

export const solidsOf = (edit: Edit): Blur[] => hidesOf(edit).filter(isSolid);

function optionsOf(blur: Blur): BlurOptions {
  const { kind, radius, edge, quality, linearLight, dither, feather, featherOutward, isolate } =
    blur;
  const options = { radius, edge, quality, linearLight, dither };
  if (kind === 'focus') return { ...options, focus: blur.focus };
  if (kind === 'whole') return options;
  // An eraser has no feather, so that it uncovers no more than it passes over.
  const shapes = blur.area.map((part) =>
    part.erase ? { ...part, feather: 0 } : { ...part, feather, featherOutward },
  );
  return { ...options, mask: { shapes, invert: kind === 'background', isolate } };
}

/** In the order of the chain. Hiding comes first, from the strongest down, so that no blur spreads what another hides. */
function blurringOf({ blurs }: Edit): Blur[] {
  const rank = ({ kind, radius }: Blur): number => (kind === 'hide' ? -1 - Math.min(...radius) : 0);
  return blurs.filter((blur) => isActive(blur) && !isSolid(blur)).sort((a, b) => rank(a) - rank(b));
}

/** One filter for each blur, but found faces with equal settings share one: hundreds of passes would take seconds. */
export function chainOf(edit: Edit): BlurOptions[] {
  const chain = new Map<string | Blur, BlurOptions>();
  for (const blur of blurringOf(edit)) {
    const options = optionsOf(blur);
    const key =
      blur.found && blur.area.length === 1
        ? JSON.stringify({ ...options, mask: blur.isolate })
        : blur;
    const shapes = chain.get(key)?.mask?.shapes;
    if (shapes) shapes.push(...(options.mask?.shapes ?? []));
    else chain.set(key, options);
  }
  return [...chain.values()];
}

const gapBetween = (a: Box, b: Box): number =>
  Math.max(a.x - b.x - b.width, b.x - a.x - a.width, a.y - b.y - b.height, b.y - a.y - a.height);

/** Whether any blur could carry what lies under a solid colour out from under it. */
export function isReached(solid: Blur, edit: Edit): boolean {
  return blurringOf(edit).some(
    ({ kind, area, feather, radius }) =>
      kind !== 'hide' ||
      gapBetween(boundsOf(area), boundsOf(solid.area)) < feather + 4 * Math.max(...radius),
  );
}

const checked = new WeakSet<Blur>();

/** Throws the library's error if any blur, on or off, is beyond its limits. */
export function checkEdit({ blurs }: Edit): void {
  if (blurs.length > MAX_BLURS)
    throw new RangeError(`A picture takes at most ${MAX_BLURS} blurs, not ${blurs.length}.`);
  for (const blur of blurs.filter((each) => !checked.has(each))) {
    const options = { ...optionsOf({ ...blur, kind: 'hide' }), focus: blur.focus };
    const pixel = { data: new Uint8Array(4), width: 1, height: 1 };
    // Apart, because at radius 0 the library checks the zones without working on them.
    blurPixels(pixel, { ...options, radius: 0 });
    blurPixels(pixel, { radius: blur.radius });
    checked.add(blur);
  }
}
