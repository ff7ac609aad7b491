// What an application waits for, on a 12 MP photo that is on screen, and what a slideshow keeps.
import { filters } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur, whenSettled } from 'fabric-gaussian-blur';
import { loadImg, sleep } from '../../e2e/support/pixels.js';
import { createStage, KINDS, sceneOf, TOP_LEFT } from '../../e2e/support/scene.js';
import { quantile, timed } from '../method.js';
import { flush } from './contenders.js';
import { photoOf } from './photo.js';

/** The time of one awaited call. Every round has a new image, so that a first call is one. */
export async function awaitedCalls({ rounds }) {
  const file = await (await fetch((await photoOf(12)).src)).blob();
  const times = {};
  for (let round = 0; round < rounds; round++) {
    for (const Kind of KINDS) {
      const photo = await loadImg(URL.createObjectURL(file));
      const stage = { enableRetinaScaling: true };
      const { canvas, image, filter } = await sceneOf(Kind, photo, {}, { scale: 0.25, stage });
      const brightness = new filters.Brightness({ brightness: 0.1 });
      const calls = {
        'the first call': () => (filter.radius = 20),
        'a new radius': () => (filter.radius = 21),
        'a new radius of 3': () => (filter.radius = 3),
        'Brightness before the blur': () => image.filters.unshift(brightness),
        'a new radius after Brightness': () => (filter.radius = 22),
      };
      for (const [name, change] of Object.entries(calls)) {
        await sleep(200);
        change();
        const ms = await timed(async () => {
          await applyFiltersAsync(image);
          flush(canvas.getElement());
        });
        (times[`${Kind.type}, ${name}`] ??= []).push(ms);
      }
      canvas.wrapperEl.remove();
      await canvas.dispose();
    }
  }
  return Object.fromEntries(Object.entries(times).map(([name, all]) => [name, quantile(all, 0.5)]));
}

/** By how many megabytes the page grows from the tenth of 40 lazy photos to the last. */
export async function slideshow() {
  const file = await (await fetch((await photoOf(12)).src)).blob();
  const canvas = createStage(1000, 750, { enableRetinaScaling: true });
  for (let n = 0; n < 40; n++) {
    const props = { ...TOP_LEFT, left: 1010 * n, scaleX: 0.25, scaleY: 0.25, lazy: true };
    const image = new BlurImage(await loadImg(URL.createObjectURL(file)), props);
    image.filters = [new GaussianBlur({ radius: 20 })];
    canvas.add(image);
  }
  const megabytes = [];
  for (let n = 0; n < 40; n++) {
    canvas.absolutePan({ x: 1010 * n, y: 0 });
    await whenSettled(canvas);
    if (n === 9 || n === 39) megabytes.push(await window.residentMegabytes('regular'));
  }
  return { 'Growth from the 10th photo to the 40th': megabytes[1] - megabytes[0] };
}
