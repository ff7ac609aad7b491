// The frame in progress, which tells a pane what lies behind it.
import { iMatrix, type FabricObject, type StaticCanvas, type TMat2D } from 'fabric';
import { rectOf, union, type Rect } from '../../src/rect.js';
import type { ColorSpace } from '../../src/types.js';
import { colorSpaceOf } from './canvases.js';
import { insideUnder, invert, matrixOf, compose } from './matrices.js';
import type { Participant } from './tree.js';

/** One picture of a scene: on screen, in an export or in an SVG. Places are in its pixels. */
export interface Frame {
  /** Absent if the application draws an object by itself. */
  canvas?: StaticCanvas;
  /**
   * The outermost objects, in the order in which they are drawn. Background and overlay are among
   * them.
   */
  objects: FabricObject[];
  /** From the scene's units to the frame's pixels. */
  matrix: TMat2D;
  /** Where the scene's canvas lies. An export may be a part of that. */
  edge: Rect;
  /** The context that it all ends on. An SVG has none. */
  root?: CanvasRenderingContext2D;
  /** What each participant has made for this frame, and for no longer. */
  made: Map<Participant, unknown>;
}

export const rendering: {
  frame?: Frame;
  /** Where the frame's outermost objects are drawn: its root, or a copy for a pane's backdrop. */
  context?: CanvasRenderingContext2D;
  /** True during the render of an outermost object, once those in it have been made ready. */
  isReady?: boolean;
  /** During an export: what the canvas shows of the scene. */
  shown?: Rect;
} = {};

export const colorSpaceInUse = (): ColorSpace =>
  colorSpaceOf(rendering.frame?.root ?? rendering.frame?.canvas?.getContext());

/** The transform that a group which is being drawn has already applied for the object. */
export const appliedFor = ({ group }: FabricObject): TMat2D =>
  group?._transformDone ? group.calcTransformMatrix() : iMatrix;

export const withBackgrounds = (canvas: StaticCanvas, objects: FabricObject[]): FabricObject[] =>
  [canvas.backgroundImage, ...objects, canvas.overlayImage].filter((each) => !!each);

export function frameOfCanvas(
  root: CanvasRenderingContext2D,
  canvas: StaticCanvas,
  drawn: FabricObject[],
): Frame {
  const matrix = compose(matrixOf(root), canvas.viewportTransform);
  const view = rectOf(root.canvas);
  const edge = rendering.shown ? union(view, insideUnder(matrix, rendering.shown)) : view;
  const objects = withBackgrounds(canvas, drawn);
  return { canvas, objects, matrix, edge, root, made: new Map() };
}

export function frameOfObject(root: CanvasRenderingContext2D, object: FabricObject): Frame {
  const matrix = compose(matrixOf(root), invert(appliedFor(object)));
  return { objects: [object], matrix, edge: rectOf(root.canvas), root, made: new Map() };
}
