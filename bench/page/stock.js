// An app that knows only Fabric's `Blur`, on a 12 MP photo with `Brightness` before the blur.
import { installGaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { frame, sleep } from '../../e2e/support/pixels.js';
import { fabric, StockApp } from '../../e2e/support/stock-app.js';
import { timed } from '../method.js';
import { dragFor, watchTasks } from './motion.js';
import { photoOf } from './photo.js';

export async function stockApp({ hasLine }) {
  if (hasLine) installGaussianBlur();
  // Without the line, Fabric 5 throws on a photo of this size.
  else if (fabric.textureSize) fabric.textureSize = 4096;
  const app = new StockApp(1000, 750);
  await app.open((await photoOf(12)).src);
  app.tick('Brightness');
  app.slide('Brightness', 'brightness', 0.1);
  await whenSettled(app.canvas);
  app.tick('Blur');
  await whenSettled(app.canvas);
  // The hand goes to the slider.
  await sleep(1000);

  const longestTask = watchTasks();
  const rate = await dragFor(app.canvas, (share) => app.slide('Blur', 'blur', 0.01 + 0.4 * share));
  await whenSettled(app.canvas);
  const figures = { rate, slider: await longestTask() };
  const saved = app.save();
  for (const [name, act] of Object.entries({
    undo: () => app.undo(saved),
    clone: () => app.duplicate(),
  })) {
    figures[`${name}Ms`] = await timed(async () => (await act(), frame()));
    figures[name] = await longestTask();
  }
  return figures;
}
