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
import { connectExportAll } from './panels/export-all.js';
import { connectFormat } from './panels/format.js';
import { Opening } from './panels/opening.js';
import { connectRecent } from './panels/recent.js';
import { connectSaving } from './panels/saving.js';
import { Searches } from './panels/searches.js';
import { connectStrip } from './panels/strip.js';
import { connectSettings } from './panels/settings.js';
import { connectShortcuts } from './panels/shortcuts.js';
import { drawSample } from './rendering/sample.js';
import { stateOf } from './model/state.js';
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
  const first =
    restored?.first ??
    stateOf({ picture: await openPicture(await drawSample(), 'Harbour.jpg'), edit: { blurs: [] } });
  const store = new Store(first, (error) =>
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
  const view = { canvas, store, viewport: new Viewport(canvas), overlay: new Overlay(store) };
  const stage = { ...view, original: connectPhoto(view) };
  const boxes = boxesTool(stage);
  const brush = brushTool(stage);
  const focus = focusTool(stage);
  const endGesture = connectGestures(stage, {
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
  connectStrip(store, storage);
  connectSaving(store);
  connectKeeping(store, storage, !!restored);
  connectShortcuts(endGesture);

  const opening = new Opening(store, storage);
  const searches = new Searches(store);
  const formatOf = connectFormat(store);
  connectRecent(storage, opening);
  const findAll = connectFinding(store, searches, opening);
  const reveal = view.viewport.reveal.bind(view.viewport);
  const reviewer = { store, opening, searches, findAll, reveal };
  connectExporting(reviewer, formatOf);
  connectExportAll(reviewer, formatOf);

  const note = 'Your work is back, as you left it.';
  if (restored?.rest.length) void opening.open(restored.rest, { joins: true, note });
  else if (restored && isWhole) showNote(note);
  opening.listen();
}
