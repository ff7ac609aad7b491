import { applyFiltersAsync, BlurImage } from 'fabric-gaussian-blur';
import { sleep } from '../../e2e/support/pixels.js';
import { recordFrames, sceneOf } from '../../e2e/support/scene.js';
import { quantile } from '../method.js';
import { fingerprintOf } from './motion.js';
import { photoOf } from './photo.js';

const INPUT_MS = 1000 / 60;

/** A drag from radius 1 to 60, with 60 inputs a second, on a photo shown at 1000 × 750. */
export async function drag({ megapixels, inputs, size }) {
  const photo = await photoOf(megapixels);
  const { canvas, image, filter } = await sceneOf(
    BlurImage,
    photo,
    { radius: 0 },
    { scale: 1000 / photo.width, size, stage: { enableRetinaScaling: true } },
  );
  canvas.renderAll();
  // The hand goes to the slider.
  await sleep(150 * megapixels);
  const row = () => fingerprintOf(canvas);
  const frames = recordFrames(canvas, () => ({ row: row(), time: performance.now() }));
  const longTasks = [];
  const observer = new PerformanceObserver((list) =>
    longTasks.push(...list.getEntries().map(({ duration }) => duration)),
  );
  observer.observe({ type: 'longtask' });

  const radii = Array.from({ length: inputs }, (_, n) => 1 + (59 * n) / (inputs - 1));
  const start = performance.now();
  // An input counts from when it was due, so a blocked page cannot hide its delay.
  const due = radii.map((_, n) => start + n * INPUT_MS);
  let last;
  for (const [n, radius] of radii.entries()) {
    await sleep(Math.ceil(due[n] - performance.now()));
    filter.radius = radius;
    last = applyFiltersAsync(image);
  }
  await last;
  const final = performance.now() - due.at(-1);
  await sleep(100);
  observer.disconnect();
  const painted = frames.splice(0);

  // Which radius did a frame show? Its rows of pixels are looked up among those of a slow replay.
  const inputOfRow = new Map();
  for (const [n, radius] of radii.entries()) {
    filter.radius = radius;
    applyFiltersAsync(image);
    await new Promise((resolve) => canvas.once('after:render', resolve));
    if (!inputOfRow.has(row())) inputOfRow.set(row(), n);
  }
  const shows = ({ row }, index) => (index === painted.length - 1 ? inputs : inputOfRow.get(row));
  const delays = due.map(
    (time, n) => painted.find((frame, index) => shows(frame, index) >= n).time - time,
  );
  const pictures = new Set(painted.filter(({ time }) => time <= due.at(-1)).map(({ row }) => row))
    .size;
  return {
    rate: (1000 * pictures) / (due.at(-1) - start),
    delay: quantile(delays, 0.95),
    longestTask: Math.max(0, ...longTasks),
    final,
  };
}
