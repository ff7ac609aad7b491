// What lies behind an object in a frame, drawn again. A blur reaches past the canvas's edge and out
// of a group's cache, and an SVG has no canvas, so what has been drawn so far is not always enough.
import {
  iMatrix,
  Point,
  type FabricObject,
  type Group,
  type StaticCanvas,
  type TMat2D,
} from 'fabric';
import { contains, grow, rectOf, type Rect } from '../../src/rect.js';
import { blursContent } from './bounds.js';
import { drawAt } from './canvases.js';
import { boundsUnder, boxOf, invert, matrixOf, compose, sidesOf } from './matrices.js';
import { appliedFor, rendering, type Frame } from './frame.js';
import { isCustom } from './overhang.js';
import { currentPass } from './pass.js';
import { layerLike } from './scratch.js';
import { branches, childrenOf, participants } from './tree.js';
import { withValues } from './wrap.js';

/**
 * The objects that are drawn before one, and then what is drawn before it inside the group that
 * holds it.
 */
export interface Backdrop {
  earlier: FabricObject[];
  /** The object itself or, if there is an `inside`, the group that holds it. */
  next: FabricObject;
  inside?: Backdrop;
}

/**
 * Finds what a frame draws before `next`, which must be hooked. Returns undefined if the frame does
 * not hold it.
 */
export function backdropOf(
  frame: Frame,
  next: FabricObject,
  inside?: Backdrop,
): Backdrop | undefined {
  // Objects are compared by their branches, because one of the two may be a proxy.
  const isNext = (other: FabricObject): boolean => branches.get(other) === branches.get(next);
  const holder = frame.objects.some(isNext) ? undefined : (next.parent ?? next.group);
  const siblings = holder?.getObjects() ?? frame.objects;
  const index = siblings.findIndex(isNext);
  const backdrop = index < 0 ? undefined : { earlier: siblings.slice(0, index), next, inside };
  return holder && backdrop ? backdropOf(frame, holder, backdrop) : backdrop;
}

/**
 * From the units of an outermost object to the scene's. A background or an overlay may ignore the
 * viewport.
 */
export function toSceneFrom({ canvas, root }: Frame, outermost: FabricObject | undefined): TMat2D {
  const isFixed = (kind: 'background' | 'overlay'): boolean =>
    !!canvas && outermost === canvas[`${kind}Image`] && !canvas[`${kind}Vpt`];
  return canvas && root && outermost && (isFixed('background') || isFixed('overlay'))
    ? invert(canvas.viewportTransform)
    : iMatrix;
}

export const blends = (object: FabricObject): boolean =>
  (object.globalCompositeOperation || 'source-over') !== 'source-over';

export const someInside = (group: FabricObject, test: (child: FabricObject) => boolean): boolean =>
  childrenOf(group).some((child) => test(child) || someInside(child, test));

/** Whether a group's children are drawn on a canvas of their own first. */
export const isolates = (group: FabricObject): boolean =>
  blursContent(group) || group.shouldCache();

/**
 * Draws the canvas's background or overlay colour, also beyond its edge, where Fabric stops. The
 * context's units are the scene's.
 */
export function drawColour(
  context: CanvasRenderingContext2D,
  canvas: StaticCanvas,
  kind: 'background' | 'overlay',
): void {
  const fill = canvas[`${kind}Color`];
  const scene = matrixOf(context);
  context.save();
  context.resetTransform();
  context.beginPath();
  context.rect(...sidesOf(rectOf(context.canvas)));
  context.setTransform(
    ...compose(scene, canvas[`${kind}Vpt`] ? iMatrix : invert(canvas.viewportTransform)),
  );
  if (fill && typeof fill === 'object') {
    const { gradientTransform, patternTransform } = fill as Partial<
      Record<`${'gradient' | 'pattern'}Transform`, TMat2D>
    >;
    const own = gradientTransform ?? patternTransform ?? iMatrix;
    context.transform(...compose([1, 0, 0, 1, fill.offsetX || 0, fill.offsetY || 0], own));
  }
  context.fillStyle = (typeof fill === 'object' ? fill?.toLive(context) : fill) || 'transparent';
  context.fill();
  context.restore();
}

/** Has the frame's outermost objects drawn on another context, as part of the same pass. */
function drawingOn(frame: Frame, context: CanvasRenderingContext2D, draw: () => void): void {
  withValues(rendering, { frame, context, isReady: false }, () =>
    withValues(currentPass(), { context }, draw),
  );
}

function drawLevel(
  context: CanvasRenderingContext2D,
  frame: Frame,
  { earlier, next, inside }: Backdrop,
): void {
  const scene = matrixOf(context);
  const { canvas } = frame;
  const own = compose(scene, toSceneFrom(frame, next));
  drawingOn(frame, context, () => {
    for (const object of earlier) {
      if (object === canvas?.backgroundImage) {
        context.transform(...invert(canvas.viewportTransform));
        withValues(canvas, { backgroundColor: '' }, () => canvas._renderBackground(context));
      } else {
        context.transform(...appliedFor(object));
        object.render(context);
      }
      context.setTransform(...scene);
    }
    if (next === canvas?.overlayImage) drawColour(context, canvas, 'overlay');
    if (!inside) return;
    context.setTransform(...compose(own, appliedFor(next)));
    participants.get(next)?.drawUnder?.(context);
  });
  if (!inside) return;
  // A group's opacity and clip path apply to the glass in it, so here they are left out.
  const layer =
    (blends(next) || someInside(next, blends)) && isolates(next) ? layerLike(context) : context;
  layer.setTransform(...compose(own, next.calcTransformMatrix()));
  next._renderBackground(layer);
  layer.setTransform(...own);
  withValues(next as Group, { _transformDone: true }, () => drawLevel(layer, frame, inside));
  if (layer !== context) drawAt(context, layer.canvas, iMatrix, next.globalCompositeOperation);
}

/** Room in pixels for the antialiasing of an object that is drawn small. */
const OVERHANG = 16;

/** Leaves out the outermost objects that paint only within `known`, a part of the frame's pixels. */
export function withoutKnown(frame: Frame, backdrop: Backdrop, known: Rect): Backdrop {
  function isWithin(object: FabricObject): boolean {
    if (
      object.shadow ||
      object.stroke ||
      object.globalCompositeOperation !== 'source-over' ||
      childrenOf(object).length > 0 ||
      branches.get(object) ||
      isCustom(object)
    )
      return false;
    const matrix = compose(frame.matrix, toSceneFrom(frame, object), object.calcTransformMatrix());
    const { fontSize = 0 } = object as { fontSize?: number };
    return contains(
      known,
      grow(boundsUnder(matrix, grow(boxOf(object), fontSize, fontSize)), OVERHANG, OVERHANG),
    );
  }
  return { ...backdrop, earlier: backdrop.earlier.filter((object) => !isWithin(object)) };
}

/**
 * Draws the objects of a backdrop. The context's units are the scene's, and all that is on its
 * canvas counts.
 */
export function drawBackdrop(
  context: CanvasRenderingContext2D,
  frame: Frame,
  backdrop: Backdrop,
): void {
  const { canvas } = frame;
  if (!canvas) return drawLevel(context, frame, backdrop);
  const { x, y, width, height } = boundsUnder(invert(matrixOf(context)), rectOf(context.canvas));
  const { tl, br } = canvas.vptCoords;
  // Fabric skips the objects that lie outside these two corners.
  const corners = { tl: tl.min(new Point(x, y)), br: br.max(new Point(x + width, y + height)) };
  context.imageSmoothingEnabled = canvas.imageSmoothingEnabled;
  withValues(canvas, { vptCoords: { ...canvas.vptCoords, ...corners } }, () =>
    drawLevel(context, frame, backdrop),
  );
}
