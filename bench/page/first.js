// From a loaded JPEG to its first blur. Each call needs a page of its own.
import { FabricImage } from 'fabric';
import { blankCanvas, loadImg, sleep } from '../../e2e/support/pixels.js';
import { createStage, TOP_LEFT } from '../../e2e/support/scene.js';
import { flush } from './contenders.js';

const WAYS = {
  async 'decoding alone'({ blob }) {
    await createImageBitmap(blob);
  },
  'ctx.filter'({ element, radius }) {
    const context = blankCanvas(element.width, element.height).getContext('2d');
    context.filter = `blur(${radius}px)`;
    context.drawImage(element, 0, 0);
    flush(context.canvas);
  },
  async applyFiltersAsync({ plugin, element, radius }) {
    const image = new FabricImage(element);
    image.filters = [new plugin.GaussianBlur({ radius })];
    await plugin.applyFiltersAsync(image);
    flush(image.getElement());
  },
  async BlurImage({ plugin, element, radius, stage }) {
    const filters = [new plugin.GaussianBlur({ radius })];
    const image = new plugin.BlurImage(element, {
      ...TOP_LEFT,
      scaleX: 0.25,
      scaleY: 0.25,
      filters,
    });
    let firstPixels;
    stage.on('after:render', () => {
      if (flush(stage.getElement()).data[3] > 0) firstPixels ??= performance.now();
    });
    stage.add(image);
    await plugin.applyFiltersAsync(image);
    return firstPixels;
  },
};

/** Milliseconds to the full picture, and to the first pixels on screen. `jpeg` is a path on the server. */
export async function firstBlur({ way, dist, jpeg, radius = 20 }) {
  const plugin = await import(`../../${dist}/index.js`);
  const blob = await (await fetch(jpeg)).blob();
  const element = await loadImg(URL.createObjectURL(blob));
  const stage = createStage(1000, 750);
  await sleep(400);
  const start = performance.now();
  const firstPixels = await WAYS[way]({ plugin, blob, element, radius, stage });
  return { ms: performance.now() - start, firstPixels: firstPixels && firstPixels - start };
}
