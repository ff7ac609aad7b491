import type { FabricObject } from 'fabric';
import type { Size } from '../../src/rect.js';
import { failInRender } from '../fabric/exports.js';
import { invert, matrixOf } from '../fabric/matrices.js';
import { overhangOf } from '../fabric/overhang.js';
import { rendering, type Frame } from '../fabric/frame.js';
import { currentPass } from '../fabric/pass.js';
import { throughCache } from '../fabric/surfaces.js';
import { svgFrameAround } from '../fabric/svg.js';
import { branches, panesIn, participants, type Participant } from '../fabric/tree.js';
import { drawGlass, drawGlassThrough, isFaded, renderHolder, withGlass } from './compositing.js';
import { Content } from './content.js';
import type { Blurring } from './options.js';
import { Pane, type Glass } from './pane.js';

/** Three σ outside a straight edge, alpha rounds to nothing. */
const SPREAD_SIGMAS = 3;

/**
 * What draws a group in one frame. Its glass is made once, however many panes above it draw it
 * again.
 */
interface Renderers {
  pane: Pane;
  content: Content;
  glass?: Glass | null;
}

export const groupStateOf = (group: object): GroupState => participants.get(group) as GroupState;

/**
 * A `BlurGroup`'s part in rendering. It keeps canvases from one frame on screen to the next, and
 * none of an export.
 */
export class GroupState implements Participant {
  readonly #group: Blurring;
  #kept?: Renderers;
  #reported?: string;
  #lastFocus = '';

  constructor(group: Blurring) {
    this.#group = group;
  }

  get reach(): Size {
    const side = SPREAD_SIGMAS * this.#group.blurRadius;
    return { width: side, height: side };
  }

  get readsBackdrop(): boolean {
    return this.#group.backdropRadius > 0 || this.#group.backdropSaturation !== 1;
  }

  contentOverflow(knownOnly: boolean): Size | undefined {
    const blurs = this.#group.blurRadius > 0;
    return blurs || this.readsBackdrop ? overhangOf(this.#group, blurs, knownOnly) : undefined;
  }

  prepare(): void {
    // An animation changes a focus in place, without marking the group dirty.
    const focus = Object.values(this.#group.focus ?? {}).join();
    if (focus !== this.#lastFocus) this.#group.set('dirty', true);
    this.#lastFocus = focus;
    // Any render clears `dirty`, also one that does not use what is kept.
    if (this.#group.dirty) this.#kept?.content.invalidate();
    if (this.#group.dirty && this.#kept?.pane.last) this.#kept.pane.last.key = '';
  }

  drawUnder(context: CanvasRenderingContext2D): void {
    const group = this.#group;
    const { frame } = rendering;
    const glass = frame && this.#glassIn(frame, context === frame.root && !isFaded(context));
    if (!glass) return;
    context.save();
    group.transform(context);
    drawGlass(context, glass, matrixOf(context), group.opacity);
    context.restore();
  }

  renderHolder(
    holder: FabricObject,
    context: CanvasRenderingContext2D,
    render: (context: CanvasRenderingContext2D) => void,
  ): void {
    renderHolder(
      holder,
      context,
      render,
      (pane) => rendering.frame && groupStateOf(pane).#glassIn(rendering.frame),
    );
  }

  /**
   * Draws the content, blurred. If that fails the content is left out, but panes in it are drawn
   * grey, so that they still hide.
   */
  drawContent(...[context, drawSharp]: Parameters<Content['draw']>): void {
    const group = this.#group;
    const { frame } = rendering;
    try {
      const { content } = this.#renderersFor(frame);
      throughCache(group, () => content.draw(context, drawSharp), this);
    } catch (error) {
      this.#report(error);
      context.save();
      // The group's opacity is applied again below.
      context.globalAlpha /= group.opacity;
      context.transform(...invert(group.calcTransformMatrix()));
      for (const pane of [...(branches.get(group) ?? [])].flatMap(panesIn)) {
        const grey = frame && groupStateOf(pane).#create().pane.render(frame);
        if (grey) drawGlassThrough(context, grey, pane, group);
      }
      context.restore();
    }
  }

  /** All of the glass, for an SVG. */
  wholeGlass(): Glass | undefined {
    const { frame } = rendering;
    return this.#glassIn(frame && !frame.root ? frame : svgFrameAround(this.#group));
  }

  release(): void {
    this.#kept = undefined;
  }

  #glassIn(frame: Frame, isOnRoot = false): Glass | undefined {
    if (!this.readsBackdrop) return undefined;
    const made = this.#renderersFor(frame);
    // A hit test needs the outline alone.
    const backdrop =
      currentPass().purpose === 'hit' ? undefined : isOnRoot ? 'on root' : 'anywhere';
    if (made.glass === undefined)
      made.glass = withGlass(() => made.pane.render(frame, backdrop)) ?? null;
    return made.glass ?? undefined;
  }

  #renderersFor(frame: Frame | undefined): Renderers {
    const known = frame?.made.get(this) as Renderers | undefined;
    if (known) return known;
    const { purpose, failures } = currentPass();
    const made = failures ? this.#create() : { ...(this.#kept ??= this.#create()) };
    if (purpose === 'hit') made.pane = this.#create().pane;
    frame?.made.set(this, made);
    return made;
  }

  #create(): Renderers {
    return {
      pane: new Pane(this.#group, (error) => this.#report(error)),
      content: new Content(this.#group),
    };
  }

  /** An export throws the error. Otherwise it is logged once, not in every frame. */
  #report(error: unknown): void {
    failInRender(error, () => {
      if (this.#reported !== String(error))
        console.error('A BlurGroup could not be blurred.', error);
      this.#reported = String(error);
    });
  }
}
