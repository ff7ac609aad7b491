// Tells images and groups what Fabric is about to do. A group caches, culls and exports by its own box and
// knows nothing of previews, so a few methods are wrapped on each of ours, its groups and its canvas.
import {
  FabricObject,
  iMatrix,
  util,
  type FabricImage,
  type StaticCanvas,
  type TMat2D,
} from 'fabric';
import { pixelCount, rectOf, type Rect } from '../../src/rect.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { matrixOf, multiply } from '../render/blurred-region.js';
import { hasBrowserCanvas } from '../render/canvases.js';
import { sessions, type Session } from '../state/session.js';
import type { Frame } from './backdrop.js';
import {
  frameCounters,
  invalidateClipped,
  purposeOf,
  resizeCache,
  wrapMethod,
  type Purpose,
} from './internals.js';
import {
  clipsIn,
  holdsBlurGroup,
  holdsPane,
  imagesIn,
  overflowOf,
  paintedBounds,
  type Holder,
} from './tree.js';

/** On export a cache may grow to what every desktop browser can allocate. */
const MAX_EXPORT_CACHE = { side: 16_384, pixels: 124_000_000 };

/** What a render is for. */
export interface Target {
  purpose: Purpose;
  /** The canvas that it all ends on, unless it is for an SVG. */
  root?: CanvasRenderingContext2D;
  /** Its pixels, and the transform from the scene to them. */
  view: Rect;
  matrix: TMat2D;
  /** Absent if the application draws an object by itself. */
  frame?: Frame;
}

/** The render of one outermost object, and the sessions that were made ready for it. */
type Pass = Target & { sessions: Session[] };

let pass: Pass | undefined;
const frames = new WeakMap<CanvasRenderingContext2D, Frame>();
/** The contexts on which a frame is being drawn again. */
const copies = new WeakMap<CanvasRenderingContext2D, Target>();

export const currentTarget = (context: CanvasRenderingContext2D): Target | undefined =>
  pass ?? copies.get(context);

/** Lets `draw` render objects on `context` as a part of the pass in progress, or of an export. */
export function drawCopy(context: CanvasRenderingContext2D, like: Target, draw: () => void): void {
  const copy = { ...like, purpose: like.purpose === 'export' ? like.purpose : ('copy' as const) };
  copies.set(context, copy);
  try {
    during(undefined, draw);
  } finally {
    copies.delete(context);
  }
}

/** Wherever else an image is drawn, as in a clip path, nothing would repaint it: it must be final. */
export const purposeFor = (session: Session): Purpose =>
  pass?.sessions.includes(session) ? pass.purpose : 'export';

function during<T>(next: typeof pass, draw: () => T): T {
  const outer = pass;
  pass = next;
  try {
    return draw();
  } finally {
    pass = outer;
  }
}

/** The sessions of those that are a `BlurImage`. */
const liveSessions = (images: FabricImage[]): Session[] =>
  images.flatMap((image) => sessions.get(image) ?? []).filter((session) => session.previews);

const keyOfImages = (images: FabricImage[]): string =>
  images.map((image) => sessions.get(image)?.pictureKey).join();

/** Before Fabric changes anything for an export, because it does not change it back after an error. */
function finishAll(holder: Holder): void {
  const images = [...imagesIn(holder, true), ...clipsIn(holder).flatMap((clip) => clip.images)];
  for (const session of liveSessions(images.filter((image) => !image.isNotVisible())))
    session.finishNow();
}

const clipKeys = hiddenField<string>();

/** Fabric does not redraw an object when its clip path changes. */
function invalidateClips(canvas: StaticCanvas): void {
  for (const { clipped, images } of clipsIn(canvas)) {
    const key = keyOfImages(images);
    const cached = clipped instanceof FabricObject ? clipped : clipped.clipPath;
    if (clipKeys.get(clipped) !== key) cached?.set('dirty', true);
    clipKeys.set(clipped, key);
  }
}

/** For a clip path on a canvas that no image knows, where `invalidateClips` never runs. */
function watchUseAsClip(object: FabricObject): void {
  let drawnKey: string | undefined;
  let justChanged = false;
  const currentKey = (): string => keyOfImages(imagesIn(object));
  wrapMethod(object, 'drawObject', (drawObject) => (context, forClipping, cache) => {
    drawObject(context, forClipping, cache);
    if (!forClipping || drawnKey === currentKey()) return;
    if (drawnKey === undefined)
      invalidateClipped(object, () => justChanged || drawnKey !== currentKey());
    drawnKey = currentKey();
    // Other objects in this render may have the same clip path.
    justChanged = true;
    queueMicrotask(() => (justChanged = false));
  });
}

export function wrapCanvas(canvas: StaticCanvas): void {
  if (frameCounters.get(canvas)) return;
  const counter = frameCounters.set(canvas, { count: 0 });
  wrapMethod(canvas, 'renderCanvas', (renderCanvas) => (context, objects) => {
    invalidateClips(canvas);
    frames.set(context, { canvas, objects, matrix: matrixOf(context) });
    try {
      during(undefined, () => renderCanvas(context, objects));
    } finally {
      frames.delete(context);
    }
    if (!canvas.disposed && context === canvas.getContext()) counter.count++;
  });
  wrapMethod(canvas, 'toCanvasElement', (toCanvasElement) => (...options) => {
    finishAll(canvas);
    return during(undefined, () => toCanvasElement(...options));
  });
}

function targetOf(root: CanvasRenderingContext2D, object: FabricObject): Target {
  const purpose = hasBrowserCanvas() ? purposeOf(root, object) : 'export';
  const applied = object.group?._transformDone ? object.group.calcTransformMatrix() : iMatrix;
  return {
    purpose,
    root,
    view: rectOf(root.canvas),
    matrix: multiply(matrixOf(root), util.invertTransform(applied)),
    frame: frames.get(root),
  };
}

function wrapRender(object: FabricObject): void {
  wrapMethod(object, 'render', (render) => (context) => {
    if (pass || object.isNotVisible()) return render(context);
    const next = {
      ...(copies.get(context) ?? targetOf(context, object)),
      sessions: liveSessions(imagesIn(object, true)),
    };
    const culled = object.canvas?.skipOffscreen && !object.group && !object.isOnScreen();
    for (const session of next.sessions) {
      if (next.purpose === 'export') session.finishInRender();
      else session.beforeFrame(next.purpose === 'screen' && !culled);
    }
    during(next, () => render(context));
  });
  // What lies behind a pane changes without notice. So a group around one has a cache only where
  // it looks different without, and then draws it again for each frame.
  wrapMethod(object, 'shouldCache', (shouldCache) => () => {
    if (!holdsPane(object)) return shouldCache();
    const { clipPath, shadow, opacity, globalCompositeOperation } = object;
    object.dirty = true;
    const isPlain =
      !clipPath && !shadow && opacity === 1 && globalCompositeOperation === 'source-over';
    return isPlain ? (object.ownCaching = false) : shouldCache();
  });
}

/** Makes culling, caches and exports allow for what is drawn outside the object's box. */
function wrapBounds(object: FabricObject): void {
  let exporting = false;
  wrapMethod(object, 'toCanvasElement', (toCanvasElement) => (options) => {
    finishAll(object);
    exporting = true;
    try {
      return during(undefined, () => toCanvasElement(options));
    } finally {
      exporting = false;
    }
  });
  wrapMethod(
    object,
    'getBoundingRect',
    (getBoundingRect) => () => (exporting && paintedBounds(object)) || getBoundingRect(),
  );
  wrapMethod(object, 'isOnScreen', (isOnScreen) => () => {
    if (isOnScreen()) return true;
    const [bounds, viewport] = [paintedBounds(object), object.canvas?.vptCoords];
    if (!bounds || !viewport) return false;
    const { left, top, width, height } = bounds;
    return (
      left < viewport.br.x &&
      top < viewport.br.y &&
      left + width > viewport.tl.x &&
      top + height > viewport.tl.y
    );
  });
  resizeCache(
    object,
    () => overflowOf(object),
    (size) =>
      pass?.purpose === 'export' &&
      Math.max(size.width, size.height) <= MAX_EXPORT_CACHE.side &&
      pixelCount(size) <= MAX_EXPORT_CACHE.pixels &&
      (liveSessions(imagesIn(object, true)).length > 0 || holdsBlurGroup(object)),
  );
}

const wrapped = hiddenField<true>();

/** Wraps the object, and each group, selection or canvas that it is in or joins. */
export function wrapObject(object: FabricObject): void {
  if (wrapped.get(object)) return;
  wrapped.set(object, true);
  wrapRender(object);
  wrapBounds(object);
  watchUseAsClip(object);
  const follow = (key: string, holder: unknown): void => {
    if (holder && (key === 'parent' || key === 'group')) wrapObject(holder as FabricObject);
    if (holder && key === 'canvas') wrapCanvas(holder as StaticCanvas);
  };
  for (const key of ['parent', 'group', 'canvas'] as const) follow(key, object[key]);
  wrapMethod(object, '_set', (set) => (key, value: unknown) => {
    follow(key, value);
    return set(key, value);
  });
}

/** Fabric gives no notice when it filters a plain image itself, gives it a new source or disposes it. */
export function wrapPlainImage(image: FabricImage, session: Session): Session {
  wrapMethod(image, 'applyFilters', (applyFilters) => (list) => {
    applyFilters(list);
    session.yieldToFabric();
  });
  wrapMethod(image, 'setElement', (setElement) => (element, size) => {
    session.replaceSource(() => setElement(element, size));
  });
  wrapMethod(image, 'dispose', (dispose) => () => {
    session.dispose();
    dispose();
  });
  image.on('added', () => session.resume());
  return session;
}
