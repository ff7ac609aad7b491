// The picture on the canvas: blurred, and beside the divider as it was.
import { Point, type Canvas } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, type ColorSpace } from 'fabric-gaussian-blur';
import { byId, clamp } from '../dom.js';
import { chainOf, isReached, solidsOf, type Edit } from '../edit.js';
import type { Picture } from '../files/picture.js';
import { showProblem } from '../notices.js';
import { connectDivider } from './divider.js';
import { covered } from '../solids.js';
import type { Stage } from './stage.js';

const FIXED = {
  originX: 'left',
  originY: 'top',
  left: 0,
  top: 0,
  selectable: false,
  evented: false,
} as const;
/** From this zoom on, pixels show as squares. */
const PIXEL_ZOOM = 4;

interface Shown {
  picture: Picture;
  before: BlurImage;
  after: BlurImage;
  edit?: Edit;
  /** The solid colours that are painted into its source, as JSON. */
  solids: string;
}

/** A canvas keeps the space of its first context, so Fabric is given another. */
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

export function connectPhoto({ canvas, store, viewport, overlay }: Stage): void {
  let shown: Shown | undefined;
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
    // Cut to the view, because at 32 times a photo is too large for a CSS box; and rounded down,
    // or it would show as a bright line where the picture ends between two pixels.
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

  function replace(picture: Picture): Shown {
    for (const old of shown ? [shown.before, shown.after] : []) {
      canvas.remove(old);
      old.dispose();
    }
    const { element, colorSpace } = picture;
    if (colorSpace !== (shown?.picture.colorSpace ?? 'srgb')) showIn(canvas, colorSpace);
    const [before, after] = [0, 1].map(() => new BlurImage(element, { ...FIXED, colorSpace }));
    canvas.remove(overlay);
    canvas.insertAt(0, after, overlay, before);
    shown = { picture, before, after, solids: '[]' };
    viewport.fit(picture);
    return shown;
  }

  async function blur({ after, solids }: Shown): Promise<void> {
    byId('stage').ariaBusy = String(++waiting > 0);
    await applyFiltersAsync(after, { sourceVersion: solids }).catch((error: unknown) =>
      showProblem('The picture could not be blurred.', error),
    );
    byId('stage').ariaBusy = String(--waiting > 0);
  }

  /** The overlay shows a solid colour at once. Reading the picture again takes too long for a drag. */
  function paintSolidsIn(current: Shown, edit: Edit): boolean {
    const solids = solidsOf(edit).filter((solid) => isReached(solid, edit));
    const key = JSON.stringify(solids.map(({ area, colour }) => [area, colour]));
    if (key === current.solids) return false;
    current.solids = key;
    current.after.setElement(covered(current.picture, solids));
    layOut();
    return true;
  }

  viewport.watch(layOut);
  connectDivider((share) => {
    split = share;
    layOut();
  });
  store.watch(() => {
    const { picture, edit } = store.work;
    const current = shown?.picture === picture ? shown : replace(picture);
    const isNew = current.edit !== edit;
    current.edit = edit;
    // A blur of radius 0 has the picture made ready for the slider.
    if (isNew)
      current.after.filters = [...chainOf(edit), { radius: 0 }].map(
        (each) => new GaussianBlur(each),
      );
    const repainted = store.work === store.committed && paintSolidsIn(current, edit);
    if (isNew || repainted) void blur(current);
    canvas.requestRenderAll();
  });
}
