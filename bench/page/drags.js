import { filters } from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur } from 'fabric-gaussian-blur';
import { sleep } from '../../e2e/support/pixels.js';
import { recordFrames, sceneOf } from '../../e2e/support/scene.js';
import { photoOf } from './photo.js';
import { band, face, ISOLATED, path, subject } from './zones.js';

const INPUTS = 120;
const INPUT_MS = 1000 / 60;

const gauss = (radius, more) => new GaussianBlur({ radius, ...more });
const over = (...shapes) => ({ mask: { shapes } });
const painted = { type: 'stroke', points: path(2000), width: 120, feather: 30 };
const newStroke = (n) => ({
  ...painted,
  points: Array.from({ length: n + 1 }, (_, at) => [100 + 30 * at, 2800]),
});

/** The filters at input `n`. */
const DRAGS = {
  "A background's radius, isolated": (n) => [gauss(5 + n / 2, ISOLATED)],
  'A region': (n) => [gauss(30, over({ ...subject, x: 10 * n }))],
  'A focus': (n) => [gauss(30, { focus: { ...band, y: 600 + 10 * n } })],
  'Painting on after 2,000 points': (n) => [gauss(30, over(painted, newStroke(n)))],
  'The first of three blurs': (n) => [gauss(5 + n / 2), gauss(20, over(subject)), gauss(3)],
  'A blur before a background and a focus': (n) => [
    gauss(5 + n / 2),
    gauss(20, ISOLATED),
    gauss(12, { focus: band }),
  ],
  'The first of ten faces': (n) =>
    [...Array(10).keys()].map((k) => gauss(k ? 20 : 2 + n / 4, over(face(k)))),
  'Brightness before a blur': (n) => [
    new filters.Brightness({ brightness: 0.01 + n / 250 }),
    gauss(10),
  ],
};

/** Each drag on a 12 MP photo that is shown at 1000 × 750, with 60 inputs a second. */
export async function drags() {
  const { canvas, image } = await sceneOf(BlurImage, await photoOf(12), {}, { scale: 0.25 });
  // Each drag changes one of these rows.
  const frames = recordFrames(canvas, () =>
    [100, 300, 700]
      .map((y) =>
        new Int32Array(canvas.getContext().getImageData(0, y, 1000, 1).data.buffer).reduce(
          (hash, word) => (Math.imul(hash, 31) + word) | 0,
        ),
      )
      .join(),
  );
  const tasks = [];
  new PerformanceObserver((list) => tasks.push(...list.getEntries())).observe({ type: 'longtask' });
  const rows = {};
  for (const [name, filtersAt] of Object.entries(DRAGS)) {
    image.filters = filtersAt(0);
    await applyFiltersAsync(image);
    await sleep(300);
    frames.length = tasks.length = 0;
    const start = performance.now();
    let last;
    for (let n = 1; n <= INPUTS; n++) {
      await sleep(Math.ceil(start + n * INPUT_MS - performance.now()));
      image.filters = filtersAt(n);
      last = applyFiltersAsync(image);
    }
    const end = performance.now();
    const rate = (1000 * new Set(frames).size) / (end - start);
    await last;
    const final = performance.now() - end;
    await sleep(100);
    rows[name] = {
      rate,
      final,
      longestTask: Math.max(0, ...tasks.map(({ duration }) => duration)),
    };
  }
  return rows;
}
