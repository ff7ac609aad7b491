import type { Group } from 'fabric';
import { checkChoice, checkFlag, checkNumber, fromDecimal } from '../../src/check.js';
import { checkFocus } from '../../src/selective/check.js';
import { checkQuality, MAX_RADIUS } from '../../src/settings.js';
import type { Focus, Quality } from '../../src/types.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';

/** Radii are σ in the group's own units, from 0 to 2000. */
export interface BlurGroupOptions {
  /** Blurs the content, like CSS `filter: blur()`. Default 0. */
  blurRadius: number;
  /** Blurs what lies behind the content's outline, like CSS `backdrop-filter`. Default 0. */
  backdropRadius: number;
  /** Default `'fast'`. */
  quality: Quality;
  /** Rounds by a fine pattern, so that smooth slopes show no bands. Default false. */
  dither?: boolean;
  /**
   * With `'mirror'`, glass takes only what lies under the group's box, mirrored at that box, as in
   * CSS. Default `'scene'`.
   */
  backdropEdge?: 'scene' | 'mirror';
  /** Saturates the blurred backdrop, like CSS `saturate()`. From 0 to 100; default 1. */
  backdropSaturation?: number;
  /**
   * A sharp zone, from which both radii grow. In the group's units, from the top left of its box.
   */
  focus?: Focus;
}

/** A `BlurGroup`, as the code that draws it knows it. */
export type Blurring = Group & Required<Omit<BlurGroupOptions, 'focus'>> & { focus?: Focus };

export const DEFAULTS = {
  blurRadius: 0,
  backdropRadius: 0,
  quality: 'fast' as Quality,
  dither: false,
  backdropEdge: 'scene' as 'scene' | 'mirror',
  backdropSaturation: 1,
};

const MAX_SATURATION = 100;

const checkGroupRadius = (name: string, value: unknown = 0): number =>
  checkNumber(name, fromDecimal(value), 0, MAX_RADIUS);

/** Each gives the value to store, or throws. */
export const CHECKS = {
  blurRadius: (value: unknown) => checkGroupRadius('blurRadius', value),
  backdropRadius: (value: unknown) => checkGroupRadius('backdropRadius', value),
  quality: checkQuality,
  dither: (value: unknown) => checkFlag('dither', value),
  backdropEdge: (value: unknown) =>
    checkChoice('backdropEdge', value ?? 'scene', ['scene', 'mirror']),
  backdropSaturation: (value: unknown = 1) =>
    checkNumber('backdropSaturation', fromDecimal(value), 0, MAX_SATURATION),
  focus: (value: unknown) =>
    value === undefined || value === null ? undefined : checkFocus(value),
} satisfies Record<keyof BlurGroupOptions, (value: unknown) => unknown>;

type SavedOptions = Partial<Record<keyof BlurGroupOptions, unknown>>;

/** The invalid settings that a group was loaded with, until each is set again. */
export const invalidOf = hiddenField<SavedOptions>();

/** Takes the invalid settings out of a saved group. The largest radius stands in for an invalid one. */
export function partSaved<T extends object>(saved: T): { valid: T; invalid: SavedOptions } {
  const valid: T & SavedOptions = { ...saved };
  const invalid: SavedOptions = {};
  for (const name of Object.keys(CHECKS) as (keyof SavedOptions)[]) {
    try {
      CHECKS[name](valid[name]);
    } catch {
      invalid[name] = valid[name];
      Object.assign(valid, { [name]: name.endsWith('Radius') ? MAX_RADIUS : undefined });
    }
  }
  return { valid, invalid };
}

/** Throws the cause if a group still has an invalid setting from when it was loaded. */
export function checkLoaded(group: Blurring): void {
  for (const [name, value] of Object.entries(invalidOf.get(group) ?? {}))
    CHECKS[name as keyof SavedOptions](value);
}
