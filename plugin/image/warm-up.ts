import type { FabricImage } from 'fabric';
import type { Job } from '../chain/full.js';
import type { View } from '../chain/preview-plan.js';
import { renderPreview } from '../chain/preview.js';
import type { SourceFrame } from '../chain/source.js';
import { blurStageOf } from '../chain/stages.js';
import { chainOf, createRequest } from '../chain/request.js';
import { GaussianBlur } from '../filter/gaussian-blur.js';

const REHEARSED_RADII = [2, 30];

/**
 * Readies a slider's first move: previews that no one sees leave reduced copies, warm code and
 * touched memory.
 */
export async function warmUp(
  image: FabricImage,
  source: SourceFrame,
  view: View | undefined,
  job: Job,
  isWaiting: () => boolean,
): Promise<void> {
  const { cache, dispatcher } = job;
  cache.adopt(dispatcher, source);
  for (const radius of REHEARSED_RADII) {
    if (!view || !isWaiting()) break;
    const request = createRequest(
      source,
      chainOf(image, [blurStageOf(new GaussianBlur({ radius }))]),
    );
    const preview = await renderPreview(request, view, job);
    for (const layer of [preview?.whole, preview?.detail]) if (layer) cache.recycle(layer.canvas);
  }
  if (isWaiting()) cache.canvases.reserve(source.size, source.colorSpace);
}
