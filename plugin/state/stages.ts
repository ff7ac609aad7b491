// An image's filters as checked stages, each with a key that is made from its values.
import { FabricImage, filters } from 'fabric';
import { maskAsText } from '../../src/selective/mask.js';
import { isNeutral, type Settings } from '../../src/settings.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { sourceOf } from '../fabric/internals.js';
import { blursIn, checkFilter, flatten, GaussianBlur } from '../gaussian-blur.js';
import { serialOf } from './element.js';

export type Filter = FabricImage['filters'][number];

export interface BlurStage {
  kind: 'blur';
  key: string;
  settings: Settings;
  expand: boolean;
}

/** A run of other filters, which Fabric's code applies on the main thread. */
export interface FabricStage {
  kind: 'fabric';
  key: string;
  filters: Filter[];
  /** Each pixel depends on itself alone, so the run can be cut into bands or previewed. */
  pointwise: boolean;
}

export type Stage = BlurStage | FabricStage;

const SPATIAL = ['BlendImage', 'Blur', 'Convolute', 'Noise', 'Pixelate', 'Resize'];

const isStock = (filter: Filter): boolean =>
  (Object.values(filters) as unknown[]).includes(filter.constructor);

/** An invalid radius counts as a blur. */
export const hasBlur = (list: Filter[] | undefined): boolean =>
  blursIn(list).some(({ radius }) =>
    [radius].flat().some((sigma: unknown) => sigma !== 0 && sigma !== '0'),
  );

/** The key of an image's picture, for the filters that use the image as a layer. */
export const pictureKeys = hiddenField<() => string>();

/** Any field of a filter as JSON. Only the browser's own objects, such as canvases, have no values to go by. */
function valuesOf(value: unknown, seen: unknown[]): unknown {
  if (typeof value !== 'object' || !value) return `${typeof value} ${String(value)}`;
  if (seen.includes(value)) return seen.indexOf(value);
  const inner = (each: unknown): unknown => valuesOf(each, [...seen, value]);
  if (value instanceof FabricImage) {
    const image = value as FabricImage;
    const { left, top, scaleX, scaleY } = image;
    const picture = pictureKeys.get(image)?.() ?? inner([sourceOf(image), image.filters]);
    return [picture, left, top, scaleX, scaleY];
  }
  if (ArrayBuffer.isView(value)) return (value as Uint8Array).toString();
  if (Symbol.iterator in value) return Array.from(value as Iterable<unknown>, inner);
  if (Object.prototype.toString.call(value) !== '[object Object]') return serialOf(value);
  return Object.entries(value).map(([key, each]) => [key, inner(each)]);
}

function rawKeyOf(filter: Filter): string {
  // Stock filters keep working values among their fields, so their saved form is the better
  // key. That of `BlendImage` would encode a picture, and other filters may not have one.
  const state = isStock(filter) && filter.type !== 'BlendImage' ? filter.toObject() : filter;
  // A subclass may inherit its `type`, so its code tells it from its parent.
  const kind = isStock(filter) ? filter.type : String(filter.constructor);
  return kind + JSON.stringify(valuesOf(state, []));
}

const selfChanges = hiddenField<{ before: string; after: string }>();

function keyOfFilter(filter: Filter): string {
  const [key, change] = [rawKeyOf(filter), selfChanges.get(filter)];
  return key === change?.after ? change.before : key;
}

/** What a filter does to its own fields while it runs is no new setting. */
export function runFilter(filter: Filter, state: Parameters<Filter['applyTo']>[0]): void {
  if (isStock(filter)) return filter.applyTo(state);
  const before = keyOfFilter(filter);
  filter.applyTo(state);
  const after = rawKeyOf(filter);
  if (after !== before) selfChanges.set(filter, { before, after });
}

/** Stock filters are copied, so that a slider cannot change them between two bands. */
function frozen(filter: Filter): Filter {
  if (!isStock(filter)) return filter;
  const copy = Object.create(Object.getPrototypeOf(filter) as object) as Record<string, unknown>;
  for (const [key, value] of Object.entries(filter))
    copy[key] = Array.isArray(value) ? value.slice() : value;
  return copy as unknown as Filter;
}

/** The filters as they are now, checked, without those that do nothing. */
export function stagesOf(list: Filter[] | undefined): Stage[] {
  const stages: Stage[] = [];
  for (const filter of flatten(list)) {
    if (filter instanceof GaussianBlur) {
      const { settings, expand } = checkFilter(filter);
      const { mask, ...rest } = settings;
      const key = JSON.stringify([rest, expand]) + (mask ? maskAsText(mask) : '');
      if (!isNeutral(settings)) stages.push({ kind: 'blur', key, settings, expand });
    } else if (!filter.isNeutralState()) {
      let run = stages.at(-1);
      if (run?.kind !== 'fabric')
        stages.push((run = { kind: 'fabric', key: '', filters: [], pointwise: true }));
      run.key += keyOfFilter(filter);
      run.filters.push(frozen(filter));
      run.pointwise &&= isStock(filter) && !SPATIAL.includes(filter.type);
    }
  }
  return stages;
}

export const keyOfStages = (stages: Stage[]): string => stages.map(({ key }) => key).join();

export const lastBlurIndex = (stages: Stage[]): number =>
  stages.map(({ kind }) => kind).lastIndexOf('blur');

export const expands = (stages: Stage[]): boolean =>
  stages.some((stage) => stage.kind === 'blur' && stage.expand);
