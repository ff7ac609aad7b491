// A chain of filters, step by step.
import { plainKernel } from '../../src/kernel/plain.js';
import { placed } from '../../src/pixels.js';
import { isEmpty, pixelCount, rectOf, contains, type Rect, type Size } from '../../src/rect.js';
import { checkSettings } from '../../src/settings.js';
import { planBlur, type Plan } from '../../src/tiles/plan.js';
import type { Pixels } from '../../src/types.js';
import { runToPixels, type JobOptions } from '../../workers/page/job.js';
import { pixelSource } from '../../workers/page/sources.js';
import { TiledPicture } from '../../workers/page/tiled-picture.js';
import type { BlurStage, FabricStage, ChainStage } from './stages.js';

export const NO_BLUR: BlurStage = {
  kind: 'blur',
  key: '',
  settings: checkSettings({ radius: 0 }),
  expand: false,
};

/** A blur, and the run of other filters after it. */
export interface Step {
  blur: BlurStage;
  after?: FabricStage;
}

/** Groups stages into steps. If other filters come first, their step has a blur of radius 0. */
export function stepsOf(stages: ChainStage[]): Step[] {
  return stages.flatMap((stage, index): Step[] => {
    const next = stages[index + 1];
    if (stage.kind === 'blur')
      return [{ blur: stage, after: next?.kind === 'fabric' ? next : undefined }];
    if (index > 0) return [];
    return [{ blur: NO_BLUR, after: stage }];
  });
}

/** A picture in the workers, and the small parts of it that blurs have changed since. */
export interface TiledInput {
  tiles: TiledPicture;
  overlays: NonNullable<JobOptions['overlays']>;
}

/**
 * The largest share of a picture that an overlay may cover. It is sent with every task that reads
 * it, so a larger change makes a new picture.
 */
const MAX_OVERLAY_SHARE = 1 / 8;

let lastOverlay = 0;

/** Whether a plan changes only a small part of the picture. */
export function isLocal({ area, changed, output }: Plan, picture: Size): boolean {
  const keepsFrame = contains(output, rectOf(picture)) && contains(area, output);
  return keepsFrame && pixelCount(changed) <= MAX_OVERLAY_SHARE * pixelCount(output);
}

/** Copies a picture, or a region of it. */
export const planCopy = (picture: Size, region?: Rect): Plan =>
  planBlur(picture, NO_BLUR.settings, { region });

/** The picture after a step. If its `tiles` are new ones, they are the caller's to release. */
export async function runStep(
  { tiles, overlays }: TiledInput,
  plan: Plan,
  signal: AbortSignal,
  filter?: (pixels: Pixels) => Pixels | Promise<Pixels>,
): Promise<TiledInput> {
  const { changed } = plan;
  if (filter || !isLocal(plan, tiles)) {
    const blurred = await runToPixels(tiles, plan, { signal, overlays });
    const pixels = filter ? await filter(blurred) : blurred;
    signal.throwIfAborted();
    return { tiles: new TiledPicture(tiles.dispatcher, pixelSource(pixels)), overlays: [] };
  }
  if (isEmpty(changed)) return { tiles, overlays };
  const pixels = await runToPixels(tiles, { ...plan, output: changed }, { signal, overlays });
  const overlay = {
    ...placed(pixels, changed.x, changed.y),
    id: ++lastOverlay,
    opaque: plainKernel.isOpaque(pixels.data),
  };
  return { tiles, overlays: [...overlays, overlay] };
}
