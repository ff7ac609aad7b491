import type { Point } from 'fabric';

/**
 * A key on the canvas. Arrows give a `step` in the picture's pixels, brackets a `turn` in degrees.
 */
export interface Nudge {
  step: Point;
  turn: number;
  shift: boolean;
}

/**
 * What a tool does with pointer and keys. Points are in the picture's pixels. What a tool has no
 * use for pans.
 */
export interface Tool {
  /** A drag has begun, beside any handle. Returns what follows it. */
  drag?(from: Point): ((to: Point) => void) | undefined;
  /** Handles a click. For a tool without this method, a click selects. */
  click?(at: Point): void;
  hover?(at: Point | undefined): void;
  cursorAt?(at: Point): string;
  /** Returns whether it had a use for the key. */
  nudge?(nudge: Nudge): boolean;
  /** The gesture is over. Unless it `counts`, it was cancelled, or the start of a pinch. */
  end?(counts: boolean): void;
}
