import type { FabricImage } from 'fabric';
import { rectOf, type Rect } from '../../src/rect.js';
import { cropOf } from '../fabric/image-fields.js';
import type { Snapshot } from './source.js';
import { expands, joinKey, keyOfStages, type Stage } from './stages.js';

/** Everything that decides a picture, as it was at one moment. */
export interface RenderRequest {
  source: Snapshot;
  stages: Stage[];
  /** The image's crop if a blur expands, or else all of the source. */
  crop: Rect;
  /** Two requests have the same key exactly if they give the same picture. */
  key: string;
}

export function createRequest(
  image: FabricImage,
  source: Snapshot,
  stages: Stage[],
): RenderRequest {
  const crop = expands(stages) ? cropOf(image) : rectOf(source.size);
  const key = joinKey(source, [
    JSON.stringify([source.revision, crop]),
    ...stages.map(({ key }) => key),
  ]);
  return { source, stages, crop, key };
}

/**
 * Lets a drag's previews reuse what was read from a source canvas. A drag is a call that changes
 * the settings while another call waits.
 */
export function continueDrag(
  before: RenderRequest | undefined,
  { source, stages }: RenderRequest,
): void {
  const isSameCanvas = 'getContext' in source.element && before?.source.origin === source.origin;
  if (isSameCanvas && keyOfStages(before.stages) !== keyOfStages(stages))
    source.previewsFrom = before.source.previewsFrom;
}
