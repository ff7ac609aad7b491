// The picture on the canvas: blurred, and beside the divider as it was.
import { Point, type Canvas } from 'fabric';
import { applyFiltersAsync, BlurImage, type ColorSpace } from 'fabric-gaussian-blur';
import { clamp } from '../model/geometry.js';
import { byId } from '../page/dom.js';
import { load, unload } from '../files/image-element.js';
import { solidsOf, type Edit } from '../model/blur.js';
import { isReached } from '../model/chain.js';
import type { Picture } from '../model/work.js';
import { showProblem } from '../page/notices.js';
import { connectDivider } from './divider.js';
import type { Sampler } from '../model/text.js';
import { lazyFiltersOf } from '../rendering/lazy-filters.js';
import { bitmapToSample, samplerOf } from '../rendering/sampler.js';
import { withSolids } from '../rendering/solids.js';
import type { PictureView } from './stage.js';

const FIXED = {
  originX: 'left',
  originY: 'top',
  left: 0,
  top: 0,
  selectable: false,
  evented: false,
  lazy: true,
} as const;
/** From this zoom on, pixels show as squares. */
const PIXEL_ZOOM = 4;

interface ShownPhoto {
  picture: Picture;
  element: HTMLImageElement;
  /** Its pixels, for telling what a hide lies over. */
  bitmap: ImageBitmap;
  before: BlurImage;
  after: BlurImage;
  edit?: Edit;
  /** The solid colours that are painted into its source, as JSON. */
  solids: string;
}

/**
 * Changes the colour space of the view. A canvas keeps the space of its first context, so Fabric is
 * given another canvas.
 */
function showIn(canvas: Canvas, colorSpace: ColorSpace): void {
  const old = canvas.getElement();
  const el = old.cloneNode() as HTMLCanvasElement;
  canvas.elements.lower = {
    el,
    ctx: el.getContext('2d', { colorSpace }) as CanvasRenderingContext2D,
  };
  old.replaceWith(el);
  canvas.setDimensions({ width: canvas.width, height: canvas.height });
}

/** Returns a function that gives the original's pixels. */
export function connectPhoto({ canvas, store, viewport, overlay }: PictureView): () => Sampler {
  let loading: Picture | undefined;
  let shown: ShownPhoto | undefined;
  let canvasSpace: ColorSpace = 'srgb';
  let split: number | undefined;
  let waiting = 0;

  function layOut(): void {
    if (!shown) return;
    const {
      picture: { width, height },
      before,
      after,
    } = shown;
    const cut =
      split === undefined
        ? 0
        : clamp(Math.round(viewport.toScene(new Point(split * canvas.width, 0)).x), 0, width);
    const imageSmoothing = viewport.zoom < PIXEL_ZOOM;
    before.set({ width: cut, visible: cut > 0, imageSmoothing });
    after.set({ left: cut, cropX: cut, width: width - cut, visible: cut < width, imageSmoothing });
    // The checkerboard is cut to the view, because at 32 times a photo is too large for a CSS box.
    // Its end is rounded down, or it would show as a bright line where the picture ends between two
    // pixels.
    const start = viewport.toScreen(new Point()).max(new Point());
    const end = viewport.toScreen(new Point(width, height));
    const inset = [
      start.y,
      canvas.width - Math.floor(end.x),
      canvas.height - Math.floor(end.y),
      start.x,
    ];
    byId('checkerboard').style.inset = inset.map((side) => `${Math.max(0, side)}px`).join(' ');
    canvas.requestRenderAll();
  }

  /** Tells assistive technology, and tests, that the picture is not final yet. */
  async function whileBusy(work: Promise<void>): Promise<void> {
    byId('stage').ariaBusy = String(++waiting > 0);
    await work.catch((error: unknown) => showProblem('The picture could not be blurred.', error));
    byId('stage').ariaBusy = String(--waiting > 0);
  }

  function clear(): void {
    if (!shown) return;
    canvas.remove(shown.before, shown.after, overlay);
    shown.before.dispose();
    shown.after.dispose();
    shown.bitmap.close();
    unload(shown.element);
    shown = undefined;
  }

  async function replace(picture: Picture): Promise<void> {
    const { colorSpace } = picture;
    clear();
    loading = picture;
    viewport.fit(picture);
    const [element, bitmap] = await Promise.all([load(picture.decodable), bitmapToSample(picture)]);
    if (loading !== picture || shown) {
      bitmap.close();
      return unload(element);
    }
    if (colorSpace !== canvasSpace) showIn(canvas, colorSpace);
    canvasSpace = colorSpace;
    const before = new BlurImage(element, {
      ...FIXED,
      colorSpace,
      filters: lazyFiltersOf({ blurs: [] }),
    });
    const after = new BlurImage(element, { ...FIXED, colorSpace });
    canvas.insertAt(0, after, overlay, before);
    shown = { picture, element, bitmap, before, after, solids: '[]' };
    layOut();
    showEdit(shown);
  }

  /**
   * Paints solid colours into the source, and returns whether they had changed. That takes too long
   * for a drag, during which the overlay shows them.
   */
  function paintSolidsIn(current: ShownPhoto, edit: Edit): boolean {
    const solids = solidsOf(edit).filter((solid) => isReached(solid, edit));
    const key = JSON.stringify(solids.map(({ area, colour }) => [area, colour]));
    if (key === current.solids) return false;
    current.solids = key;
    current.after.setElement(
      solids.length > 0 ? withSolids(current.element, current.picture, solids) : current.element,
    );
    layOut();
    return true;
  }

  function showEdit(current: ShownPhoto): void {
    const { edit } = store;
    const isNew = current.edit !== edit;
    current.edit = edit;
    if (isNew) current.after.filters = lazyFiltersOf(edit);
    const repainted = store.isCommitted && paintSolidsIn(current, edit);
    if (isNew || repainted)
      void whileBusy(applyFiltersAsync(current.after, { sourceVersion: current.solids }));
    canvas.requestRenderAll();
  }

  viewport.watch(layOut);
  connectDivider((share) => {
    split = share;
    layOut();
  });
  store.watch(() => {
    const { picture } = store.work;
    if (picture !== loading) void whileBusy(replace(picture));
    else if (shown) showEdit(shown);
  });
  return () => samplerOf(store.work.picture, shown?.bitmap);
}
