// Puts the editor's parts together.
import { Canvas } from 'fabric';
import { byId } from './page/dom.js';
import { openPicture } from './files/picture.js';
import { Storage } from './storage/storage.js';
import { showNote, showProblem } from './page/notices.js';
import { connectExporting } from './panels/exporting.js';
import { connectFacePictures } from './panels/face-pictures.js';
import { connectFinding } from './panels/finding.js';
import { connectHides } from './panels/hides.js';
import { connectKeeping } from './panels/keeping.js';
import { connectList } from './panels/list.js';
import { connectOpening } from './panels/opening.js';
import { connectSettings } from './panels/settings.js';
import { connectShortcuts } from './panels/shortcuts.js';
import { drawSample } from './rendering/sample.js';
import { Store } from './model/store.js';
import { boxesTool } from './tools/boxes.js';
import { brushTool } from './tools/brush.js';
import { focusTool } from './tools/focus.js';
import { connectGestures } from './tools/gestures.js';
import { Overlay } from './view/overlay.js';
import { connectPhoto } from './view/photo.js';
import { Viewport } from './view/viewport.js';

export async function start(): Promise<void> {
  const storage = new Storage();
  let isWhole = true;
  const report = (error: unknown): void => {
    isWhole = false;
    showProblem('Work that is kept in this browser could not be read.', error);
  };
  const restored = await storage.restore(report).catch(report);
  const work = restored ?? {
    picture: await openPicture(await drawSample(), 'Harbour.jpg'),
    edit: { blurs: [] },
  };
  const store = new Store(work, (error) =>
    showProblem('That is more than the editor can hold:', error),
  );
  const canvas = new Canvas(byId<HTMLCanvasElement>('canvas'), {
    selection: false,
    uniformScaling: false,
    preserveObjectStacking: true,
    // A band's lines reach far beyond its box.
    skipOffscreen: false,
    enablePointerEvents: true,
  });
  const stage = { canvas, store, viewport: new Viewport(canvas), overlay: new Overlay(store) };
  connectPhoto(stage);
  const boxes = boxesTool(stage);
  const brush = brushTool(stage);
  const focus = focusTool(stage);
  connectGestures(stage, {
    rect: boxes,
    ellipse: boxes,
    brush,
    eraser: brush,
    lasso: brush,
    zone: focus,
  });
  connectList(store);
  connectFacePictures(store);
  connectHides(store);
  connectSettings(store);
  connectOpening(store, storage);
  connectExporting(store, connectFinding(store));
  connectKeeping(store, storage, !!restored);
  connectShortcuts();
  if (restored && isWhole) showNote('Your work is back, as you left it.');
}
