import type { Canvas, Point } from 'fabric';
import type { Store } from '../store.js';
import type { Overlay } from '../view/overlay.js';
import type { Viewport } from '../view/viewport.js';

/** What the tools work on. */
export interface Stage {
  canvas: Canvas;
  store: Store;
  viewport: Viewport;
  overlay: Overlay;
}

/** A key on the canvas. Arrows give a `step` in the picture's pixels, brackets a `turn` in degrees. */
export interface Nudge {
  step: Point;
  turn: number;
  shift: boolean;
}

/** What a tool does with pointer and keys. Points are in the picture's pixels. Without a handler, they pan. */
export interface Tool {
  /** A press beside any handle. Returns what follows the drag. */
  press?(at: Point): ((to: Point) => void) | undefined;
  hover?(at: Point | undefined): void;
  cursorAt?(at: Point): string;
  /** Returns whether it had a use for the key. */
  nudge?(nudge: Nudge): boolean;
  /** The gesture is over. Unless it `counts`, it was the start of a pinch. */
  end?(counts: boolean): void;
}
