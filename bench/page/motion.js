// How fluid something is on screen.
import { frame, sleep } from '../../e2e/support/pixels.js';

/** Returns a function that gives the longest task since its last call. Under 50 ms that is 0. */
export function watchTasks() {
  const tasks = [];
  new PerformanceObserver((list) => tasks.push(...list.getEntries())).observe({ type: 'longtask' });
  return async () => {
    await sleep(100);
    return Math.max(0, ...tasks.splice(0).map(({ duration }) => duration));
  };
}

/** A number that changes with any of a few rows of the canvas. */
export function fingerprintOf(element) {
  const context = element.getContext('2d');
  let hash = 0;
  for (const share of [0.13, 0.4, 0.93]) {
    const { data } = context.getImageData(0, Math.floor(share * element.height), element.width, 1);
    for (const word of new Int32Array(data.buffer)) hash = (Math.imul(hash, 31) + word) | 0;
  }
  return hash;
}

/**
 * Drags for three seconds, and returns the new pictures a second. As in a browser, there is one input
 * before each frame. `input` is given the share of the drag that has passed.
 */
export async function dragFor(canvas, input, ms = 3000) {
  const pictures = new Set();
  const start = performance.now();
  for (let share = 0; share < 1; share = (performance.now() - start) / ms) {
    input(share);
    await frame();
    pictures.add(fingerprintOf(canvas.lowerCanvasEl));
  }
  return (1000 * (pictures.size - 1)) / (performance.now() - start);
}
