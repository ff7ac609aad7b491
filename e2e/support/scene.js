// Fabric scenes for the cases.
import {
  Canvas,
  Canvas2dFilterBackend,
  FabricImage,
  getFilterBackend,
  setFilterBackend,
  WebGLFilterBackend,
} from 'fabric';
import { applyFiltersAsync, BlurImage, GaussianBlur } from 'fabric-gaussian-blur';
import { assert } from 'chai';
import { imgOf, read } from './pixels.js';

/** Fabric 6 and 7 have different default origins. */
export const TOP_LEFT = { originX: 'left', originY: 'top', left: 0, top: 0 };

/** The kinds of image that this Fabric has. */
export const KINDS = [FabricImage, BlurImage].filter(Boolean);

export const BACKENDS = ['2D', 'WebGL'];

export function useBackend(name) {
  if (name === '2D') setFilterBackend(new Canvas2dFilterBackend());
  else assert.instanceOf(getFilterBackend(), WebGLFilterBackend, 'the default back end');
}

export function createStage(width, height, options) {
  const element = document.body.appendChild(document.createElement('canvas'));
  return new Canvas(element, { width, height, enableRetinaScaling: false, ...options });
}

/** An image alone on a canvas, with a blur that has not been applied yet. `source` is pixels or an element. */
export async function sceneOf(Kind, source, settings, { scale = 1, size, stage, ...props } = {}) {
  const element = source.data ? await imgOf(source) : source;
  const canvas = createStage(...(size ?? [source.width * scale, source.height * scale]), stage);
  const image = new Kind(element, { ...TOP_LEFT, scaleX: scale, scaleY: scale, ...props });
  const filter = new GaussianBlur(settings);
  canvas.add(image);
  canvas.renderAll();
  image.filters = [filter];
  return { canvas, image, filter };
}

/** What is on screen now. */
export const shown = (canvas) => read(canvas.getElement());

export function rendered(canvas) {
  canvas.renderAll();
  return shown(canvas);
}

/** Collects `measure()` of every picture that the canvas paints on screen. */
export function recordFrames(canvas, measure = () => shown(canvas)) {
  const frames = [];
  const screen = canvas.getContext();
  canvas.on('after:render', ({ ctx }) => ctx === screen && frames.push(measure()));
  return frames;
}

/** The σ of a blurred black-to-white step, from the area between it and the sharp step at `at`. */
export function sigmaOfStep({ data, width }, y, at) {
  let area = 0;
  for (let x = 0; x < width; x++)
    area += Math.abs(data[(y * width + x) * 4] / 255 - (x < at ? 0 : 1));
  return area / Math.sqrt(2 / Math.PI);
}

/** Where that step crosses mid-grey. */
export function placeOfStep({ data, width }, y) {
  const grey = (x) => data[(y * width + x) * 4];
  let x = 0;
  while (grey(x + 1) < 127.5) x++;
  return x + 0.5 + (127.5 - grey(x)) / (grey(x + 1) - grey(x));
}

/** Applies the filters, and returns the first picture that they paint and the last. */
export async function previewAndFinal(canvas, image, options) {
  const frames = recordFrames(canvas, () => ({ pixels: shown(canvas), full: image._filteredEl }));
  // Painting at once, because on a busy machine a frame may come after the full result.
  canvas.requestRenderAll = () => canvas.renderAll();
  await applyFiltersAsync(image, options);
  canvas.off('after:render');
  assert.isUndefined(frames[0].full, 'the first picture comes before the full result');
  return [frames[0].pixels, frames.at(-1).pixels];
}

export function forbidMainThreadBlur() {
  WebAssembly.Memory = function () {
    console.error('The main thread started a kernel');
  };
}

export const exported = (canvas) => read(canvas.toCanvasElement());

/** Loads the page's Fabric again, as a copy with its own classes. */
export function secondFabric() {
  const { name } = performance
    .getEntriesByType('resource')
    .find((entry) => entry.name.endsWith('index.min.mjs'));
  return import(`${name}?second`);
}
