// What an application draws in a `before:render` handler, under the whole scene. It cannot be drawn
// again for the backdrop of a pane in a group, so its pixels are kept.
import { iMatrix, type StaticCanvas } from 'fabric';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { drawAt } from '../fabric/canvases.js';
import { rendering, type Frame } from '../fabric/frame.js';
import { currentPass } from '../fabric/pass.js';
import { Scratch } from '../fabric/scratch.js';
import { panesIn } from '../fabric/tree.js';
import { wrapMethod } from '../fabric/wrap.js';

const scratches = hiddenField<Scratch>();

/** Each frame's underlay. The key is the frame's `made`, which its scaled copies share. */
const underlays = new WeakMap<Frame['made'], HTMLCanvasElement>();

export const underlayOf = ({ made }: Frame): HTMLCanvasElement | undefined => underlays.get(made);

function hasHandler(canvas: StaticCanvas): boolean {
  const { __eventListeners: handlers } = canvas as unknown as {
    __eventListeners?: Record<string, unknown[]>;
  };
  return !!handlers?.['before:render']?.length;
}

export function keepUnderlay(canvas: StaticCanvas): void {
  if (scratches.get(canvas)) return;
  const forScreen = scratches.set(canvas, new Scratch());
  // Fabric draws its background right after the handlers have run.
  wrapMethod(canvas, '_renderBackground', (renderBackground) => (context) => {
    const { frame } = rendering;
    const isNeeded =
      frame?.root === context &&
      hasHandler(canvas) &&
      frame.objects.flatMap(panesIn).some(({ group }) => group);
    if (isNeeded) {
      const scratch = currentPass().failures ? new Scratch() : forScreen;
      const copy = scratch.clear(context.canvas, iMatrix);
      drawAt(copy, context.canvas, iMatrix);
      underlays.set(frame.made, copy.canvas);
    }
    renderBackground(context);
  });
}
