// The picture on the canvas: blurred, and beside the divider as it was.
import { Point, type Canvas } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur } from 'fabric-gaussian-blur';
import { byId, clamp } from '../dom.js';
import { blurOptions } from '../edit.js';
import type { Picture } from '../files/picture.js';
import { showProblem } from '../notices.js';
import type { Store } from '../store.js';
import { connectDivider } from './divider.js';
import type { Viewport } from './viewport.js';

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
  settings?: string;
}

export function connectPhoto(canvas: Canvas, store: Store, viewport: Viewport): void {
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
    const [before, after] = [0, 1].map(() => new BlurImage(picture.element, FIXED));
    canvas.insertAt(0, before, after);
    shown = { picture, before, after };
    viewport.fit(picture);
    return shown;
  }

  async function blur(image: BlurImage): Promise<void> {
    byId('stage').ariaBusy = String(++waiting > 0);
    await applyFiltersAsync(image).catch((error: unknown) =>
      showProblem('The picture could not be blurred.', error),
    );
    byId('stage').ariaBusy = String(--waiting > 0);
  }

  viewport.watch(layOut);
  connectDivider((share) => {
    split = share;
    layOut();
  });
  store.watch(() => {
    const { picture, edit } = store.work;
    const current = shown?.picture === picture ? shown : replace(picture);
    const options = blurOptions(edit);
    if (current.settings === JSON.stringify(options)) return;
    current.settings = JSON.stringify(options);
    current.after.filters = [new GaussianBlur(options)];
    void blur(current.after);
  });
}
