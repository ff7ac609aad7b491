import { sampleAt } from '../../src/grid/axis.js';
import { bottom, intersect, isEmpty, rectOf, right, type Rect } from '../../src/rect.js';
import type { Pixels } from '../../src/types.js';

/**
 * Continues a picture that ends at the canvas's edge, or soon after it, by its mirror image, as CSS
 * does. `objects` is the same picture without the canvas's colour: where its alpha beyond the edge
 * is no less than at the edge, the scene itself goes on.
 */
export function extendPastEdge(picture: Pixels, objects: Pixels, canvasEdge: Rect): void {
  const { width, height, data } = picture;
  const edge = intersect(canvasEdge, rectOf(picture));
  if (isEmpty(edge)) return;
  const words = new Uint32Array(data.buffer, data.byteOffset, width * height);
  const alphaAt = (at: number): number => objects.data[4 * at + 3];
  const indexOf = (rule: 'clamp' | 'mirror', x: number, y: number): number =>
    (edge.y + sampleAt(rule, y - edge.y, edge.height)) * width +
    edge.x +
    sampleAt(rule, x - edge.x, edge.width);
  for (let y = 0; y < height; y++) {
    const isBeside = y >= edge.y && y < bottom(edge);
    for (let x = 0; x < width; x++) {
      if (isBeside && x === edge.x) x = right(edge);
      if (x === width || alphaAt(y * width + x) === 255) continue;
      const nearest = indexOf('clamp', x, y);
      const mirrored = indexOf('mirror', x, y);
      if (alphaAt(y * width + x) >= alphaAt(nearest)) continue;
      words[y * width + x] = words[alphaAt(mirrored) >= alphaAt(nearest) ? mirrored : nearest];
    }
  }
}
