import type { Group } from 'fabric';
import type { Focus, Quality } from '../../src/types.js';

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
