// `prepare(source)` allocates once. `run(σ)` is what is timed; `reset` restores the source before it.
import {
  Canvas2dFilterBackend,
  FabricImage,
  filters,
  setFilterBackend,
  WebGLFilterBackend,
} from 'fabric';
import {
  applyFiltersAsync,
  BlurPool,
  GaussianBlur,
  radiusFromFabricBlur,
} from 'fabric-gaussian-blur';
import { blur } from 'fabric-gaussian-blur/core';
import { blurRGBA } from 'glur';
import { BlurStack, imageDataRGB, imageDataRGBA } from 'stackblur-canvas';
import { blankCanvas, canvasOf, read } from '../../e2e/support/pixels.js';

/** Canvases put off drawing until someone looks. */
export const flush = (canvas) => canvas.getContext('2d').getImageData(0, 0, 1, 1);

const dot = Object.assign(document.createElement('canvas'), { width: 1, height: 1 });

/** Draws an image, as a scene does. `getElement()` would cost the next result a new canvas. */
export function flushImage(image) {
  image.drawObject(dot.getContext('2d'), false, {});
  flush(dot);
}

const inPlace = (run) => (source, alpha) => {
  const work = { ...source, data: source.data.slice() };
  return {
    reset: () => work.data.set(source.data),
    run: (sigma) => run(work, sigma, alpha),
    result: () => work,
  };
};

const ours = (quality) => inPlace((work, radius) => blur(work, { radius, quality, target: work }));

const fabricBlur = (createBackend) => (source) => {
  const image = new FabricImage(canvasOf(source));
  const backend = createBackend();
  return {
    run(sigma) {
      setFilterBackend(backend);
      image.filters = [new filters.Blur({ blur: sigma / radiusFromFabricBlur(1, image) })];
      image.applyFilters();
      flushImage(image);
    },
    result: () => read(image.getElement()),
  };
};

const pool = new BlurPool({ size: 2 });
let webgl;

export const CONTENDERS = {
  'blur, fast': { prepare: ours('fast') },
  'blur, precise': { prepare: ours('precise') },
  applyFiltersAsync: {
    prepare(source) {
      const image = new FabricImage(canvasOf(source));
      return {
        async run(radius) {
          image.filters = [new GaussianBlur({ radius })];
          await applyFiltersAsync(image, { pool, sourceVersion: 1 });
          flushImage(image);
        },
        result: () => read(image.getElement()),
      };
    },
  },
  StackBlur: {
    // Without a live node, each garbage collection would throw its optimised code away.
    keepsWarm: Object.assign(new BlurStack(), { next: new BlurStack() }),
    // Its kernel is a tent with variance r (r + 2) / 6, and its tables end at r = 254.
    maxSigma: 104,
    prepare: inPlace((work, sigma, alpha) => {
      const radius = Math.max(1, Math.round(Math.sqrt(6 * sigma ** 2 + 1) - 1));
      (alpha ? imageDataRGBA : imageDataRGB)(work, 0, 0, work.width, work.height, radius);
    }),
  },
  glur: {
    prepare: inPlace(({ data, width, height }, sigma) => blurRGBA(data, width, height, sigma)),
  },
  'ctx.filter': {
    edge: 'transparent',
    prepare(source) {
      const from = canvasOf(source);
      const to = blankCanvas(source.width, source.height);
      const context = to.getContext('2d');
      return {
        reset: () => (context.clearRect(0, 0, to.width, to.height), flush(to)),
        run(sigma) {
          context.filter = `blur(${sigma}px)`;
          context.drawImage(from, 0, 0);
          flush(to);
        },
        result: () => read(to),
      };
    },
  },
  'Fabric Blur, 2D': { slow: true, prepare: fabricBlur(() => new Canvas2dFilterBackend()) },
  'Fabric Blur, WebGL': {
    slow: true,
    maxSide: 4096,
    prepare: fabricBlur(() => (webgl ??= new WebGLFilterBackend({ tileSize: 4096 }))),
  },
};

export function engine() {
  const gl = blankCanvas(1, 1).getContext('webgl');
  const webgl = gl.getParameter(
    gl.getExtension('WEBGL_debug_renderer_info').UNMASKED_RENDERER_WEBGL,
  );
  return { webgl, browser: `Chromium ${/Chrome\/(\d+)/.exec(navigator.userAgent)[1]}` };
}
