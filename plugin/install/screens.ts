// An application may export the `<canvas>` element itself, right after `renderAll`.
import { canvases } from '../fabric/drawing.js';
import { exporting } from '../fabric/exports.js';
import { isRendering } from '../fabric/pass.js';
import { isInDocument } from '../fabric/repaint.js';
import { everyIn } from '../fabric/tree.js';
import { wrapMethod } from '../fabric/wrap.js';
import { sessionOf } from '../image/session.js';

const guarded = new WeakSet<HTMLCanvasElement>();

/** Has a screen's element finish its pictures, and paint them, before it encodes itself. */
export function finishScreensForReaders(): void {
  wrapMethod(canvases, 'renderCanvas', (render, canvas) => (context, objects) => {
    const element = context.canvas;
    if (!guarded.has(element) && isInDocument(canvas) && context === canvas.getContext()) {
      guarded.add(element);
      const finish = (): void => {
        const sessions = isInDocument(canvas)
          ? everyIn(canvas).flatMap((each) => sessionOf(each) ?? [])
          : [];
        const behind = sessions.filter(
          ({ picture }) => picture.isBehind || !picture.display.wasSeen,
        );
        exporting(() => behind.forEach((session) => session.read()));
        // Inside a frame, another would never end.
        if (behind.length > 0 && !isRendering()) canvas.renderAll();
      };
      wrapMethod(
        element,
        'toDataURL',
        (encode) =>
          (...options) => (finish(), encode(...options)),
      );
      wrapMethod(
        element,
        'toBlob',
        (encode) =>
          (...options) => (finish(), encode(...options)),
      );
    }
    render(context, objects);
  });
}
