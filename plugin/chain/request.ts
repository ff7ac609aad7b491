import type { FabricImage } from 'fabric';
import type { Rect } from '../../src/rect.js';
import { cropOf } from '../fabric/image-fields.js';
import type { SourceFrame } from './source.js';
import { expands, joinKey, type ChainStage } from './stages.js';

/** An image's filters, as they were at one moment. */
export interface Chain {
  stages: ChainStage[];
  /** The image's crop. It counts only if a blur expands. */
  crop: Rect;
  key: string;
}

/** Everything that decides a picture: a frame and its settings, taken together. */
export interface RenderRequest extends Chain {
  source: SourceFrame;
  /** Two requests have the same key exactly if they give the same picture. */
  key: string;
  /** Whether it may be meant to hide something: a blur, or a filter such as `Pixelate`. */
  hides: boolean;
  error?: undefined;
}

/** Stands for a request that cannot be met, such as one with invalid settings. */
export interface Refusal {
  source: SourceFrame;
  key: string;
  /** What was asked for is unknown, so it is taken to hide. */
  hides: true;
  error: Error;
}

export function chainOf(image: FabricImage, stages: ChainStage[]): Chain {
  const crop = cropOf(image);
  const parts = [expands(stages) ? JSON.stringify(crop) : '', ...stages.map(({ key }) => key)];
  return { stages, crop, key: joinKey(image, parts) };
}

export function createRequest(source: SourceFrame, chain: Chain): RenderRequest {
  const key = joinKey(source, [String(source.revision), chain.key]);
  const hides = chain.stages.some((stage) => stage.kind === 'blur' || !stage.pointwise);
  return { ...chain, source, key, hides };
}
