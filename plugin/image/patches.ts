// Leads Fabric's images to their sessions. An image without one is left alone, except that its
// drawings are noted: its first blur has to know whether the sharp picture is on screen already.
import type { FabricImage } from 'fabric';
import { serialOf } from '../chain/element.js';
import { followDrawing } from '../fabric/drawing.js';
import { gateExports } from '../fabric/exports.js';
import { elementOf, images, quietly } from '../fabric/image-fields.js';
import { markImage } from '../fabric/surfaces.js';
import { wrapMethod } from '../fabric/wrap.js';
import { drawPreview } from './paint.js';
import { sessionOf, type Session } from './session.js';
import type { Note } from './view.js';

/** Wraps a method, for the images whose session is active. */
function patch<K extends keyof FabricImage>(
  name: K,
  wrap: (session: Session, inherited: FabricImage[K], image: FabricImage) => FabricImage[K],
): void {
  wrapMethod(images, name, (inherited, image) => {
    const session = sessionOf(image);
    return session?.isActive ? wrap(session, inherited, image) : inherited;
  });
}

function patchDrawing(): void {
  wrapMethod(images, 'drawObject', (draw, image) => (context, ...rest) => {
    const session = sessionOf(image);
    if (session?.isActive) return session.whileDrawn(context, () => draw(context, ...rest));
    draw(context, ...rest);
    const element = elementOf(image);
    const note: Note = { picture: element && serialOf(element) };
    markImage(image, context, note);
  });
  patch(
    '_renderFill',
    (session, renderFill, image) => (context) =>
      session.whileDrawn(context, () => {
        const { drawing } = session;
        if (drawing?.shown.kind === 'preview')
          drawPreview(image, context, drawing.shown.preview, drawing.view);
        else if (drawing?.shown.kind !== 'nothing') renderFill(context);
      }),
  );
  // A `resizeFilter` works on the full result, which a lazy image leaves aside.
  patch('applyResizeFilters', (session, resize) => () => {
    const { display, layout, lazySteps } = session.picture;
    const { kind } = session.drawing?.shown ?? display.shown;
    const hasElement = kind === 'foreign' || (kind === 'final' && !lazySteps && !layout?.expanded);
    if (hasElement) display.changeFields(resize);
  });
}

function patchReading(): void {
  // Unlike a reader of the field, these two can be thrown an error.
  patch('getElement', (session, getElement) => () => (session.read(), getElement()));
  patch(
    'getSrc',
    (session, getSrc) => (filtered) => (filtered && session.read(), getSrc(filtered)),
  );
  patch('getOriginalSize', (_, measure, image) => () => quietly(image, measure));
  patch('hasCrop', (_, hasCrop, image) => () => quietly(image, hasCrop));
}

function patchChanges(): void {
  // Both read the element before they write it.
  patch(
    'applyFilters',
    (_, applyFilters, image) => (list) => quietly(image, () => applyFilters(list)),
  );
  patch('dispose', (session, dispose) => () => {
    session.release();
    dispose();
  });
}

followDrawing();
gateExports();
patchDrawing();
patchReading();
patchChanges();
