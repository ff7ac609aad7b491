import type { FabricImage, ImageSource } from 'fabric';
import { pixelCount } from '../src/rect.js';
import { ignore } from '../workers/async.js';
import type { Crew } from '../workers/crew.js';
import { blursIn, hasBlur } from './chain.js';
import { filteredCanvasOf, sizeOf, sourceOf } from './internals.js';
import { SMALL } from './preview.js';
import { createRequest } from './request.js';
import type { Workshop } from './workshop.js';

const warmed = new WeakMap<FabricImage, WeakRef<ImageSource>>();

/** A blur of radius 0 is waiting for a slider, so what its first move needs is made ready, once. */
export function warmUp(image: FabricImage, workshop: Workshop, crew: Crew): void {
  const element = sourceOf(image);
  if (!element || element === warmed.get(image)?.deref() || !('naturalWidth' in element)) return;
  const waits = blursIn(image.filters).length > 0 && !hasBlur(image.filters);
  if (!waits || pixelCount(sizeOf(element)) <= SMALL) return;
  warmed.set(image, new WeakRef(element));
  const warm = async (): Promise<void> => {
    const request = createRequest(image, element, { list: [] });
    workshop.inputs.adopt(crew, request);
    const { reductions } = await workshop.inputs.get(crew, request, 0);
    await reductions.rehearse();
    if (!filteredCanvasOf(image)) workshop.canvases.reserve(request.size);
  };
  // Whatever fails here fails again, and is reported, when it is asked for.
  workshop.use(warm).catch(ignore);
}
