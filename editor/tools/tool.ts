import type { Canvas, Point } from 'fabric';
import type { Store } from '../store.js';
import type { Viewport } from '../view/viewport.js';

export interface Desk {
  canvas: Canvas;
  store: Store;
  viewport: Viewport;
}

/** A key on the canvas. Arrows give a `step` in the picture's pixels, brackets a `turn` in degrees. */
export interface Nudge {
  step: Point;
  turn: number;
  shift: boolean;
}

/** What a mode does with pointer and keys. Points are in the picture's pixels. Without a handler, they pan. */
export interface Tool {
  /** A press beside any handle. Returns what follows the drag. */
  press?(at: Point): (to: Point) => void;
  hover?(at: Point | undefined): void;
  /** Returns whether it had a use for the key. */
  nudge?(nudge: Nudge): boolean;
}
