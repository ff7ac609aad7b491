import { FabricImage, filters } from 'fabric';
import { isNeutral, type Settings } from '../src/settings.js';
import { checkFilter, GaussianBlur } from './gaussian-blur.js';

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

function flatten(list: Filter[] | undefined): Filter[] {
  return (list ?? [])
    .filter(Boolean)
    .flatMap((filter) =>
      filter instanceof filters.Composed ? flatten(filter.subFilters) : [filter],
    );
}

export const blursIn = (list: Filter[] | undefined): GaussianBlur[] =>
  flatten(list).filter((filter) => filter instanceof GaussianBlur);

/** An invalid radius counts as a blur. */
export const hasBlur = (list: Filter[] | undefined): boolean =>
  blursIn(list).some(({ radius }) => [radius].flat().some((sigma) => sigma !== 0));

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

export function identityOf(object: object): number {
  if (!identities.has(object)) identities.set(object, ++lastIdentity);
  return identities.get(object) ?? 0;
}

function replaceObjects(_: string, value: unknown): unknown {
  if (value instanceof FabricImage) {
    const { left, top, scaleX, scaleY, width, height } = value;
    return [identityOf(value.getElement() ?? value), left, top, scaleX, scaleY, width, height];
  }
  if (typeof value !== 'object' || !value || Array.isArray(value) || ArrayBuffer.isView(value))
    return value;
  return Object.getPrototypeOf(value) === Object.prototype ? value : identityOf(value);
}

function rawKeyOf(filter: Filter): string {
  // Stock filters keep working values among their fields, so their saved form is the better
  // key. That of `BlendImage` would encode a picture, and other filters may not have one.
  const state = isStock(filter) && filter.type !== 'BlendImage' ? filter.toObject() : { ...filter };
  const plain = Object.entries(state).map(([key, value]) => [key, replaceObjects(key, value)]);
  return JSON.stringify([identityOf(filter.constructor), plain], replaceObjects);
}

const selfChanges = new WeakMap<Filter, { before: string; after: string }>();

function keyOfFilter(filter: Filter): string {
  const [key, change] = [rawKeyOf(filter), selfChanges.get(filter)];
  return key === change?.after ? change.before : key;
}

/** What a filter does to its own fields while it runs is no new setting. */
export function runFilter(filter: Filter, state: Parameters<Filter['applyTo']>[0]): void {
  const before = keyOfFilter(filter);
  filter.applyTo(state);
  selfChanges.set(filter, { before, after: rawKeyOf(filter) });
}

/** Changes whenever a setting does. Works on invalid settings too. */
export const keyOfFilters = (list: Filter[] | undefined): string =>
  flatten(list).map(keyOfFilter).join();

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
      const blur = checkFilter(filter);
      if (!isNeutral(blur.settings))
        stages.push({ kind: 'blur', key: keyOfFilter(filter), ...blur });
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

export const lastBlurIndex = (stages: Stage[]): number =>
  stages.map(({ kind }) => kind).lastIndexOf('blur');

export const expands = (stages: Stage[]): boolean =>
  stages.some((stage) => stage.kind === 'blur' && stage.expand);
