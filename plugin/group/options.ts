import type { Group } from 'fabric';
import type { Quality } from '../../src/types.js';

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
}

/** A `BlurGroup`, as the code that draws it knows it. */
export type Blurring = Group & BlurGroupOptions;
