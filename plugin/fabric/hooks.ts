// Tells a `BlurGroup`, and an image that paints past its box, what Fabric is about to do. A group
// caches, culls and measures without asking its children, so a few methods are wrapped on each of
// ours and on its groups.
import { FabricObject, type Canvas } from 'fabric';
import { between, rectOf } from '../../src/rect.js';
import { blursContent, hookBounds, paintedBounds } from './bounds.js';
import { colorSpaceOf, contextOf, createCanvas } from './canvases.js';
import { canvases, renderInPass } from './drawing.js';
import { hookExportCache } from './export-cache.js';
import { exporting } from './exports.js';
import {
  colorSpaceInUse,
  frameOfCanvas,
  frameOfObject,
  rendering,
  withBackgrounds,
} from './frame.js';
import { cornersUnder, invert } from './matrices.js';
import { isDisposed } from './repaint.js';
import { reportSecondFabric } from './second-fabric.js';
import { branches, hookedIn, panesIn, participants, participantsOf } from './tree.js';
import { withValues, wrapMethod } from './wrap.js';

const isInBlur = ({ parent }: FabricObject): boolean =>
  !!parent && (blursContent(parent) || isInBlur(parent));

/**
 * The selected objects that must be drawn in their places. Fabric draws them last, outside their
 * groups, which would take them out of a blur, from under glass, or away from their backdrop.
 */
function stayingOn(canvas: Canvas): FabricObject[] {
  const all = canvas.getObjects();
  const withGlass = all.filter((each) => panesIn(each).length > 0);
  // A group's child is not in the list, so for it every pane counts as a later one.
  return (canvas.getActiveObjects?.() ?? []).filter(
    (object) =>
      isInBlur(object) ||
      withGlass.some(
        (each) => each.intersectsWithObject(object) && all.indexOf(each) > all.indexOf(object),
      ),
  );
}

let areCanvasesHooked = false;

/** Gives each drawing of a canvas that holds one of our objects its frame. */
function hookCanvases(): void {
  areCanvasesHooked = true;
  wrapMethod(canvases, 'renderCanvas', (renderCanvas, canvas) => (context, given) => {
    const all = [...withBackgrounds(canvas, given), ...canvas.getObjects()];
    if (!all.some((object) => branches.get(object))) return renderCanvas(context, given);
    const isScreen = !isDisposed(canvas) && context === canvas.getContext();
    const staying = stayingOn(canvas as Canvas);
    // A selection that moves does not tell its objects' groups.
    for (const { parent, group } of staying) if (group !== parent) parent?.set('dirty', true);
    const objects = staying.length > 0 && isScreen ? canvas.getObjects() : given;
    const frame = frameOfCanvas(context, canvas, objects);
    withValues(canvas as Canvas, staying.length > 0 ? { preserveObjectStacking: true } : {}, () =>
      withValues(rendering, { frame, context, isReady: false }, () =>
        renderCanvas(context, objects),
      ),
    );
  });
  wrapMethod(canvases, 'toCanvasElement', (toCanvasElement, canvas) => (...options) => {
    const [[x, y], , , [farX, farY]] = cornersUnder(
      invert(canvas.viewportTransform),
      rectOf(canvas),
    );
    const shown = between(x, y, farX, farY);
    return withValues(rendering, { shown }, () => toCanvasElement(...options));
  });
}

function prepareAllIn(object: FabricObject): void {
  for (const participant of participantsOf(hookedIn(object))) participant.prepare();
}

function hookRender(object: FabricObject): void {
  wrapMethod(object, 'render', (render, self) => (given) => {
    function draw(context: CanvasRenderingContext2D): void {
      if (!object.isNotVisible()) participants.get(object)?.drawUnder?.(context);
      const [pane] = participantsOf([...(branches.get(object) ?? [])].flatMap(panesIn));
      if (pane?.renderHolder && !object.isNotVisible()) pane.renderHolder(object, context, render);
      else render(context);
    }
    renderInPass(self, given, (context) => {
      if (rendering.isReady) return draw(context);
      const frame =
        rendering.context === context ? rendering.frame : frameOfObject(context, object);
      withValues(rendering, { frame, context, isReady: true }, () => {
        prepareAllIn(object);
        draw(context);
      });
    });
  });
  // Fabric's own caches are sRGB, which would clip the colours of a P3 canvas.
  wrapMethod(object, 'renderCache', (renderCache) => (options?: object) => {
    if (
      colorSpaceInUse() !== 'srgb' &&
      colorSpaceOf(object._cacheContext ?? undefined) === 'srgb'
    ) {
      const _cacheCanvas = createCanvas({ width: 1, height: 1 }, colorSpaceInUse());
      Object.assign(object, { _cacheCanvas, _cacheContext: contextOf(_cacheCanvas), dirty: true });
    }
    renderCache.call(object as never, options);
  });
  wrapMethod(object, 'toCanvasElement', (toCanvasElement) => (options) => {
    const plain = object.getBoundingRect.bind(object);
    const getBoundingRect = (...options: []): ReturnType<typeof plain> =>
      paintedBounds(object, true) ?? plain(...options);
    return exporting(() => {
      // Fabric measures the object before it draws it.
      withValues(rendering, { frame: undefined }, () => prepareAllIn(object));
      return withValues(object, { getBoundingRect }, () => toCanvasElement(options));
    });
  });
}

/** Hooks the object, and each group or selection that it is in or joins. */
export function hookObject(object: FabricObject): void {
  if (branches.get(object)) return;
  if (!areCanvasesHooked) hookCanvases();
  if (!(object instanceof FabricObject)) reportSecondFabric();
  branches.set(object, new Set());
  hookRender(object);
  hookBounds(object);
  hookExportCache(object);
  let holders: FabricObject[] = [];
  function follow(): void {
    for (const holder of holders) branches.get(holder)?.delete(object);
    holders = [object.parent, object.group].filter((holder) => !!holder);
    for (const holder of holders) {
      hookObject(holder);
      branches.get(holder)?.add(object);
    }
    const { canvas } = object;
    if (canvas && !Object.prototype.isPrototypeOf.call(canvases, canvas)) reportSecondFabric();
  }
  follow();
  wrapMethod(object, '_set', (set) => (key, value: unknown) => {
    const result = set(key, value);
    if (key === 'parent' || key === 'group' || key === 'canvas') follow();
    return result;
  });
}
