// From an edit to the options of the library's filters.
import type { BlurOptions } from 'fabric-gaussian-blur';
import { blur as blurPixels } from 'fabric-gaussian-blur/core';
import { boundsOf, gapBetween } from './area.js';
import { isSolid, isWaiting, MAX_BLURS, type Blur, type Edit } from './blur.js';
import { headIn } from './head.js';
import { cutsIn, effectiveArea } from './kept-faces.js';

function optionsOf(blur: Blur): BlurOptions {
  const { kind, radius, edge, quality, linearLight, dither, feather, featherOutward, isolate } =
    blur;
  const options = { radius, edge, quality, linearLight, dither };
  if (kind === 'focus') return { ...options, focus: blur.focus };
  if (kind === 'whole') return options;
  // A hide's eraser has no feather, so that it uncovers no more than it passes over.
  const shapes = blur.area.map((part) =>
    part.erase
      ? { ...part, feather: kind === 'hide' ? 0 : (part.feather ?? feather) }
      : { ...part, feather, featherOutward },
  );
  return { ...options, mask: { shapes, invert: kind === 'background', isolate } };
}

/**
 * The blurs that take effect, in their order. Hides come first, from the strongest down, so that no
 * blur spreads what another hides.
 */
function blurringOf({ blurs }: Edit): Blur[] {
  const rank = ({ kind, radius }: Blur): number => (kind === 'hide' ? -1 - Math.min(...radius) : 0);
  return blurs
    .filter((blur) => blur.on && !isWaiting(blur) && !isSolid(blur))
    .filter(({ radius }) => Math.max(...radius) > 0)
    .sort((a, b) => rank(a) - rank(b));
}

/** One filter for several found faces. The cuts come last, so that they act on every face. */
function sharedOptionsOf(faces: Blur[], edit: Edit): BlurOptions {
  const cuts = new Set(faces.flatMap((face) => cutsIn(face, edit)));
  const { mask, ...options } = optionsOf(faces[0]);
  const heads = faces.flatMap((face) => optionsOf(face).mask?.shapes ?? []);
  return { ...options, mask: { ...mask, shapes: [...heads, ...cuts] } };
}

/**
 * One filter for each blur, but found faces with equal settings share one: hundreds of passes would
 * take seconds.
 */
export function blurOptionsOf(edit: Edit): BlurOptions[] {
  const passes = new Map<string | Blur, Blur[]>();
  for (const blur of blurringOf(edit)) {
    const canShare = !!headIn(blur) && blur.area.length === 1;
    const key = canShare ? JSON.stringify({ ...optionsOf(blur), mask: blur.isolate }) : blur;
    passes.set(key, [...(passes.get(key) ?? []), blur]);
  }
  return [...passes.values()].map((blurs) =>
    blurs.length > 1
      ? sharedOptionsOf(blurs, edit)
      : optionsOf({ ...blurs[0], area: effectiveArea(blurs[0], edit) }),
  );
}

/** Whether any blur could carry what lies under a solid colour out from under it. */
export function isReached(solid: Blur, edit: Edit): boolean {
  return blurringOf(edit).some(
    ({ kind, area, feather, radius }) =>
      kind !== 'hide' ||
      gapBetween(boundsOf(area), boundsOf(solid.area)) < feather + 4 * Math.max(...radius),
  );
}

const checkedBlurs = new WeakSet<Blur>();

/** Throws the library's error if any blur, on or off, is beyond its limits. */
export function checkEdit({ blurs }: Edit): void {
  if (blurs.length > MAX_BLURS)
    throw new RangeError(`A picture takes at most ${MAX_BLURS} blurs, not ${blurs.length}.`);
  const pixel = { data: new Uint8Array(4), width: 1, height: 1 };
  const checkedRadii = new Set<string>();
  for (const blur of blurs.filter((each) => !checkedBlurs.has(each))) {
    // At radius 0 the library checks a mask without working on it.
    blurPixels(pixel, { ...optionsOf({ ...blur, kind: 'hide' }), focus: blur.focus, radius: 0 });
    // A slider gives hundreds of faces one radius, and even a pixel's blur takes time to set up.
    const key = JSON.stringify(blur.radius);
    if (!checkedRadii.has(key)) blurPixels(pixel, { radius: blur.radius });
    checkedRadii.add(key);
    checkedBlurs.add(blur);
  }
}
