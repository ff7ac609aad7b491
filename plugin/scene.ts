// A group caches, culls and exports by its own box, and knows nothing of previews. So a
// BlurImage has these few methods wrapped on itself, on each group around it, and on its canvas.
import type { FabricImage, FabricObject, StaticCanvas } from 'fabric';
import { pixelCount } from '../src/rect.js';
import { hasBrowserCanvas } from './canvases.js';
import { intercept, purposeOf, resizeCache, watchHolders, type Purpose } from './internals.js';
import { existingLiveSession, type LiveSession } from './live-session.js';
import { overflowOf, paintedBounds } from './overflow.js';
import { imagesIn, refreshClips, type Holder } from './tree.js';

/** On export a cache may grow to what every desktop browser can allocate. */
const MAX_EXPORT_CACHE = { side: 16_384, pixels: 124_000_000 };

/** The outermost render in progress, and the sessions that were made ready for it. */
let pass: { purpose: Purpose; sessions: LiveSession[] } | undefined;

/** Wherever else an image is drawn, as in a clip path, nothing would repaint it: it must be final. */
export const purposeFor = (session: LiveSession): Purpose =>
  pass?.sessions.includes(session) ? pass.purpose : 'export';

const sessionsOf = (images: FabricImage[]): LiveSession[] =>
  images.flatMap((image) => (image.isNotVisible() ? [] : (existingLiveSession(image) ?? [])));

const sessionsIn = (holder: Holder): LiveSession[] => sessionsOf(imagesIn(holder));

function during<T>(next: typeof pass, draw: () => T): T {
  const outer = pass;
  pass = next;
  try {
    return draw();
  } finally {
    pass = outer;
  }
}

/** Before Fabric changes anything for an export, because it does not change it back after an error. */
function finishAll(holder: Holder): void {
  for (const session of sessionsOf([...imagesIn(holder), ...refreshClips(holder)]))
    session.finishNow();
}

const attended = new WeakSet<Holder>();

function attendCanvas(canvas: StaticCanvas): void {
  if (attended.has(canvas)) return;
  attended.add(canvas);
  intercept(canvas, 'toCanvasElement', (toCanvasElement) => (...options) => {
    finishAll(canvas);
    return during(undefined, () => toCanvasElement(...options));
  });
}

export function attend(object: FabricObject): void {
  if (attended.has(object)) return;
  attended.add(object);
  let exporting = false;

  intercept(object, 'render', (render) => (context) => {
    if (pass || object.isNotVisible()) return render(context);
    const purpose = hasBrowserCanvas() ? purposeOf(context, object) : 'export';
    const sessions = sessionsIn(object);
    for (const session of sessions) {
      if (purpose === 'screen') session.prepareForScreen();
      if (purpose === 'export') session.finishInRender();
    }
    during({ purpose, sessions }, () => render(context));
  });

  intercept(object, 'toCanvasElement', (toCanvasElement) => (options) => {
    finishAll(object);
    exporting = true;
    try {
      return during(undefined, () => toCanvasElement(options));
    } finally {
      exporting = false;
    }
  });

  intercept(
    object,
    'getBoundingRect',
    (getBoundingRect) => () => (exporting && paintedBounds(object)) || getBoundingRect(),
  );

  intercept(object, 'isOnScreen', (isOnScreen) => () => {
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
      sessionsIn(object).length > 0,
  );
  watchHolders(object, attend, attendCanvas);
}
