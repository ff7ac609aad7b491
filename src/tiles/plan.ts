import { edgeRule } from '../filter/edges.js';
import { designRecursion, FLOAT32 } from '../filter/recursion.js';
import type { Channels, Gaussian } from '../kernel/kernel.js';
import { checkSize } from '../pixels.js';
import {
  between,
  contains,
  grow,
  intersect,
  isEmpty,
  rectOf,
  type Rect,
  type Size,
} from '../rect.js';
import { focusLevels } from '../selective/focus.js';
import { maskBounds } from '../selective/mask.js';
import { isNeutral, type Settings } from '../settings.js';

/** Which part of a picture a job reads and writes. By default all of it. */
export interface Framing {
  /** The part that counts as the picture. */
  area?: Rect;
  /** Transparent pixels added on each side of the area. */
  margin?: [x: number, y: number];
  /** The only part of the result that is wanted. */
  region?: Rect;
}

/** All that a thread needs to know of a job. Plain data. */
export interface Plan {
  settings: Settings;
  area: Rect;
  output: Rect;
  /** The part of the output that can differ from the source. */
  changed: Rect;
  /** What the recursions run over: `changed` and the pixels that matter to it. */
  window: Rect;
  /** One Gaussian, or the levels of a focus from the smallest up. */
  levels: Gaussian[];
}

/** What lies further than this many σ from a pixel changes it by under 0.03 levels. */
const WINDOW_SIGMAS = 6;

const NOTHING = between(0, 0, 0, 0);

function windowAround(changed: Rect, frame: Rect, { radius: [x, y], edge }: Settings): Rect {
  const wanted = grow(changed, Math.ceil(WINDOW_SIGMAS * x), Math.ceil(WINDOW_SIGMAS * y));
  const window = intersect(wanted, frame);
  if (edge !== 'wrap') return window;
  // Past an edge, `wrap` reads the far side.
  const across = window.width < wanted.width ? frame : window;
  const down = window.height < wanted.height ? frame : window;
  return { x: across.x, width: across.width, y: down.y, height: down.height };
}

export function planBlur(picture: Size, settings: Settings, framing: Framing = {}): Plan {
  const { radius, edge, quality, linearLight, mask, focus } = settings;
  const { area = rectOf(picture), margin = [0, 0], region } = framing;
  const frame = grow(area, margin[0], margin[1]);
  if (framing.margin) checkSize('the expanded picture', frame);
  const output = region ? intersect(region, frame) : frame;
  const changed = mask && !mask.invert ? intersect(maskBounds(mask), output) : output;
  if (isEmpty(changed) || isNeutral(settings)) {
    return { settings, area, output, changed: NOTHING, window: NOTHING, levels: [] };
  }
  const window = windowAround(changed, frame, settings);
  const levels = (focus ? focusLevels(Math.max(...radius)) : [1]).map((share): Gaussian => {
    const [horizontal, vertical] = radius.map((sigma) =>
      designRecursion(quality, sigma * share, FLOAT32),
    );
    const rowEdges = edgeRule(edge, horizontal, window.width);
    return { width: window.width, quality, linearLight, horizontal, vertical, rowEdges };
  });
  return { settings, area, output, changed, window, levels };
}

/** `tilesAreOpaque` speaks of the tiles that the window touches. */
export function channelsFor(plan: Plan, tilesAreOpaque: () => boolean): Channels {
  const addsTransparency =
    plan.settings.edge === 'transparent' || !contains(plan.area, plan.window);
  return !addsTransparency && tilesAreOpaque() ? 3 : 4;
}
