import { FabricImage, type StaticCanvas } from 'fabric';
import { mustBe } from '../../src/check.js';
import { checkJobOptions } from '../../workers/pool.js';
import { nextTask } from '../../workers/shared/async.js';
import { browser } from '../../workers/shared/capabilities.js';
import { isDisposed } from '../fabric/repaint.js';
import { reportSecondFabric } from '../fabric/second-fabric.js';
import { everyIn } from '../fabric/tree.js';
import './patches.js';
import { Session, sessionOf, type ApplyOptions } from './session.js';

/**
 * Applies the image's filters, with the blurs in workers, and repaints its canvas. Call it on
 * every input event: the newest call wins, and overtaken ones resolve when their picture or a newer one is shown.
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
  return (sessionOf(image) ?? new Session(image)).apply(options);
}

/** Resolves once every blur on the canvas is final and painted. Rejects if one fails. */
export async function whenSettled(canvas: StaticCanvas): Promise<void> {
  let isPainted = false;
  while (!isDisposed(canvas)) {
    const pending = everyIn(canvas).flatMap((each) => sessionOf(each)?.settle() ?? []);
    if (pending.length === 0 && isPainted) return;
    isPainted = pending.length === 0;
    await Promise.all(pending);
    // Only a drawing tells a lazy image what it needs.
    if (isPainted) canvas.renderAll();
    // Yield to the page in any case, so that an image that never settles cannot freeze it.
    if (browser.hasCanvas()) await nextTask();
  }
}
