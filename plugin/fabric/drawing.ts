// Follows Fabric's drawing, to keep the pass up to date. It changes nothing that is drawn.
import { FabricObject, StaticCanvas } from 'fabric';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { browser } from '../../workers/shared/capabilities.js';
import { currentPass, inNewPass, type Pass } from './pass.js';
import { isInDocument } from './repaint.js';
import { surfaceOf, throughCache } from './surfaces.js';
import { ownerOf, wrapMethod } from './wrap.js';

/** The prototype of every kind of canvas. */
export const canvases = ownerOf(StaticCanvas.prototype as StaticCanvas, 'renderCanvas');

/** The contexts on which Fabric tests for a hit: from version 6, and before. */
interface HitContexts {
  pixelFindContext?: unknown;
  contextCache?: unknown;
}

/**
 * The pass of a drawing that the application does itself, such as an overview. It can do with a
 * preview only if it is part of a screen's frame, and so is repeated with that.
 */
function passOfApplication(context: CanvasRenderingContext2D): Omit<Pass, 'id'> {
  const { screen, object, cached } = currentPass();
  if (screen && object) return { purpose: 'screen', context, screen, cached, isFinal: true };
  return screen && context.canvas?.isConnected
    ? { purpose: 'screen', context, screen }
    : { purpose: 'export', context };
}

/** Whether this is the drawing that the canvas's `renderAll` does. */
function isOwnFrame(
  canvas: StaticCanvas,
  context: CanvasRenderingContext2D,
  [first]: FabricObject[],
): boolean {
  if (!browser.hasCanvas() || !isInDocument(canvas) || context !== canvas.getContext())
    return false;
  // Canvases are compared by their contexts, because one of the two may be a proxy.
  return !first || first.canvas?.getContext() === context || canvas.getObjects().includes(first);
}

/** Renders an object as part of the pass in progress, or else in a pass of its own. */
export function renderInPass(
  object: FabricObject,
  context: CanvasRenderingContext2D,
  render: (context: CanvasRenderingContext2D) => void,
): void {
  const pass = currentPass();
  const { object: outer, target } = pass;
  const isInside = outer && (outer === object || object.group || object.parent);
  if (!isInside && context !== pass.context) {
    const { pixelFindContext, contextCache } = (object.canvas ?? {}) as HitContexts;
    const isHitTest = context === pixelFindContext || context === contextCache;
    const own = isHitTest ? { purpose: 'hit' as const, context } : passOfApplication(context);
    return inNewPass(own, () => renderInPass(object, context, render));
  }
  // By hand and not by `withValues`, since this runs for every object in every frame.
  pass.object = object;
  pass.target = context;
  try {
    render(context);
  } finally {
    pass.object = outer;
    pass.target = target;
  }
}

function whileClipping(draw: () => void): void {
  const pass = currentPass();
  const { isFinal } = pass;
  pass.isFinal = true;
  try {
    draw();
  } finally {
    pass.isFinal = isFinal;
  }
}

function followFrames(owner: StaticCanvas): void {
  wrapMethod(owner, 'renderCanvas', (render, canvas) => (context, objects) => {
    if (currentPass().context === context) return render(context, objects);
    if (!isOwnFrame(canvas, context, objects))
      return inNewPass(passOfApplication(context), () => render(context, objects));
    const screen = surfaceOf(canvas);
    try {
      inNewPass({ purpose: 'screen', context, screen }, () => render(context, objects));
    } finally {
      screen.endDrawing(false);
    }
  });
}

const followed = hiddenField<true>();

/** Follows a canvas even if the application has replaced its `renderCanvas` outright. */
export function followCanvas(canvas: StaticCanvas): void {
  if (!followed.get(canvas)) followFrames(canvas);
  followed.set(canvas, true);
}

export function followDrawing(): void {
  followFrames(canvases);
  const objects = ownerOf(FabricObject.prototype as FabricObject, 'render');
  wrapMethod(
    objects,
    'render',
    (render, object) => (context) => renderInPass(object, context, render),
  );
  wrapMethod(objects, 'renderCache', (render, object) => (options?: { forClipping?: boolean }) => {
    const fill = (): void => throughCache(object, () => render.call(object as never, options));
    return options?.forClipping ? whileClipping(fill) : fill();
  });
  wrapMethod(
    objects,
    '_drawClipPath',
    (draw) =>
      (...parts) =>
        parts[1] ? whileClipping(() => draw(...parts)) : draw(...parts),
  );
}
