// The pixels behind a pane, before they are blurred.
import type { FabricObject, Rect as FabricRect, TMat2D } from 'fabric';
import { bottom, contains, grow, intersect, rectOf, right, type Rect } from '../../src/rect.js';
import type { Pixels } from '../../src/types.js';
import { readPixels } from '../../workers/shared/canvas.js';
import { backdropOf, drawBackdrop, drawColour, withoutKnown } from '../fabric/backdrop.js';
import { drawAt } from '../fabric/canvases.js';
import { boxOf, insideUnder, matrixOf, compose, sidesOf } from '../fabric/matrices.js';
import { drawOutline } from '../fabric/outline.js';
import { drawnTypeOf } from '../fabric/overhang.js';
import type { Frame } from '../fabric/frame.js';
import { layerLike } from '../fabric/scratch.js';
import { extendPastEdge, mirrorAtBox, type SpanFinder } from './edges.js';
import type { Blurring } from './options.js';
import { gaussianUnder } from './gaussian.js';
import { REACH_SIGMAS, type SharpTarget } from './region-layout.js';
import { underlayOf } from './underlay.js';

/** A pane in one frame. */
export interface PaneInFrame {
  group: Blurring;
  frame: Frame;
  /** From the group's units to the frame's pixels. */
  matrix: TMat2D;
  /** Whether all that lies behind it is on the frame's canvas already. */
  isOnRoot: boolean;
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

/** Where the scene ends: at the canvas's edge, and at its clip path. */
interface SceneEdge {
  /** In the frame's pixels. */
  rect: Rect;
  /** A clip path that `rect` cannot stand for. */
  shape?: FabricObject;
}

function sceneEdgeOf({ canvas, edge, matrix }: Frame): SceneEdge {
  const clip = canvas?.clipPath;
  if (!clip) return { rect: edge };
  const place = compose(matrix, clip.calcTransformMatrix());
  const { rx, ry } = clip as FabricRect;
  const isUprightRect = drawnTypeOf(clip) === 'Rect' && !rx && !ry && !place[1] && !place[2];
  return isUprightRect
    ? { rect: intersect(edge, insideUnder(place, boxOf(clip))) }
    : { rect: edge, shape: clip };
}

/**
 * Finds the span of each row and column within the scene's edge. Rows are continued first, so a
 * column's span reaches over all rows that have one.
 */
function spansOf(
  { rect, shape }: SceneEdge,
  context: CanvasRenderingContext2D,
  frame: Frame,
): SpanFinder {
  const { width } = context.canvas;
  const edge = intersect(insideUnder(matrixOf(context), rect), rectOf(context.canvas));
  const layer = shape && layerLike(context);
  layer?.transform(...compose(frame.matrix, shape?.calcTransformMatrix() as TMat2D));
  const mask = layer && readPixels(drawOutline(layer, shape), context.canvas).data;
  const rows: [number, number][] = [];
  for (let y = edge.y; y < bottom(edge); y++) {
    let start = edge.x;
    let end = right(edge);
    while (mask && start < end && mask[4 * (y * width + start) + 3] < 255) start++;
    while (mask && start < end && mask[4 * (y * width + end - 1) + 3] < 255) end--;
    if (start < end) rows[y] = [start, end];
  }
  const top = rows.findIndex(Boolean);
  return (axis, index) =>
    (axis === 'row' ? rows[index] : top < 0 ? undefined : [top, rows.length]) ?? [0, 0];
}

/**
 * The largest cells on which a pane's backdrop is still true. Only what is on the frame's canvas can
 * be averaged, and an edge that the blur passes must lie between two cells.
 */
export function coarsestFor({ group, frame, matrix, isOnRoot }: PaneInFrame, region: Rect): number {
  const { rect, shape } = sceneEdgeOf(frame);
  if (!isOnRoot || shape || group.backdropEdge === 'mirror') return 1;
  const reach = REACH_SIGMAS * Math.max(...gaussianUnder(matrix, group.backdropRadius).sigmas);
  const reached = grow(region, reach, reach);
  const passed = [
    reached.x < rect.x && rect.x,
    reached.y < rect.y && rect.y,
    right(reached) > right(rect) && right(rect),
    bottom(reached) > bottom(rect) && bottom(rect),
  ];
  // The lowest bit of a number is the largest power of two that divides it.
  return Math.min(...passed.map((at) => (at ? at & -at : Infinity)));
}

/**
 * Draws what lies behind a pane, on a context whose units are the frame's pixels. Returns the
 * pixels, if it has read them to continue them past an edge.
 */
export function drawSharp(
  { group, frame, matrix: place, isOnRoot }: PaneInFrame,
  target: SharpTarget,
): Pixels | undefined {
  const { context, needed, sigma } = target;
  const { canvas, root } = frame;
  const backdrop = backdropOf(frame, group);
  if (!root && !(canvas ? backdrop : backdrop?.inside))
    throw new Error(
      'Nothing is known of what lies behind it. Give it its canvas, with set({ canvas }).',
    );
  const matrix = matrixOf(context);
  const underlay = underlayOf(frame);
  const inScene = (
    on: CanvasRenderingContext2D,
    hasColour: boolean,
    objects = backdrop,
  ): CanvasRenderingContext2D => {
    if (underlay) drawAt(on, underlay, matrix);
    on.save();
    on.transform(...frame.matrix);
    if (canvas && hasColour) drawColour(on, canvas, 'background');
    if (objects) drawBackdrop(on, frame, objects);
    on.restore();
    return on;
  };
  // What no frame describes, such as an application's own drawing, is known only by its pixels.
  const isKnown = !!canvas && !!backdrop;
  const all = rectOf(context.canvas);
  if (root && (isOnRoot || !isKnown)) {
    const copied = insideUnder(matrix, rectOf(root.canvas));
    drawWithin(context, [copied], () => target.copy(root.canvas));
    if (isKnown && !contains(copied, all))
      drawWithin(context, [all, copied], () =>
        inScene(context, true, withoutKnown(frame, backdrop, rectOf(root.canvas))),
      );
  }
  if (!root || !isOnRoot) inScene(context, isKnown);

  const mirrors = group.backdropEdge === 'mirror';
  // A group's box includes half its children's strokes, so it may just pass an edge that it is
  // meant to end at.
  const used = mirrors ? intersect(needed, insideUnder(place, grow(boxOf(group), -1, -1))) : needed;
  const edge = sceneEdgeOf(frame);
  const passesEdge = !!edge.shape || !contains(edge.rect, used);
  if (!passesEdge && !mirrors) return undefined;
  const pixels = readPixels(context, context.canvas);
  if (passesEdge) {
    const objects =
      isKnown && canvas.backgroundColor
        ? readPixels(inScene(layerLike(context), false), pixels)
        : pixels;
    extendPastEdge(pixels, objects, spansOf(edge, context, frame), sigma);
  }
  if (mirrors) mirrorAtBox(pixels, group, compose(matrix, place));
  return pixels;
}
