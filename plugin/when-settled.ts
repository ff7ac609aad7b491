import type { StaticCanvas } from 'fabric';
import { hasBrowserCanvas } from './canvases.js';
import { existingSession } from './session.js';
import { imagesIn, refreshClips } from './tree.js';

/** A hidden tab has no frames. */
const FRAME_TIMEOUT_MS = 100;

function nextFrame(): Promise<unknown> {
  return new Promise((resolve) => {
    requestAnimationFrame(resolve);
    setTimeout(resolve, FRAME_TIMEOUT_MS);
  });
}

/** Resolves once every blur on the canvas is final and painted. Rejects if one fails. */
export async function whenSettled(canvas: StaticCanvas): Promise<void> {
  let painted = false;
  while (!canvas.disposed) {
    const images = [...imagesIn(canvas), ...refreshClips(canvas)];
    const pending = images.flatMap((image) => existingSession(image)?.settle() ?? []);
    if (pending.length === 0 && painted) return;
    painted = pending.length === 0;
    await Promise.all(pending);
    if (!painted) continue;
    canvas.renderAll();
    if (hasBrowserCanvas()) await nextFrame();
  }
}
