import { FabricImage, type StaticCanvas } from 'fabric';
import { mustBe } from '../../src/check.js';
import { checkJobOptions } from '../../workers/pool.js';
import { nextTask } from '../../workers/shared/async.js';
import { hasBrowserCanvas } from '../fabric/canvases.js';
import { hookCanvas, survey } from '../fabric/hooks.js';
import { isDisposed, nextFrame } from '../fabric/repaint.js';
import { reportSecondFabric } from '../fabric/second-fabric.js';
import { participants, participantsOf } from '../fabric/tree.js';
import { PlainSession } from './plain-session.js';
import { Session, type ApplyOptions } from './session.js';

/**
 * Applies the image's filters, with the blurs in workers, and repaints its canvas. Call it on
 * every input event: the newest call wins, and overtaken ones resolve when a newer result is shown.
 */
export async function applyFiltersAsync(
  image: FabricImage,
  options: ApplyOptions = {},
): Promise<void> {
  if (!(image instanceof FabricImage)) {
    if (!Object.hasOwn(image ?? {}, '_originalElement'))
      throw new TypeError(mustBe('image', 'a FabricImage', image));
    // A plain object is a copy of an image's properties.
    if (Object.getPrototypeOf(image) !== Object.prototype) reportSecondFabric();
  }
  checkJobOptions(options);
  return ((participants.get(image) as Session | undefined) ?? new PlainSession(image)).apply(
    options,
  );
}

/** Resolves once every blur on the canvas is final and painted. Rejects if one fails. */
export async function whenSettled(canvas: StaticCanvas): Promise<void> {
  hookCanvas(canvas);
  let painted = false;
  while (!isDisposed(canvas)) {
    const sessions = participantsOf(survey(canvas)).filter((each) => each instanceof Session);
    const pending = sessions.flatMap((session) => session.settle() ?? []);
    if (pending.length === 0 && painted) return;
    painted = pending.length === 0;
    await Promise.all(pending);
    if (painted) canvas.renderAll();
    // Yield to the page in any case, so that an image that never settles cannot freeze it.
    if (hasBrowserCanvas()) await (painted ? nextFrame() : nextTask());
  }
}
