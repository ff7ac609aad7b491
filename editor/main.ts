import { Canvas } from 'fabric';
import { byId } from './dom.js';
import { freshEdit } from './edit.js';
import { openPicture } from './files/picture.js';
import { connectNotices, showProblem } from './notices.js';
import { connectExporting } from './panel/exporting.js';
import { connectOpening } from './panel/opening.js';
import { connectSettings } from './panel/settings.js';
import { connectShortcuts } from './panel/shortcuts.js';
import { drawSample } from './sample.js';
import { Store } from './store.js';
import { brushTool } from './tools/brush.js';
import { focusTool } from './tools/focus.js';
import { connectGestures } from './tools/gestures.js';
import { regionsTool } from './tools/regions.js';
import { connectPhoto } from './view/photo.js';
import { Viewport } from './view/viewport.js';

async function start(): Promise<void> {
  const picture = await openPicture(await drawSample(), 'Harbour.jpg');
  const store = new Store({ picture, edit: freshEdit(picture) }, (error) =>
    showProblem('That is more than a mask can hold:', error),
  );
  const canvas = new Canvas(byId<HTMLCanvasElement>('canvas'), {
    selection: false,
    uniformScaling: false,
    // A band's lines reach far beyond its box.
    skipOffscreen: false,
    enablePointerEvents: true,
  });
  const desk = { canvas, store, viewport: new Viewport(canvas) };
  connectPhoto(canvas, store, desk.viewport);
  connectGestures(desk, {
    whole: {},
    regions: regionsTool(desk),
    brush: brushTool(desk),
    focus: focusTool(desk),
  });
  connectSettings(store);
  connectOpening(store);
  connectExporting(store);
  connectShortcuts();
}

connectNotices();
start().catch((error: unknown) => showProblem('The editor could not start.', error));
