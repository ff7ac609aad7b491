import type { StaticCanvas } from 'fabric';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { hasBrowserCanvas } from './canvases.js';

/** How long to wait for an animation frame. A hidden tab has none. */
const FRAME_TIMEOUT_MS = 100;

export function nextFrame(): Promise<unknown> {
  return new Promise((resolve) => {
    requestAnimationFrame(resolve);
    setTimeout(resolve, FRAME_TIMEOUT_MS);
  });
}

export const isDisposed = (canvas: StaticCanvas): boolean =>
  !!canvas.disposed || !canvas.getContext();

async function repaintInNextFrame(canvas: StaticCanvas): Promise<void> {
  let isPainted = false;
  const onRender = ({ ctx }: { ctx?: CanvasRenderingContext2D }): void => {
    isPainted ||= ctx === canvas.getContext();
  };
  canvas.on('after:render', onRender);
  canvas.requestRenderAll();
  await nextFrame();
  canvas.off('after:render', onRender);
  if (!isPainted && !isDisposed(canvas)) canvas.renderAll();
}

const lastRepaints = hiddenField<number>();

/**
 * Resolves when the canvas is painted. A lone result is painted at once, and those that follow it
 * share a frame.
 */
export async function repaint(canvas: StaticCanvas | undefined): Promise<void> {
  if (!canvas || isDisposed(canvas)) return;
  const follows = performance.now() - (lastRepaints.get(canvas) ?? -Infinity) < FRAME_TIMEOUT_MS;
  if (follows && hasBrowserCanvas()) await repaintInNextFrame(canvas);
  else canvas.renderAll();
  lastRepaints.set(canvas, performance.now());
}
