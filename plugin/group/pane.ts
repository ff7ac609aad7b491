// Frosted glass: the blurred backdrop of a `BlurGroup`, within its outline.
import { iMatrix, type FabricObject, type TMat2D } from 'fabric';
import {
  contains,
  grow,
  intersect,
  isEmpty,
  rectOf,
  type Rect,
  type Size,
} from '../../src/rect.js';
import { backdropOf, toSceneFrom } from '../fabric/backdrop.js';
import { paintedBoxOf } from '../fabric/bounds.js';
import { drawAt } from '../fabric/canvases.js';
import {
  boundsUnder,
  insideUnder,
  invert,
  compose,
  scaling,
  shift,
  sidesOf,
} from '../fabric/matrices.js';
import { drawOutline } from '../fabric/outline.js';
import type { Frame } from '../fabric/frame.js';
import { Scratch } from '../fabric/scratch.js';
import { MAX_SVG_SIDE } from '../fabric/svg.js';
import { branches, panesIn } from '../fabric/tree.js';
import { RegionBlur, type Blurred } from './blurred-region.js';
import { focusOf, gaussianUnder } from './gaussian.js';
import type { Blurring } from './options.js';
import { REACH_SIGMAS } from './region-layout.js';
import { coarsestFor, drawSharp, type PaneInFrame } from './sharp-backdrop.js';

const OPAQUE_GREY = '#808080';
/** How far beyond the view a pane is made for the panes above it, at most. */
const MAX_EXTRA = 256;

/**
 * Canvases grow in steps of this many pixels, since new ones for each frame would cost more than the
 * blur. Not under `precise`: a canvas's size can show in its antialiasing.
 */
const SIZE_STEP = 128;

const roundedUp = ({ width, height }: Size): Size => ({
  width: SIZE_STEP * Math.ceil(width / SIZE_STEP),
  height: SIZE_STEP * Math.ceil(height / SIZE_STEP),
});

export interface Glass {
  outline: HTMLCanvasElement;
  /** The blurred backdrop, within the outline. */
  canvas: HTMLCanvasElement;
  /** From both canvases to the group's units. */
  matrix: TMat2D;
  opaque: boolean;
}

/** The reach of what may blur this pane in turn: later panes, and the soft groups around it. */
function reachOfLater(group: Blurring, frame: Frame): number {
  const sigmaOf = (each: FabricObject, radius = 0): number =>
    Math.max(...gaussianUnder(compose(frame.matrix, each.calcTransformMatrix()), radius).sigmas);
  const from = backdropOf(frame, group)?.earlier.length ?? 0;
  const sigmas = (frame.objects.slice(from).flatMap(panesIn) as Blurring[])
    .filter((pane) => branches.get(pane) !== branches.get(group))
    .map((pane) => sigmaOf(pane, pane.backdropRadius));
  for (let each = group.parent; each; each = each.parent)
    sigmas.push(sigmaOf(each, (each as { blurRadius?: number }).blurRadius));
  return Math.min(MAX_EXTRA, Math.ceil(REACH_SIGMAS * Math.hypot(...sigmas)));
}

/**
 * Makes one group's glass, and keeps the parts that have not changed. Glass that cannot be made is
 * opaque grey.
 */
export class Pane {
  /** The glass of the last frame. */
  last?: { key: string; glass: Glass };
  readonly #blur = new RegionBlur();
  readonly #outline = new Scratch();
  readonly #outside = new Scratch();
  #lastOutside?: HTMLCanvasElement;
  readonly #masked = new Scratch();
  readonly #group: Blurring;
  readonly #report: (error: unknown) => void;

  constructor(group: Blurring, report: (error: unknown) => void) {
    this.#group = group;
    this.#report = report;
  }

  /**
   * Makes the glass for a frame. Without a `backdrop` to blur, it is grey. Returns undefined if
   * none of it is in view.
   */
  render(whole: Frame, backdrop?: 'on root' | 'anywhere'): Glass | undefined {
    const group = this.#group;
    const place = compose(
      toSceneFrom(whole, backdropOf(whole, group)?.next),
      group.calcTransformMatrix(),
    );
    const boundsIn = ({ matrix }: Frame): Rect =>
      grow(boundsUnder(compose(matrix, place), paintedBoxOf(group)), 1, 1);
    const { width, height } = boundsIn(whole);
    const scale = whole.root ? 1 : Math.min(1, MAX_SVG_SIDE / Math.max(width, height));
    const frame = {
      ...whole,
      matrix: compose(scaling(scale), whole.matrix),
      edge: insideUnder(scaling(scale), whole.edge),
    };
    let region = boundsIn(frame);
    if (frame.root && !contains(rectOf(frame.root.canvas), region)) {
      const extra = reachOfLater(group, frame);
      region = intersect(region, grow(rectOf(frame.root.canvas), extra, extra));
    }
    if (isEmpty(region)) return (this.last = undefined);
    const matrix = compose(frame.matrix, place);
    const pane = { group, frame, matrix, isOnRoot: backdrop === 'on root' };
    let blurred = backdrop && this.#blurBackdrop(pane, region, scale);

    const toRegion = shift(-region.x, -region.y);
    const toCanvas = compose(toRegion, matrix);
    // A pane that follows a pan stays in its place, but for rounding.
    const key = String([toCanvas.map((each) => each.toFixed(6)), region.width, region.height]);
    const kept =
      key === this.last?.key && group.objectCaching && !group.clipPath
        ? this.last.glass
        : undefined;
    if (kept && blurred?.changed === false) return kept;
    const size = frame.root && group.quality === 'fast' ? roundedUp(region) : region;
    /** Gives the outline's canvas, on which nothing is drawn outside the region. */
    const outlineBy = (draw: (context: CanvasRenderingContext2D) => void): HTMLCanvasElement => {
      const context = this.#outline.clear(size, iMatrix);
      context.save();
      context.beginPath();
      context.rect(...sidesOf(rectOf(region)));
      context.clip();
      context.setTransform(...toCanvas);
      draw(context);
      context.restore();
      return context.canvas;
    };
    let outline = kept?.outline;
    try {
      outline ??= outlineBy((context) => drawOutline(context, group));
    } catch (error) {
      this.#report(error);
      this.#outline.discard();
      outline = outlineBy((context) => context.fillRect(...sidesOf(paintedBoxOf(group))));
      blurred = undefined;
    }
    const context = this.#masked.clear(size, iMatrix);
    context.fillStyle = OPAQUE_GREY;
    if (blurred) drawAt(context, blurred.canvas, compose(toRegion, blurred.matrix));
    else context.fillRect(0, 0, region.width, region.height);
    // Taking the outside away gives the bytes of `destination-in`, in a third of the time.
    if (!kept || outline !== kept.outline) {
      const inverse = this.#outside.clear(size, iMatrix);
      inverse.fillRect(0, 0, size.width, size.height);
      drawAt(inverse, outline, iMatrix, 'destination-out');
      this.#lastOutside = inverse.canvas;
    }
    drawAt(context, this.#lastOutside as HTMLCanvasElement, iMatrix, 'destination-out');
    const glass = {
      outline,
      canvas: context.canvas,
      matrix: invert(toCanvas),
      opaque: blurred?.opaque ?? true,
    };
    this.last = { key: blurred ? key : '', glass };
    return glass;
  }

  #blurBackdrop(pane: PaneInFrame, region: Rect, shadowScale: number): Blurred | undefined {
    const { group, frame, matrix } = pane;
    const { backdropRadius: radius, backdropSaturation: saturation, quality, dither } = group;
    try {
      return this.#blur.render({
        matrix,
        region,
        box: paintedBoxOf(group),
        coarsest: coarsestFor(pane, region),
        shadowScale,
        options: { radius, saturation, quality, dither, edge: 'clamp', focus: focusOf(group) },
        draw: (target) => drawSharp(pane, target),
      });
    } catch (error) {
      // A canvas stays tainted after the picture that tainted it has gone.
      if (pane.isOnRoot && frame.canvas)
        return this.#blurBackdrop({ ...pane, isOnRoot: false }, region, shadowScale);
      this.#report(error);
      return undefined;
    }
  }
}
