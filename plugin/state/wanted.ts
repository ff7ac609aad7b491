import type { FabricImage } from 'fabric';
import { rectOf, type Rect } from '../../src/rect.js';
import { cropOf } from '../fabric/internals.js';
import type { Snapshot } from './source.js';
import { expands, keyOfStages, type Stage } from './stages.js';

/** Everything that decides a picture, as it was at one moment. It does not refer to the image. */
export interface Wanted {
  source: Snapshot;
  stages: Stage[];
  /** The image's crop if a blur expands, or else all of the source. */
  crop: Rect;
  /** Equal for two values exactly if they give the same picture. */
  key: string;
}

export function createWanted(image: FabricImage, source: Snapshot, stages: Stage[]): Wanted {
  const crop = expands(stages) ? cropOf(image) : rectOf(source.size);
  return {
    source,
    stages,
    crop,
    key: JSON.stringify([source.revision, crop]) + keyOfStages(stages),
  };
}
