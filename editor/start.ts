// Puts the editor's parts together.
import { Canvas } from 'fabric';
import { openPicture } from './files/picture.js';
import { startJobs } from './jobs/jobs.js';
import { byId } from './page/dom.js';
import { user } from './page/user.js';
import { connectExportAll } from './panels/export-all.js';
import { connectExporting } from './panels/exporting.js';
import { connectFinding } from './panels/finding.js';
import { connectFormat } from './panels/format.js';
import { connectHides } from './panels/hides.js';
import { connectKeeping } from './panels/keeping.js';
import { connectList } from './panels/list.js';
import { connectOpening } from './panels/opening.js';
import { connectRecent } from './panels/recent.js';
import { connectSaving } from './panels/saving.js';
import { connectSettings } from './panels/settings.js';
import { connectShortcuts } from './panels/shortcuts.js';
import { connectStrip } from './panels/strip.js';
import { drawSample } from './rendering/sample.js';
import { shelf } from './storage/shelf.js';
import { tabs } from './storage/tabs.js';
import { boxesTool } from './tools/boxes.js';
import { brushTool } from './tools/brush.js';
import { focusTool } from './tools/focus.js';
import { connectGestures } from './tools/gestures.js';
import { Markings } from './view/overlay.js';
import { connectPhoto } from './view/photo.js';
import { Viewport } from './view/viewport.js';
import { WorkerModels } from './vision/models.js';

export async function start(): Promise<void> {
  const jobs = await startJobs({
    user,
    shelf,
    tabs,
    startModels: (signal, onProgress) => new WorkerModels(signal, onProgress),
    openSample: async () => ({
      picture: await openPicture(await drawSample(), 'Harbour.jpg'),
      edit: { blurs: [] },
    }),
  });
  const { store } = jobs;
  const canvas = new Canvas(byId<HTMLCanvasElement>('canvas'), {
    selection: false,
    uniformScaling: false,
    preserveObjectStacking: true,
    // A band's lines reach far beyond its box.
    skipOffscreen: false,
    enablePointerEvents: true,
  });
  const view = { canvas, store, viewport: new Viewport(canvas), overlay: new Markings(store) };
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
  connectHides(store);
  connectSettings(store);
  connectShortcuts(endGesture);
  connectStrip(jobs);
  connectSaving(jobs);
  connectKeeping(jobs);
  connectRecent(jobs);
  connectFinding(jobs);

  const formatOf = connectFormat(store);
  const reviewer = { ...jobs, reveal: view.viewport.reveal.bind(view.viewport) };
  connectExporting(reviewer, formatOf);
  connectExportAll(reviewer, formatOf);
  connectOpening(jobs);
}
