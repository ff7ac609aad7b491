import type { StaticCanvas } from 'fabric';
import { ignore } from '../../workers/shared/async.js';
import { hiddenField } from '../../workers/shared/hidden-field.js';

export const isDisposed = (canvas: StaticCanvas): boolean =>
  !!canvas.disposed || !canvas.getContext();

export const isInDocument = (canvas: StaticCanvas): boolean =>
  !isDisposed(canvas) && !!canvas.getContext().canvas?.isConnected;

export function repaintNow(canvas: StaticCanvas): void {
  if (!isDisposed(canvas)) canvas.renderAll();
}

/** The frame that a canvas has been asked for. */
const comingFrames = hiddenField<{ isPainted: boolean; done: Promise<void> }>();

/**
 * Resolves when the canvas has been painted, in a frame that all callers share. A hidden tab or a
 * paused clock has no frames, so it is painted anyway once `patience` has ended.
 */
export async function repaintInNextFrame(
  canvas: StaticCanvas,
  patience: () => Promise<unknown>,
): Promise<void> {
  if (isDisposed(canvas)) return;
  const coming = comingFrames.get(canvas);
  if (coming && !coming.isPainted) return coming.done;
  let wake = ignore;
  function onRender({ ctx }: { ctx?: CanvasRenderingContext2D }): void {
    if (ctx !== canvas.getContext()) return;
    frame.isPainted = true;
    wake();
  }
  function paintIfLate(): void {
    canvas.off('after:render', onRender);
    if (frame.isPainted) return;
    frame.isPainted = true;
    repaintNow(canvas);
  }
  const painted = new Promise<undefined>((resolve) => (wake = () => void resolve(undefined)));
  const done = Promise.race([painted, patience()]).then(paintIfLate);
  const frame = comingFrames.set(canvas, { isPainted: false, done });
  canvas.on('after:render', onRender);
  canvas.requestRenderAll();
  return done;
}
