// Tells our objects what Fabric is about to do. A group caches, culls and exports without asking its
// children, so a few methods are wrapped on each of ours, its groups, what it clips and its canvas.
import { FabricObject, type StaticCanvas } from 'fabric';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { hookBounds, paintedBounds } from './bounds.js';
import { matrixOf } from './matrices.js';
import { rendering, targetOf } from './pass.js';
import { branches, everyIn, hookedIn, participantsOf, type Holder } from './tree.js';
import { withValues, wrapMethod } from './wrap.js';

/** The frames that a hooked canvas has finished on screen. */
export const frameCounters = hiddenField<{ count: number }>();

/** For an object or a canvas whose clip path holds our objects: the key of that path when it was last drawn. */
const clipKeys = hiddenField<string>();

const clipKeyOf = ({ clipPath }: Holder): string =>
  participantsOf(clipPath ? everyIn(clipPath as FabricObject) : [])
    .map(({ key = '' }) => `${key};`)
    .join('');

/** Fabric does not redraw a cache when its clip path changes. */
function refreshClip(clipped: Holder, cached: FabricObject | undefined): void {
  const key = clipKeyOf(clipped);
  if (key !== (clipKeys.get(clipped) ?? '')) cached?.set('dirty', true);
  clipKeys.set(clipped, key);
}

let learnsClipped = false;

/**
 * A clip path is told nothing of what it clips, but right after it is drawn Fabric calls this method
 * of the clipped object. So this is the one prototype that is patched, and only once there is a need.
 */
function learnClipped(): void {
  if (learnsClipped) return;
  learnsClipped = true;
  wrapMethod(FabricObject.prototype, 'drawClipPathOnCache', (draw, clipped) => (...parts) => {
    draw(...parts);
    if (!branches.get(parts[1])) return;
    hookObject(clipped);
    clipKeys.set(clipped, clipKeyOf(clipped));
  });
}

/** Everything in the holder. Whatever ours clip is hooked on the way, even if it was never drawn. */
export function survey(holder: Holder, visibleOnly = false): Holder[] {
  const all = everyIn(holder, visibleOnly);
  for (const each of all) {
    if (!(each instanceof FabricObject) || !clipKeyOf(each)) continue;
    hookObject(each as FabricObject);
    clipKeys.set(each, clipKeys.get(each) ?? '');
  }
  return all;
}

/** Finishes first, because after an error Fabric does not undo what it changes for an export. */
function exportOf<T>(holder: Holder, draw: () => T): T {
  for (const participant of participantsOf(survey(holder, true))) participant.finish();
  return withValues(rendering, { pass: undefined }, draw);
}

export function hookCanvas(canvas: StaticCanvas): void {
  if (frameCounters.get(canvas)) return;
  const counter = frameCounters.set(canvas, { count: 0 });
  wrapMethod(canvas, 'renderCanvas', (renderCanvas) => (context, objects) => {
    refreshClip(canvas, canvas.clipPath);
    const on = { context, frame: { canvas, objects, matrix: matrixOf(context) } };
    withValues(rendering, { on, pass: undefined }, () => renderCanvas(context, objects));
    if (!canvas.disposed && context === canvas.getContext()) counter.count++;
  });
  wrapMethod(canvas, 'toCanvasElement', (toCanvasElement) => (...options) => {
    return exportOf(canvas, () => toCanvasElement(...options));
  });
}

function hookRender(object: FabricObject): void {
  wrapMethod(object, 'render', (render) => (context) => {
    if (rendering.pass) return render(context);
    const hooked = hookedIn(object);
    const pass = { ...targetOf(context, object), ready: participantsOf(hooked) };
    const isCulled = !!object.canvas?.skipOffscreen && !object.group && !object.isOnScreen();
    for (const each of hooked) if (clipKeys.get(each) !== undefined) refreshClip(each, each);
    for (const participant of pass.ready) participant.prepare(pass.purpose, isCulled);
    withValues(rendering, { pass }, () => render(context));
  });
  wrapMethod(object, 'drawObject', (drawObject) => (context, forClipping, cache) => {
    if (forClipping && object.canvas?.clipPath !== object) learnClipped();
    drawObject(context, forClipping, cache);
  });
  // What lies behind a pane changes without notice. So a group around one has a cache only where
  // it looks different without, and then draws it again for each frame.
  wrapMethod(object, 'shouldCache', (shouldCache) => () => {
    if (!participantsOf(hookedIn(object).slice(1)).some((each) => each.readsBackdrop))
      return shouldCache();
    const { clipPath, shadow, opacity, globalCompositeOperation } = object;
    object.dirty = true;
    const isPlain =
      !clipPath && !shadow && opacity === 1 && globalCompositeOperation === 'source-over';
    return isPlain ? (object.ownCaching = false) : shouldCache();
  });
  wrapMethod(object, 'toCanvasElement', (toCanvasElement) => (options) => {
    const plain = object.getBoundingRect.bind(object);
    const getBoundingRect = (): ReturnType<typeof plain> => paintedBounds(object) ?? plain();
    return exportOf(object, () =>
      withValues(object, { getBoundingRect }, () => toCanvasElement(options)),
    );
  });
}

/** Hooks the object, and each group, selection or canvas that it is in or joins. */
export function hookObject(object: FabricObject): void {
  if (branches.get(object)) return;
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
