import type { TMat2D } from 'fabric';
import { grow, type Size } from '../../src/rect.js';
import { boundsUnder, boxOf, matrixOf, multiply, scaling } from '../fabric/matrices.js';
import type { Target } from '../fabric/pass.js';
import { participants, type Participant } from '../fabric/tree.js';
import { Content } from './content.js';
import type { Blurring } from './options.js';
import { drawGlass, Pane, type Glass } from './pane.js';

/** Three σ outside a straight edge, alpha rounds to nothing. */
const REACH_SIGMAS = 3;
/** An SVG holds its glass as a picture of at most this many pixels a side. */
const MAX_SVG_SIDE = 4096;

/** What a `BlurGroup` keeps between frames, and how it draws its blurred content and its glass. */
export class GroupState implements Participant {
  readonly #group: Blurring;
  #pane?: Pane;
  #glass?: { frame: WeakRef<object>; glass?: Glass };
  #content?: Content;
  #reported?: string;

  constructor(group: Blurring) {
    this.#group = group;
  }

  get reach(): Size {
    const side = REACH_SIGMAS * this.#group.blurRadius;
    return { width: side, height: side };
  }

  get readsBackdrop(): boolean {
    return this.#group.backdropRadius > 0;
  }

  /** A group is final in every frame. */
  prepare(): void {}

  finish(): void {}

  /** The context's units are the group's. */
  drawPane(context: CanvasRenderingContext2D, target: Target | undefined): void {
    const group = this.#group;
    if (!target || group.backdropRadius === 0) return;
    const { frame, root } = target;
    // Once a frame, however many panes above it draw it again.
    if (!frame || this.#glass?.frame.deref() !== frame) {
      const isOnRoot = !frame || context === root;
      const glass = this.#renderGlass(target, group.calcTransformMatrix(), isOnRoot);
      this.#glass = { frame: new WeakRef(frame ?? {}), glass };
    }
    if (this.#glass?.glass)
      drawGlass(context, this.#glass.glass, matrixOf(context), context.globalAlpha);
  }

  /** All of the glass, as the canvas would show it now. `place` is from the group's units to the scene's. */
  wholeGlass(place: TMat2D): Glass | undefined {
    const group = this.#group;
    const { canvas } = group;
    if (!canvas || group.backdropRadius === 0) return undefined;
    const { width, height } = boundsUnder(multiply(canvas.viewportTransform, place), boxOf(group));
    const scale = Math.min(1, MAX_SVG_SIDE / Math.max(width, height));
    const objects = canvas.getObjects().filter((object) => !object.excludeFromExport);
    const frame = { canvas, objects, matrix: scaling(scale) };
    const matrix = multiply(frame.matrix, canvas.viewportTransform);
    const view = grow(boundsUnder(multiply(matrix, place), boxOf(group)), 1, 1);
    return this.#renderGlass({ purpose: 'export', matrix, view, frame }, place, false);
  }

  /** What cannot be blurred is left out. */
  drawContent(...parts: Parameters<Content['draw']>): void {
    try {
      (this.#content ??= new Content(this.#group)).draw(...parts);
    } catch (error) {
      this.#content = undefined;
      this.#report(error);
    }
  }

  release(): void {
    this.#pane = this.#glass = this.#content = undefined;
  }

  #renderGlass(target: Target, place: TMat2D, isOnRoot: boolean): Glass | undefined {
    this.#glass = undefined;
    this.#pane ??= new Pane(
      this.#group,
      (error) => this.#report(error),
      (holder, ...rest) => stateOf(holder)?.drawPane(...rest),
    );
    return this.#pane.render(target, multiply(target.matrix, place), isOnRoot);
  }

  /** Once, not for every frame. Throwing in mid-render would leave Fabric's canvas broken. */
  #report(error: unknown): void {
    if (this.#reported !== String(error)) console.error('A BlurGroup could not be blurred.', error);
    this.#reported = String(error);
  }
}

export const stateOf = (group: object): GroupState | undefined =>
  participants.get(group) as GroupState | undefined;
