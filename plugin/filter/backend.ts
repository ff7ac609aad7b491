// Under plain `applyFilters`, a filter sees neither the source nor the rest of its chain. The
// back end does, so its `applyFilters` is wrapped, for chains that hold a blur.
import {
  Canvas2dFilterBackend,
  getFilterBackend,
  WebGLFilterBackend,
  type FabricImage,
} from 'fabric';
import { hiddenField } from '../../workers/shared/hidden-field.js';
import { contextOf, createCanvas } from '../fabric/canvases.js';
import { reportSecondFabric } from '../fabric/second-fabric.js';
import { wrapMethod } from '../fabric/wrap.js';
import { textureHasSize } from './webgl.js';

const wrapped = hiddenField<true>();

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
 * Wraps the back end's `applyFilters`, once. `findBlurs` tells, for each filter that a list runs,
 * whether it is a blur.
 */
export function wrapBackend(findBlurs: (list: FabricImage['filters']) => boolean[]): void {
  const backend = getFilterBackend() as WebGLFilterBackend;
  if (wrapped.get(backend)) return;
  wrapped.set(backend, true);
  wrapMethod(backend, 'applyFilters', (apply) => (list, source, width, height, target, key) => {
    const areBlurs = findBlurs(list);
    if (!areBlurs.includes(true)) return apply(list, source, width, height, target, key);
    const cached = backend instanceof WebGLFilterBackend && backend.gl ? key : undefined;
    try {
      // Unless a blur comes last and paints the result, WebGL crops it to `textureSize`.
      if (!areBlurs.at(-1) && Math.max(width, height) > backend.tileSize) {
        new Canvas2dFilterBackend().applyFilters(
          list,
          source as CanvasImageSource,
          width,
          height,
          target,
        );
        return undefined;
      }
      // WebGL uploads a `srcset` picture or a video at its own size, and a sizeless SVG not at all.
      const texture = cached && backend.getCachedTexture(cached, source);
      if (!texture || textureHasSize(backend.gl, texture, { width, height }))
        return apply(list, source, width, height, target, key);
      const copy = createCanvas({ width, height });
      contextOf(copy).drawImage(source as CanvasImageSource, 0, 0, width, height);
      return apply(list, copy, width, height, target);
    } catch (error) {
      // The 2D back end starts by drawing the sharp source on the canvas that the image shows.
      contextOf(target).clearRect(0, 0, target.width, target.height);
      throw error;
    } finally {
      // `BlendImage` would take this sharp texture for the image's picture.
      if (cached) backend.evictCachesForKey(cached);
    }
  });
}
