// An image's filters as checked stages, each with a key that is made from its values.
import { derivedValues } from '../../src/memo.js';
import { maskAsText } from '../../src/selective/mask.js';
import type { Settings } from '../../src/settings.js';
import type { Filter } from '../fabric/image-fields.js';
import type { Runnable } from '../filter/backend.js';
import { isBareBlur } from '../filter/fabric-blur.js';
import { checkStrength } from '../filter/strength.js';
import { blurs, checkFilter, flatten, GaussianBlur } from '../filter/gaussian-blur.js';
import { isStock, keyOfFilter, runnableOf, type Owner } from './filter-key.js';
import { NO_BLUR } from './steps.js';

export interface BlurStage {
  kind: 'blur';
  key: string;
  settings: Settings;
  expand: boolean;
  /** For Fabric's `Blur`: its value, which gives the radius once the picture's size is known. */
  strength?: number;
}

/** A run of other filters, which Fabric's code applies on the main thread. */
export interface FabricStage {
  kind: 'fabric';
  key: string;
  filters: Runnable[];
  /** Each pixel depends on itself alone, so the run can be cut into bands or previewed. */
  pointwise: boolean;
}

export type ChainStage = BlurStage | FabricStage;

const SPATIAL = ['BlendImage', 'Blur', 'Convolute', 'Noise', 'Pixelate', 'Resize'];

const keys = derivedValues<string>();

/**
 * Joins the parts of a key, and returns the very same string while they are equal. A mask's text
 * can be megabytes, and every frame compares keys.
 */
export const joinKey = (owner: object, parts: string[]): string =>
  keys(owner, parts, () => parts.reduce((key, part) => `${key}|${part}`, ''));

export function blurStageOf(filter: GaussianBlur): BlurStage {
  const { settings, expand } = checkFilter(filter);
  const { mask, ...rest } = settings;
  const key = joinKey(filter, [JSON.stringify([rest, expand]), mask ? maskAsText(mask) : '']);
  return { kind: 'blur', key, settings, expand };
}

/** The filters as they are now, checked, without those that do nothing. */
export function stagesOf(list: Filter[] | undefined, owner: Owner): ChainStage[] {
  const stages: ChainStage[] = [];
  for (const filter of flatten(list)) {
    if (filter instanceof GaussianBlur) {
      const stage = blurStageOf(filter);
      if (blurs(filter)) stages.push(stage);
    } else if (isBareBlur(filter)) {
      const strength = filter.isNeutralState() ? 0 : checkStrength(filter.blur);
      if (strength > 0) stages.push({ ...NO_BLUR, key: `Blur ${strength}`, strength });
    } else if (!filter.isNeutralState()) {
      let run = stages.at(-1);
      if (run?.kind !== 'fabric')
        stages.push((run = { kind: 'fabric', key: '', filters: [], pointwise: true }));
      run.key += keyOfFilter(filter, owner);
      run.filters.push(runnableOf(filter, owner));
      run.pointwise &&= isStock(filter) && !SPATIAL.includes(filter.type);
    }
  }
  return stages;
}

export const keyOfStages = (stages: ChainStage[]): string => stages.map(({ key }) => key).join();

/** A text of the masks and the focus, which belong to the frame that they were placed on. */
export const keyOfZones = (stages: ChainStage[]): string =>
  stages
    .flatMap((stage) => (stage.kind === 'blur' ? [stage.settings] : []))
    .map(({ mask, focus }) => (mask ? maskAsText(mask) : '') + (focus ? JSON.stringify(focus) : ''))
    .join('');

export const lastBlurIndex = (stages: ChainStage[]): number =>
  stages.map(({ kind }) => kind).lastIndexOf('blur');

export const expands = (stages: ChainStage[]): boolean =>
  stages.some((stage) => stage.kind === 'blur' && stage.expand);
