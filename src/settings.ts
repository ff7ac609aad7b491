import { checkChoice, checkEdge, checkFlag, checkNumber, checkObject, checkPair } from './check.js';
import { checkFocus, checkMask } from './selective/check.js';
import type { BlurOptions, Edge, Focus, Mask, Quality } from './types.js';

/** Up to this radius, the rounding of float32 states stays under a tenth of a level. */
export const MAX_RADIUS = 2000;

/** A checked copy of `BlurOptions`, with the defaults filled in. */
export interface Settings {
  radius: [x: number, y: number];
  edge: Edge;
  quality: Quality;
  linearLight: boolean;
  dither: boolean;
  mask?: Mask;
  focus?: Focus;
  /** For a preview: allows a coarser grid. It is no option. */
  isDraft?: boolean;
}

function checkRadius(radius: unknown): [number, number] {
  if (Array.isArray(radius)) return checkPair('radius', radius, 0, MAX_RADIUS);
  const both = checkNumber('radius', radius, 0, MAX_RADIUS);
  return [both, both];
}

export const checkQuality = (value: unknown = 'fast'): Quality =>
  checkChoice<Quality>('quality', value, ['fast', 'precise']);

export function checkSettings(options: BlurOptions): Settings {
  const { radius, edge, quality, linearLight, dither, mask, focus } = checkObject(
    'options',
    options,
  );
  const settings: Settings = {
    radius: checkRadius(radius),
    edge: checkEdge(edge),
    quality: checkQuality(quality),
    linearLight: checkFlag('linearLight', linearLight),
    dither: checkFlag('dither', dither),
  };
  // In linear light the tail of the three-pole fit shows as a halo in the shadows.
  if (settings.linearLight) settings.quality = 'precise';
  if (mask !== undefined) settings.mask = checkMask(mask);
  if (focus !== undefined) settings.focus = checkFocus(focus);
  return settings;
}

export const isNeutral = ({ radius: [x, y] }: Settings): boolean => x === 0 && y === 0;
