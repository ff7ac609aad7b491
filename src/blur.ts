import { localKernel } from './kernel/local.js';
import { checkPixels, checkTarget, createPixels, shareMemory } from './pixels.js';
import { checkSettings } from './settings.js';
import { planBlur } from './tiles/plan.js';
import { runPlan } from './tiles/run.js';
import type { BlurOptions, Pixels } from './types.js';

/**
 * Blurs a picture on this thread. Returns `options.target`, or new pixels without one.
 * The source is untouched unless it is the target.
 */
export function blur(source: Pixels, options: BlurOptions & { target?: Pixels }): Pixels {
  checkPixels('source', source);
  const settings = checkSettings(options);
  checkTarget(options.target, source);
  const { colorSpace } = source;
  const target = options.target ?? { ...createPixels(source), ...(colorSpace && { colorSpace }) };
  const inPlace = shareMemory(source, target);
  // The target may overlap the source with a shift. Copying first makes that a blur in place.
  if (inPlace && source.data !== target.data) target.data.set(source.data);
  runPlan(localKernel().kernel, planBlur(source, settings), inPlace ? target : source, target);
  return target;
}
