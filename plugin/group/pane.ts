// Frosted glass: the blurred backdrop of a `BlurGroup`, within its outline.
import { iMatrix, type FabricObject, type TMat2D } from 'fabric';
import { contains, grow, intersect, isEmpty, rectOf, type Rect } from '../../src/rect.js';
import type { Pixels } from '../../src/types.js';
import { readPixels } from '../../workers/shared/canvas.js';
import { backdropOf, drawBackdrop, drawColour, toSceneFrom } from '../fabric/backdrop.js';
import { paintedBoxOf } from '../fabric/bounds.js';
import { drawAt } from '../fabric/canvases.js';
import {
  boundsUnder,
  insideUnder,
  invert,
  matrixOf,
  multiply,
  scaling,
  shift,
  sidesOf,
} from '../fabric/matrices.js';
import { drawOutline } from '../fabric/outline.js';
import type { Frame } from '../fabric/pass.js';
import { layerLike, Scratch } from '../fabric/scratch.js';
import { branches, panesIn } from '../fabric/tree.js';
import { gaussianUnder, REACH_SIGMAS, RegionBlur, type Blurred } from './blurred-region.js';
import { extendPastEdge } from './edges.js';
import type { Blurring } from './options.js';

const OPAQUE_GREY = '#808080';
/** How far beyond the view a pane is made for the panes above it, at most. */
const MAX_EXTRA = 256;
/** An SVG holds its glass as a picture of at most this many pixels a side. */
const MAX_SVG_SIDE = 4096;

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
    Math.max(...gaussianUnder(multiply(frame.matrix, each.calcTransformMatrix()), radius).sigmas);
  const from = backdropOf(frame, group)?.earlier.length ?? 0;
  const sigmas = (frame.objects.slice(from).flatMap(panesIn) as Blurring[])
    .filter((pane) => branches.get(pane) !== branches.get(group))
    .map((pane) => sigmaOf(pane, pane.backdropRadius));
  for (let each = group.parent; each; each = each.parent)
    sigmas.push(sigmaOf(each, (each as { blurRadius?: number }).blurRadius));
  return Math.min(MAX_EXTRA, Math.ceil(REACH_SIGMAS * Math.hypot(...sigmas)));
}

/** Draws only within one rectangle of the context's pixels, or between two. */
function drawWithin(context: CanvasRenderingContext2D, rects: Rect[], draw: () => void): void {
  const matrix = matrixOf(context);
  context.save();
  context.resetTransform();
  context.beginPath();
  for (const rect of rects) context.rect(...sidesOf(rect));
  context.clip('evenodd');
  context.setTransform(...matrix);
  draw();
  context.restore();
}

/**
 * Draws what lies behind a pane, on a context whose units are the frame's pixels. With `isOnRoot`
 * all of that is on the frame's canvas already. Returns the pixels, if it has read them to continue them past the edge.
 */
function drawSharp(
  context: CanvasRenderingContext2D,
  needed: Rect,
  group: Blurring,
  frame: Frame,
  isOnRoot: boolean,
): Pixels | undefined {
  const { canvas, root } = frame;
  const backdrop = backdropOf(frame, group);
  if (!root && !(canvas ? backdrop : backdrop?.inside))
    throw new Error(
      'Nothing is known of what lies behind it. Give it its canvas, with set({ canvas }).',
    );
  const inScene = (on: CanvasRenderingContext2D, hasColour: boolean): CanvasRenderingContext2D => {
    on.save();
    on.transform(...frame.matrix);
    if (canvas && hasColour) drawColour(on, canvas, 'background');
    if (backdrop) drawBackdrop(on, frame, backdrop);
    on.restore();
    return on;
  };
  // What no frame describes, such as an application's own drawing, is known only by its pixels.
  const isKnown = !!canvas && !!backdrop;
  const matrix = matrixOf(context);
  const all = rectOf(context.canvas);
  if (root && (isOnRoot || !isKnown)) {
    const copied = insideUnder(matrix, rectOf(root.canvas));
    drawWithin(context, [copied], () => drawAt(context, root.canvas, matrix));
    if (isKnown && !contains(copied, all))
      drawWithin(context, [all, copied], () => inScene(context, true));
  }
  if (!root || !isOnRoot) inScene(context, isKnown);
  if (contains(frame.edge, needed)) return undefined;
  const pixels = readPixels(context, context.canvas);
  const objects =
    isKnown && canvas.backgroundColor
      ? readPixels(inScene(layerLike(context), false), pixels)
      : pixels;
  extendPastEdge(pixels, objects, insideUnder(matrixOf(context), frame.edge));
  return pixels;
}

/** Makes one group's glass, and keeps the parts that have not changed. Glass that cannot be made is opaque grey. */
export class Pane {
  /** The glass of the last frame. */
  last?: { key: string; glass: Glass };
  readonly #blur = new RegionBlur();
  readonly #outline = new Scratch();
  readonly #masked = new Scratch();
  readonly #group: Blurring;
  readonly #report: (error: unknown) => void;

  constructor(group: Blurring, report: (error: unknown) => void) {
    this.#group = group;
    this.#report = report;
  }

  /** Nothing if none of it is in view. Without a `backdrop` to blur, it is grey. */
  render(whole: Frame, backdrop?: 'on root' | 'anywhere'): Glass | undefined {
    const group = this.#group;
    const place = multiply(
      toSceneFrom(whole, backdropOf(whole, group)?.next),
      group.calcTransformMatrix(),
    );
    const boundsIn = ({ matrix }: Frame): Rect =>
      grow(boundsUnder(multiply(matrix, place), paintedBoxOf(group)), 1, 1);
    const { width, height } = boundsIn(whole);
    const scale = whole.root ? 1 : Math.min(1, MAX_SVG_SIDE / Math.max(width, height));
    const frame = {
      ...whole,
      matrix: multiply(scaling(scale), whole.matrix),
      edge: insideUnder(scaling(scale), whole.edge),
    };
    let region = boundsIn(frame);
    if (frame.root && !contains(rectOf(frame.root.canvas), region)) {
      const extra = reachOfLater(group, frame);
      region = intersect(region, grow(rectOf(frame.root.canvas), extra, extra));
    }
    if (isEmpty(region)) return (this.last = undefined);
    const matrix = multiply(frame.matrix, place);
    let blurred =
      backdrop && this.#blurBackdrop(frame, matrix, region, scale, backdrop === 'on root');

    const toRegion = shift(-region.x, -region.y);
    const toCanvas = multiply(toRegion, matrix);
    const key = String([toCanvas, region.width, region.height]);
    const kept =
      key === this.last?.key && group.objectCaching && !group.clipPath
        ? this.last.glass
        : undefined;
    if (kept && blurred?.changed === false) return kept;
    let outline = kept?.outline;
    try {
      outline ??= drawOutline(this.#outline.clear(region, toCanvas), group).canvas;
    } catch (error) {
      this.#report(error);
      this.#outline.discard();
      const box = this.#outline.clear(region, toCanvas);
      box.fillRect(...sidesOf(paintedBoxOf(group)));
      outline = box.canvas;
      blurred = undefined;
    }
    const context = this.#masked.clear(region, iMatrix);
    context.fillStyle = OPAQUE_GREY;
    if (blurred) drawAt(context, blurred.canvas, multiply(toRegion, blurred.matrix));
    else context.fillRect(0, 0, region.width, region.height);
    drawAt(context, outline, iMatrix, 'destination-in');
    const glass = {
      outline,
      canvas: context.canvas,
      matrix: invert(toCanvas),
      opaque: blurred?.opaque ?? true,
    };
    this.last = { key: blurred ? key : '', glass };
    return glass;
  }

  #blurBackdrop(
    frame: Frame,
    matrix: TMat2D,
    region: Rect,
    shadowScale: number,
    isOnRoot: boolean,
  ): Blurred | undefined {
    const group = this.#group;
    try {
      return this.#blur.render({
        ...{ matrix, region, shadowScale },
        options: {
          radius: group.backdropRadius,
          quality: group.quality,
          dither: group.dither,
          edge: 'clamp',
        },
        draw: (context, needed) => drawSharp(context, needed, group, frame, isOnRoot),
      });
    } catch (error) {
      // A canvas stays tainted after the picture that tainted it has gone.
      if (isOnRoot && frame.canvas)
        return this.#blurBackdrop(frame, matrix, region, shadowScale, false);
      this.#report(error);
      return undefined;
    }
  }
}
