// From a loaded JPEG to its first blur. Each call needs a page of its own.
import { FabricImage } from 'fabric';
import { blankCanvas, loadImg, sleep } from '../../e2e/support/pixels.js';
import { createStage, TOP_LEFT } from '../../e2e/support/scene.js';
import { flush } from './contenders.js';

const RADIUS = 20;

function drawFiltered(context, element, { left, top, scaleX: scale }) {
  context.filter = `blur(${RADIUS * scale}px)`;
  context.drawImage(element, left, top, element.width * scale, element.height * scale);
  flush(context.canvas);
}

/** Resolves to the time at which all of the images showed. */
async function showBlurImages({ plugin, photos, stage }, lazy) {
  const isShown = ({ place: { left, top } }) =>
    stage.getContext().getImageData(left + 9, top + 9, 1, 1).data[3] > 0;
  let firstPixels;
  stage.on('after:render', () => {
    if (!firstPixels && photos.every(isShown)) firstPixels = performance.now();
  });
  const images = photos.map(({ element, place }) => {
    const filters = [new plugin.GaussianBlur({ radius: RADIUS })];
    return new plugin.BlurImage(element, { ...place, filters, lazy });
  });
  stage.add(...images);
  await Promise.all(images.map((image) => plugin.applyFiltersAsync(image)));
  return firstPixels;
}

const WAYS = {
  async 'decoding alone'({ blob }) {
    await createImageBitmap(blob);
  },
  'ctx.filter'({ photos: [{ element }] }) {
    const context = blankCanvas(element.width, element.height).getContext('2d');
    drawFiltered(context, element, { ...TOP_LEFT, scaleX: 1 });
  },
  async applyFiltersAsync({ plugin, photos: [{ element }] }) {
    const image = new FabricImage(element);
    image.filters = [new plugin.GaussianBlur({ radius: RADIUS })];
    await plugin.applyFiltersAsync(image);
    flush(image.getElement());
  },
  'FabricImage, unblurred'({ photos, stage }) {
    stage.add(...photos.map(({ element, place }) => new FabricImage(element, place)));
    stage.renderAll();
    flush(stage.getElement());
    return performance.now();
  },
  "ctx.filter, at the screen's size"({ photos, stage }) {
    for (const { element, place } of photos) drawFiltered(stage.getContext(), element, place);
    return performance.now();
  },
  BlurImage: (scene) => showBlurImages(scene, false),
  'BlurImage, lazy': (scene) => showBlurImages(scene, true),
};

/**
 * Milliseconds to the final picture and to the first pixels on screen, and with `memory` the megabytes
 * that it adds. `jpeg` is a path on the server, of which `count` copies are shown at `scale`.
 */
export async function firstBlur({ way, dist, jpeg, count = 1, scale = 0.25, memory = false }) {
  const plugin = await import(`../../${dist}/index.js`);
  const blob = await (await fetch(jpeg)).blob();
  const columns = Math.ceil(Math.sqrt(count));
  const photos = [];
  for (let n = 0; n < count; n++) {
    const element = await loadImg(URL.createObjectURL(blob));
    const left = (n % columns) * Math.ceil(element.width * scale);
    const top = Math.floor(n / columns) * Math.ceil(element.height * scale);
    photos.push({ element, place: { ...TOP_LEFT, left, top, scaleX: scale, scaleY: scale } });
  }
  const stage = createStage(1008, 756);
  const before = memory ? await window.residentMegabytes('regular') : await sleep(400);
  const start = performance.now();
  const firstPixels = await WAYS[way]({ plugin, blob, photos, stage });
  const times = { ms: performance.now() - start, firstPixels: firstPixels && firstPixels - start };
  if (!memory) return times;
  return { ...times, megabytes: (await window.residentMegabytes('regular')) - before };
}
