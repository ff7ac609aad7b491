// Plain `applyFilters`, for a chain that Fabric's own would crop, fail on or leave sharp.
import { getFilterBackend, WebGLFilterBackend, type FabricImage, type ImageSource } from 'fabric';
import { rectOf } from '../../src/rect.js';
import { contextOf, createCanvas } from '../fabric/canvases.js';
import { sizeOf, sourceOf, writePicture, type Filter } from '../fabric/image-fields.js';
import { backendFor, suitedTo2d, type Runnable } from './backend.js';
import { applyInWebGL, textureHasSize } from './webgl.js';

/** As the last of a WebGL chain, it paints the result, which Fabric would crop to `textureSize`. */
const painter: Runnable = {
  applyTo: (state) =>
    'webgl' in state && applyInWebGL(state, () => rectOf({ width: 0, height: 0 })),
};

function runChainInWebGL(
  backend: WebGLFilterBackend,
  list: Runnable[],
  source: ImageSource,
  target: HTMLCanvasElement,
  cacheKey: string,
): void {
  const { width, height } = target;
  const all = (Math.max(width, height) > backend.tileSize ? [...list, painter] : list) as Filter[];
  // WebGL uploads a `srcset` picture or a video at its own size, and a sizeless SVG not at all.
  const texture = backend.getCachedTexture(cacheKey, source);
  if (texture && textureHasSize(backend.gl, texture, target))
    return void backend.applyFilters(all, source, width, height, target, cacheKey);
  const copy = createCanvas(target);
  contextOf(copy).drawImage(source, 0, 0, width, height);
  backend.applyFilters(all, copy, width, height, target);
}

function runFilters(list: Runnable[], source: ImageSource, cacheKey: string): HTMLCanvasElement {
  const size = sizeOf(source);
  const backend = backendFor(size);
  const target = createCanvas(size);
  if (backend instanceof WebGLFilterBackend)
    runChainInWebGL(backend, list, source, target, cacheKey);
  else
    backend.applyFilters(list.map(suitedTo2d) as Filter[], source, size.width, size.height, target);
  return target;
}

/**
 * Filters an image on this thread, onto a new canvas. After an error the image is blank, because its old picture may be sharp.
 */
export function applyNow(image: FabricImage, list: Runnable[]): void {
  const source = sourceOf(image) as ImageSource;
  if (list.length === 0) return writePicture(image, 'source');
  try {
    writePicture(image, runFilters(list, source, image.cacheKey));
  } catch (error) {
    writePicture(image, 'blank');
    throw error;
  }
}

/** Whether Fabric's own path would crop the result of a list, or throw. */
export function isBeyondFabric(image: FabricImage, list: Filter[]): boolean {
  const source = sourceOf(image);
  if (!source || !list.some((filter) => filter && !filter.isNeutralState())) return false;
  const { width, height } = sizeOf(source);
  const backend = getFilterBackend();
  return backend instanceof WebGLFilterBackend && Math.max(width, height) > backend.tileSize;
}
