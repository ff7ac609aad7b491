// Runs Fabric's own filters from pixels to pixels. No canvas lies between, which would round
// translucent colours, and the back end is the one that `applyFilters` would use.
import { WebGLFilterBackend, type T2DPipelineState, type TWebGLPipelineState } from 'fabric';
import { placed, rowsOf } from '../../src/pixels.js';
import { sameSize, type Size } from '../../src/rect.js';
import type { Pixels } from '../../src/types.js';
import { nextTask } from '../../workers/shared/async.js';
import { contextOf, createCanvas, imageDataFor, putPixels } from '../fabric/canvases.js';
import { backend2d, backendFor, suitedTo2d, type Runnable } from '../filter/backend.js';
import type { FabricStage } from './stages.js';
import { readCurrentTexture, sourceSize, writeTexture } from '../filter/webgl.js';

/** The size of a band of rows. A few filters on software WebGL finish one within a frame or two. */
const BAND_PIXELS = 131_072;

export function runIn2d(list: Runnable[], pixels: Pixels): Pixels {
  const tiny = contextOf(createCanvas({ width: 1, height: 1 }));
  const imageData = imageDataFor(tiny, pixels);
  let canvas: HTMLCanvasElement | undefined;
  const drawn = (): HTMLCanvasElement => {
    if (!canvas) putPixels((canvas = createCanvas(pixels)), pixels);
    return canvas;
  };
  // Stock filters use the context only to make an ImageData, so the canvas is drawn on demand.
  const state: T2DPipelineState = {
    sourceWidth: pixels.width,
    sourceHeight: pixels.height,
    imageData,
    filterBackend: backend2d,
    get canvasEl() {
      return drawn();
    },
    get originalEl() {
      return drawn();
    },
    get originalImageData() {
      return contextOf(drawn()).getImageData(0, 0, pixels.width, pixels.height);
    },
    get ctx() {
      return contextOf(drawn());
    },
  };
  for (const filter of list) suitedTo2d(filter).applyTo(state);
  return state.imageData;
}

function runInWebGL(
  backend: WebGLFilterBackend,
  list: Runnable[],
  pixels: Pixels,
): Pixels | undefined {
  const { gl } = backend;
  const { width, height } = pixels;
  const [originalTexture, sourceTexture, targetTexture] = [0, 1, 2].map(() =>
    backend.createTexture(gl, width, height),
  );
  writeTexture(gl, originalTexture, pixels);
  const state: TWebGLPipelineState = {
    originalWidth: width,
    originalHeight: height,
    sourceWidth: width,
    sourceHeight: height,
    destinationWidth: width,
    destinationHeight: height,
    context: gl,
    originalTexture,
    sourceTexture,
    targetTexture,
    // Fabric draws the last pass to the screen. With one pass too many, every filter draws into a
    // texture.
    passes: list.length + 1,
    pass: 0,
    webgl: true,
    aPosition: backend.aPosition,
    // eslint-disable-next-line @typescript-eslint/no-unsafe-assignment -- Fabric's types leave it untyped.
    programCache: backend.programCache,
    filterBackend: backend,
    targetCanvas: createCanvas({ width: 1, height: 1 }),
  };
  const framebuffer = gl.createFramebuffer();
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  try {
    for (const filter of list) {
      const before = sourceSize(state);
      filter.applyTo(state);
      if (!sameSize(before, sourceSize(state)))
        writeTexture(gl, state.targetTexture, sourceSize(state));
    }
    return readCurrentTexture(state);
  } catch (error) {
    if (gl.isContextLost()) return undefined;
    throw error;
  } finally {
    for (const texture of [originalTexture, state.sourceTexture, state.targetTexture])
      gl.deleteTexture(texture);
    gl.deleteFramebuffer(framebuffer);
  }
}

/**
 * Runs filters on the back end that suits `source`, the size of the image's source, so that every
 * band of a picture gets the same one. Colour filters give the same on both, within a level, and
 * beyond `textureSize` the way through WebGL costs more than they do.
 */
export function runFilters(
  { filters, pointwise }: FabricStage,
  pixels: Pixels,
  source: Size,
): Pixels {
  const backend = backendFor(source);
  const useWebGL =
    backend instanceof WebGLFilterBackend &&
    (!pointwise || Math.max(source.width, source.height) <= backend.tileSize);
  return (useWebGL && runInWebGL(backend, filters, pixels)) || runIn2d(filters, pixels);
}

/** Calls back with bands of rows, each in a task of its own. */
export async function inBands(
  pixels: Pixels,
  signal: AbortSignal,
  visit: (band: Pixels, y: number) => void,
): Promise<void> {
  const rows = Math.ceil(BAND_PIXELS / pixels.width);
  for (let y = 0; y < pixels.height; y += rows) {
    await nextTask();
    signal.throwIfAborted();
    visit(rowsOf(placed(pixels), y, Math.min(rows, pixels.height - y)), y);
  }
}

/** Like `runFilters`, but keeps the page live where the filters allow. Uses up the pixels. */
export async function runStage(
  stage: FabricStage,
  pixels: Pixels,
  source: Size,
  signal: AbortSignal,
): Promise<Pixels> {
  if (!stage.pointwise) return runFilters(stage, pixels, source);
  await inBands(pixels, signal, (band) => band.data.set(runFilters(stage, band, source).data));
  return pixels;
}
