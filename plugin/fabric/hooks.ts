// Tells our objects what Fabric is about to do. A group caches, culls and exports without asking
// its children, so a few methods are wrapped on each of ours, its groups, what it clips and its
// canvas.
import { FabricObject, StaticCanvas, type Canvas } from 'fabric';
import { between, rectOf } from '../../src/rect.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { blursContent, hookBounds, paintedBounds } from './bounds.js';
import { colorSpaceOf, contextOf, createCanvas } from './canvases.js';
import { cornersUnder, invert } from './matrices.js';
import { colorSpaceInUse, frameOfCanvas, frameOfObject, purposeFor, rendering } from './pass.js';
import { isDisposed } from './repaint.js';
import { reportSecondFabric } from './second-fabric.js';
import { svgFrameOf } from './svg.js';
import {
  branches,
  everyIn,
  hookedIn,
  panesIn,
  participants,
  participantsOf,
  type Holder,
} from './tree.js';
import { withValues, wrapMethod } from './wrap.js';

/** The frames that a hooked canvas has finished on screen. */
export const frameCounters = hiddenField<{ count: number }>();

/**
 * For an object or a canvas whose clip path holds our objects: the key of that path when it was
 * last drawn.
 */
const clipKeys = hiddenField<string>();

const clipKeyOf = ({ clipPath }: Holder): string =>
  participantsOf(clipPath ? everyIn(clipPath as FabricObject) : [])
    .map(({ key = '' }) => `${key};`)
    .join('');

/** Marks a cache dirty when its clip path has changed, which Fabric does not do. */
function refreshClip(clipped: Holder, cached: FabricObject | undefined): void {
  const key = clipKeyOf(clipped);
  if (key !== (clipKeys.get(clipped) ?? '')) cached?.set('dirty', true);
  clipKeys.set(clipped, key);
}

let isClippingPatched = false;

/**
 * Hooks the objects that ours clip. A clip path is told nothing of what it clips, but right after
 * drawing it Fabric calls `drawClipPathOnCache` on the clipped object. This is the only prototype
 * that is patched, and only once there is a need.
 */
function patchClipping(): void {
  if (isClippingPatched) return;
  isClippingPatched = true;
  wrapMethod(FabricObject.prototype, 'drawClipPathOnCache', (draw, clipped) => (...parts) => {
    draw(...parts);
    if (!branches.get(parts[1])) return;
    hookObject(clipped as FabricObject);
    clipKeys.set(clipped, clipKeyOf(clipped));
  });
}

/**
 * Lists everything in the holder, and hooks each object that one of ours clips, even if it was
 * never drawn.
 */
export function survey(holder: Holder, visibleOnly = false): Holder[] {
  const all = everyIn(holder, visibleOnly);
  for (const each of all) {
    if (!(each instanceof FabricObject) || !clipKeyOf(each)) continue;
    hookObject(each);
    clipKeys.set(each, clipKeys.get(each) ?? '');
  }
  return all;
}

/**
 * Runs an export. Our objects finish their pictures first, because after an error Fabric does not
 * undo what it changes for an export.
 */
function exportOf<T>(holder: Holder, draw: () => T): T {
  for (const participant of participantsOf(survey(holder, true))) participant.finish();
  const failures: unknown[] = [];
  const fresh = { frame: undefined, ready: undefined, shown: undefined, failures };
  const result = withValues(rendering, fresh, draw);
  if (failures.length > 0) throw failures[0];
  return result;
}

/**
 * Whether a selected object must be drawn in its place. Fabric draws it last, outside its group,
 * which would take it out of a blur or away from its backdrop.
 */
function mustStayInGroup(object: FabricObject): boolean {
  const isInBlur = ({ parent }: FabricObject): boolean =>
    !!parent && (blursContent(parent) || isInBlur(parent));
  return isInBlur(object) || (!!object.parent && panesIn(object).length > 0);
}

export function hookCanvas(canvas: StaticCanvas): void {
  if (frameCounters.get(canvas)) return;
  if (!(canvas instanceof StaticCanvas)) reportSecondFabric();
  const counter = frameCounters.set(canvas, { count: 0 });
  wrapMethod(canvas, 'renderCanvas', (renderCanvas) => (context, given) => {
    refreshClip(canvas, canvas.clipPath);
    const isScreen = !isDisposed(canvas) && context === canvas.getContext();
    const staying = (canvas as Canvas).getActiveObjects?.().filter(mustStayInGroup) ?? [];
    // A selection that moves does not tell its objects' groups.
    for (const { parent, group } of staying) if (group !== parent) parent?.set('dirty', true);
    const objects = staying.length > 0 && isScreen ? canvas.getObjects() : given;
    const frame = frameOfCanvas(context, canvas, objects);
    withValues(canvas as Canvas, staying.length > 0 ? { preserveObjectStacking: true } : {}, () =>
      withValues(rendering, { frame, context, ready: undefined }, () =>
        renderCanvas(context, objects),
      ),
    );
    if (isScreen) counter.count++;
  });
  wrapMethod(canvas, 'toCanvasElement', (toCanvasElement) => (...options) => {
    const [[x, y], , , [farX, farY]] = cornersUnder(
      invert(canvas.viewportTransform),
      rectOf(canvas),
    );
    const shown = between(x, y, farX, farY);
    return exportOf(canvas, () =>
      withValues(rendering, { shown }, () => toCanvasElement(...options)),
    );
  });
  wrapMethod(canvas, 'toSVG', (toSVG) => (options, reviver) => {
    const frame = svgFrameOf(canvas, options);
    return withValues(rendering, { frame, context: undefined, ready: undefined }, () => {
      // Panes are prepared beforehand, because Fabric moves selected objects while it writes them.
      withValues(canvas, { viewportTransform: frame.matrix }, () => {
        for (const pane of participantsOf(frame.objects.flatMap(panesIn)))
          pane.prepare('export', false);
      });
      return toSVG(options, reviver);
    });
  });
}

function hookRender(object: FabricObject): void {
  wrapMethod(object, 'render', (render) => (context) => {
    function draw(): void {
      if (!object.isNotVisible()) participants.get(object)?.drawUnder?.(context);
      const [pane] = participantsOf([...(branches.get(object) ?? [])].flatMap(panesIn));
      if (pane?.renderHolder && !object.isNotVisible()) pane.renderHolder(object, context, render);
      else render(context);
    }
    if (rendering.ready) return draw();
    const frame = rendering.context === context ? rendering.frame : frameOfObject(context, object);
    const hooked = hookedIn(object);
    const ready = participantsOf(hooked);
    const isCulled = !!object.canvas?.skipOffscreen && !object.group && !object.isOnScreen();
    for (const each of hooked) if (clipKeys.get(each) !== undefined) refreshClip(each, each);
    withValues(rendering, { frame, context, ready }, () => {
      for (const participant of ready) participant.prepare(purposeFor(participant), isCulled);
      draw();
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
  wrapMethod(object, 'drawObject', (drawObject) => (context, forClipping, cache) => {
    if (forClipping && object.canvas?.clipPath !== object) patchClipping();
    drawObject(context, forClipping, cache);
  });
  wrapMethod(object, 'toCanvasElement', (toCanvasElement) => (options) => {
    const plain = object.getBoundingRect.bind(object);
    const getBoundingRect = (...options: []): ReturnType<typeof plain> =>
      paintedBounds(object, true) ?? plain(...options);
    return exportOf(object, () =>
      withValues(object, { getBoundingRect }, () => toCanvasElement(options)),
    );
  });
}

/** Hooks the object, and each group, selection or canvas that it is in or joins. */
export function hookObject(object: FabricObject): void {
  if (branches.get(object)) return;
  if (!(object instanceof FabricObject)) reportSecondFabric();
  branches.set(object, new Set());
  hookRender(object);
  hookBounds(object);
  let holders: FabricObject[] = [];
  function follow(): void {
    for (const holder of holders) branches.get(holder)?.delete(object);
    holders = [object.parent, object.group].filter((holder) => !!holder);
    for (const holder of holders) {
      hookObject(holder);
      branches.get(holder)?.add(object);
    }
    if (object.canvas) hookCanvas(object.canvas);
  }
  follow();
  wrapMethod(object, '_set', (set) => (key, value: unknown) => {
    const result = set(key, value);
    if (key === 'parent' || key === 'group' || key === 'canvas') follow();
    return result;
  });
}
