// How fluid something is on screen.
import { FabricImage } from 'fabric';
import { frame, sleep } from '../../e2e/support/pixels.js';

const DRAG_MS = 3000;

/** The peer: an image that the browser blurs as it draws it, by a `radius` in source pixels. */
export class FilteredByContext extends FabricImage {
  _renderFill(context) {
    context.filter = `blur(${this.radius * context.getTransform().a}px)`;
    super._renderFill(context);
  }
}

/** Returns a function that gives the longest task since its last call. Under 50 ms that is 0. */
export function watchTasks() {
  const tasks = [];
  new PerformanceObserver((list) => tasks.push(...list.getEntries())).observe({ type: 'longtask' });
  return async () => {
    await sleep(100);
    return Math.max(0, ...tasks.splice(0).map(({ duration }) => duration));
  };
}

/** A number that changes with any of a few rows of the canvas, or of a band of it. */
export function fingerprintOf(canvas, { top = 0, height = canvas.height } = {}) {
  const context = canvas.getContext();
  let hash = 0;
  for (const share of [0.13, 0.4, 0.5, 0.93]) {
    const y = Math.floor((top + share * height) * canvas.getRetinaScaling());
    const { data } = context.getImageData(0, y, context.canvas.width, 1);
    for (const word of new Int32Array(data.buffer)) hash = (Math.imul(hash, 31) + word) | 0;
  }
  return hash;
}

/**
 * Drags for three seconds, and returns the new pictures a second. As in a browser, there is one input
 * before each frame. `input` is given the share of the drag that has passed.
 */
export async function dragFor(canvas, input, band) {
  const pictures = new Set();
  const start = performance.now();
  for (let share = 0; share < 1; share = (performance.now() - start) / DRAG_MS) {
    input(share);
    await frame();
    pictures.add(fingerprintOf(canvas, band));
  }
  return (1000 * (pictures.size - 1)) / (performance.now() - start);
}
