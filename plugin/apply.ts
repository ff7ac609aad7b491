import { FabricImage } from 'fabric';
import { mustBe } from '../src/check.js';
import { checkJobOptions } from '../workers/pool.js';
import { existingSession, Session, type ApplyOptions } from './session.js';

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
  return (existingSession(image) ?? new Session(image)).apply(options);
}
