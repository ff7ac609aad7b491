// The render in progress. Fabric tells an object only the context to draw on, which may be a cache.
import { iMatrix, type FabricObject, type StaticCanvas, type TMat2D } from 'fabric';
import { rectOf, type Rect } from '../../src/rect.js';
import { hasBrowserCanvas } from './canvases.js';
import { invert, matrixOf, multiply } from './matrices.js';
import type { Participant, Purpose } from './tree.js';

/** One call of `renderCanvas`. */
export interface Frame {
  canvas: StaticCanvas;
  /** In the order in which they are drawn. */
  objects: FabricObject[];
  /** From the canvas's units to the device's pixels. */
  matrix: TMat2D;
}

/** What a render is for, and where it ends. */
export interface Target {
  purpose: Purpose;
  /** The context that it all ends on, unless it is for an SVG. */
  root?: CanvasRenderingContext2D;
  /** The root's pixels, and the transform from the scene to them. */
  view: Rect;
  matrix: TMat2D;
  /** Absent if the application draws an object by itself. */
  frame?: Frame;
}

export const rendering: {
  /** The context on which a frame, or a copy of a part of one, is being drawn. */
  on?: { context: CanvasRenderingContext2D; frame?: Frame; copy?: Target };
  /** The render of one outermost object, and those in it that were made ready. */
  pass?: Target & { ready: Participant[] };
} = {};

function purposeOf(context: CanvasRenderingContext2D, { canvas }: FabricObject): Purpose {
  if (context === (canvas as { pixelFindContext?: unknown } | undefined)?.pixelFindContext)
    return 'copy';
  // Fabric marks the canvases that it shows; those that it exports to are plain.
  return hasBrowserCanvas() && context.canvas.hasAttribute?.('data-fabric') ? 'screen' : 'export';
}

/** The transform that a group which is being drawn has already applied for the object. */
export const appliedFor = ({ group }: FabricObject): TMat2D =>
  group?._transformDone ? group.calcTransformMatrix() : iMatrix;

export function targetOf(root: CanvasRenderingContext2D, object: FabricObject): Target {
  const { frame, copy } = rendering.on?.context === root ? rendering.on : ({} as never);
  const matrix = multiply(matrixOf(root), invert(appliedFor(object)));
  return (
    copy ?? { purpose: purposeOf(root, object), root, view: rectOf(root.canvas), matrix, frame }
  );
}

/** Wherever else a participant is drawn, as in a clip path, nothing would repaint it: it must be final. */
export const purposeFor = (participant: Participant): Purpose =>
  rendering.pass?.ready.includes(participant) ? rendering.pass.purpose : 'export';
