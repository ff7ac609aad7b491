import { FabricImage, filters } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur } from 'fabric-gaussian-blur';
import { sleep } from '../../e2e/support/pixels.js';
import { sceneOf } from '../../e2e/support/scene.js';
import { timed } from '../method.js';
import { dragFor, FilteredByContext, watchTasks } from './motion.js';
import { photoOf } from './photo.js';
import { band, face, ISOLATED, path, subject } from './zones.js';

const gauss = (radius, more) => new GaussianBlur({ radius, ...more });
const over = (...shapes) => ({ mask: { shapes } });
const stroke = (count) => ({ type: 'stroke', points: path(count), width: 120, feather: 30 });
const brushed = over({ ...stroke(1200), width: 300 });
const painted = stroke(2000);
const newStroke = (share) => ({
  ...painted,
  points: Array.from({ length: 1 + 120 * share }, (_, at) => [
    100 + 3600 * Math.min(share, (at + 1) / 120),
    2800,
  ]),
});
const radiusAt = (share) => 5 + 60 * share;

/** The filters when a share of the drag has passed. */
const DRAGS = {
  'The radius of a whole blur': (share) => [gauss(radiusAt(share))],
  'Of a brush stroke of 1,200 points': (share) => [gauss(radiusAt(share), brushed)],
  'Of a tilted band': (share) => [gauss(radiusAt(share), { focus: band })],
  'Of an isolated background': (share) => [gauss(radiusAt(share), ISOLATED)],
  'Of a whole blur before a background and a focus': (share) => [
    gauss(radiusAt(share)),
    gauss(20, ISOLATED),
    gauss(12, { focus: band }),
  ],
  'Of the first of ten faces': (share) =>
    [...Array(10).keys()].map((k) => gauss(k ? 20 : 2 + 30 * share, over(face((k + 4) % 10)))),
  'Moving a region': (share) => [gauss(30, over({ ...subject, x: 1200 * share }))],
  'Moving a focus': (share) => [gauss(30, { focus: { ...band, y: 600 + 1200 * share } })],
  'Painting on after 2,000 points': (share) => [gauss(30, over(painted, newStroke(share)))],
  'Brightness before a blur': (share) => [
    new filters.Brightness({ brightness: 0.01 + 0.9 * share }),
    gauss(10),
  ],
};

/** Each drag on a 12 MP photo that is as wide as the canvas. `only` is a pattern for their names. */
export async function drags({ size = [1000, 750], isPlain, only = '' }) {
  const photo = await photoOf(12);
  const scale = size[0] / photo.width;
  const top = (size[1] - scale * photo.height) / 2;
  const props = { scale, size, top, stage: { enableRetinaScaling: true } };
  const longestTask = watchTasks();
  const rows = {};
  async function measure(name, Kind, input) {
    if (!name.match(only)) return;
    const { canvas, image } = await sceneOf(Kind, photo, {}, props);
    await input(image, 0);
    await sleep(300);
    await longestTask();
    let last;
    const rate = await dragFor(canvas, (share) => (last = input(image, share)), {
      top,
      height: scale * photo.height,
    });
    rows[name] = { rate, final: await timed(() => last), longestTask: await longestTask() };
    canvas.wrapperEl.remove();
    await canvas.dispose();
  }
  for (const [name, filtersAt] of Object.entries(DRAGS)) {
    await measure(name, isPlain ? FabricImage : BlurImage, (image, share) => {
      image.filters = filtersAt(share);
      return applyFiltersAsync(image);
    });
  }
  await measure('No blur: moving the photo', FabricImage, (image, share) => {
    image.set({ left: 200 * share }).canvas.requestRenderAll();
  });
  await measure('`ctx.filter`: the radius', FilteredByContext, (image, share) => {
    image.set({ radius: radiusAt(share) }).canvas.requestRenderAll();
  });
  return rows;
}
