import { FabricImage, type StaticCanvas } from 'fabric';
import { mustBe } from '../src/check.js';
import { checkJobOptions } from '../workers/pool.js';
import { wrapCanvas, wrapPlainImage } from './fabric/scene.js';
import { clipsIn, imagesIn } from './fabric/tree.js';
import { hasBrowserCanvas } from './render/canvases.js';
import { Session, sessions, type ApplyOptions } from './state/session.js';

/** A hidden tab has no frames. */
const FRAME_TIMEOUT_MS = 100;

/**
 * Applies the image's filters, with the blurs in workers, and repaints its canvas. Call it on
 * every input event: the newest call wins, and overtaken ones resolve when a newer result is shown.
 */
export async function applyFiltersAsync(
  image: FabricImage,
  options: ApplyOptions = {},
): Promise<void> {
  if (!(image instanceof FabricImage)) {
    throw new TypeError(
      `${mustBe('image', 'a FabricImage', image)}. With fabric/es or fabric/node, import from fabric-gaussian-blur/es or /node.`,
    );
  }
  checkJobOptions(options);
  return (sessions.get(image) ?? wrapPlainImage(image, new Session(image))).apply(options);
}

function nextFrame(): Promise<unknown> {
  return new Promise((resolve) => {
    requestAnimationFrame(resolve);
    setTimeout(resolve, FRAME_TIMEOUT_MS);
  });
}

/** Resolves once every blur on the canvas is final and painted. Rejects if one fails. */
export async function whenSettled(canvas: StaticCanvas): Promise<void> {
  wrapCanvas(canvas);
  let painted = false;
  while (!canvas.disposed) {
    const images = [...imagesIn(canvas), ...clipsIn(canvas).flatMap((clip) => clip.images)];
    const pending = images.flatMap((image) => sessions.get(image)?.settle() ?? []);
    if (pending.length === 0 && painted) return;
    painted = pending.length === 0;
    await Promise.all(pending);
    if (!painted) continue;
    canvas.renderAll();
    if (hasBrowserCanvas()) await nextFrame();
  }
}
