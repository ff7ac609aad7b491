// What `clock.spec.js` runs in a page whose timers and frames stand still, as a hidden tab's nearly do.
import { applyFiltersAsync, whenSettled } from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { busy } from '../../src/testing/pictures.js';
import { assertClose, assertGaussian, canvasOf, read } from './pixels.js';
import { createStage, KINDS, sceneOf, shown } from './scene.js';

export async function settleEverything() {
  await whenSettled(createStage(9, 9));
  const large = busy(800, 600);
  const small = busy(60, 40);
  for (const Kind of KINDS) {
    // A drag, beside another image at work.
    const scenes = [];
    for (const lazy of [false, true])
      scenes.push(await sceneOf(Kind, canvasOf(large), { radius: 3 }, { scale: 0.25, lazy }));
    const calls = [];
    for (let radius = 4; radius <= 9; radius++) {
      for (const { image, filter } of scenes) {
        filter.radius = radius;
        calls.push(applyFiltersAsync(image));
      }
      await new Promise((resolve) => canvasOf(small).toBlob(resolve));
    }
    await Promise.all([...calls, ...scenes.map(({ canvas }) => whenSettled(canvas))]);
    assertClose(read(scenes[0].image._filteredEl), blur(large, { radius: 9 }));

    // A loop of awaited calls, each of which is painted.
    const { canvas, image, filter } = await sceneOf(Kind, canvasOf(small), { radius: 0 });
    for (filter.radius of [1, 0, 2, 2, 3]) {
      await applyFiltersAsync(image);
      assertGaussian(shown(canvas), small, { radius: filter.radius });
    }
    await whenSettled(await canvas.loadFromJSON(JSON.stringify(canvas)));
    assertGaussian(shown(canvas), small, { radius: 3 });
  }
  return 'settled';
}
