import type { StaticCanvas } from 'fabric';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { hasBrowserCanvas } from './canvases.js';

/** A hidden tab has no frames. */
const FRAME_TIMEOUT_MS = 100;

export function nextFrame(): Promise<unknown> {
  return new Promise((resolve) => {
    requestAnimationFrame(resolve);
    setTimeout(resolve, FRAME_TIMEOUT_MS);
  });
}

const lastRepaints = hiddenField<number>();

/** Resolves when the canvas is painted. A lone result is painted at once, and those that follow it share a frame. */
export async function repaint(canvas: StaticCanvas | undefined): Promise<void> {
  if (!canvas || canvas.disposed) return;
  const follows = performance.now() - (lastRepaints.get(canvas) ?? -Infinity) < FRAME_TIMEOUT_MS;
  if (follows && hasBrowserCanvas()) {
    canvas.requestRenderAll();
    await nextFrame();
    if ((canvas as unknown as { nextRenderHandle: number }).nextRenderHandle && !canvas.disposed)
      canvas.renderAll();
  } else canvas.renderAll();
  lastRepaints.set(canvas, performance.now());
}
