// Which of Fabric's back ends runs a chain of filters.
import { Canvas2dFilterBackend, filters, getFilterBackend, WebGLFilterBackend } from 'fabric';
import type { Size } from '../../src/rect.js';
import type { Filter } from '../fabric/image-fields.js';
import { reportSecondFabric } from '../fabric/second-fabric.js';

export type Runnable = Pick<Filter, 'applyTo'>;

export const backend2d = new Canvas2dFilterBackend();

/**
 * Reports a second copy of Fabric. The back end is all that tells a filter which copy is running
 * it.
 */
export function checkBackend(backend: object): void {
  const isOurs =
    backend instanceof Canvas2dFilterBackend ||
    backend instanceof WebGLFilterBackend ||
    backend === getFilterBackend();
  if (!isOurs) reportSecondFabric();
}

/**
 * Fabric's back end, or the 2D one if that is WebGL and cannot hold a picture of this size.
 * `textureSize` does not count: it limits only the canvas that Fabric copies a result from.
 */
export function backendFor({ width, height }: Size): ReturnType<typeof getFilterBackend> {
  const backend = getFilterBackend();
  if (!(backend instanceof WebGLFilterBackend)) return backend;
  const { gl } = backend;
  // A lost context answers null.
  const holds = gl && Math.max(width, height) <= Number(gl.getParameter(gl.MAX_TEXTURE_SIZE));
  return holds ? backend : backend2d;
}

/** The 2D code of `Pixelate` leaves a picture nearly sharp unless its blocks are whole pixels. */
export const suitedTo2d = (filter: Runnable): Runnable =>
  filter instanceof filters.Pixelate && !Number.isInteger(filter.blocksize)
    ? new filters.Pixelate({ blocksize: Math.max(1, Math.round(filter.blocksize)) })
    : filter;
