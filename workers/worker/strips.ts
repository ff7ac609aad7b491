import type { Patch } from '../../src/pixels.js';
import { bottom, intersect, type Rect } from '../../src/rect.js';
import { scratchCanvas, toImageData } from '../shared/canvas.js';
import type { Strip } from '../shared/protocol.js';

/**
 * Every bitmap is a new allocation. Under 1 MB browsers hand out memory that they have used
 * before; above, they map fresh pages, which takes as long as the blur.
 */
const MAX_PIXELS = 240_000;

const translucentCanvas = scratchCanvas();
/** Its bitmaps are copied to the page, not blended. */
const opaqueCanvas = scratchCanvas(false);

/**
 * Chromium, which alone has `userAgentData`, builds a canvas anew after each transfer, so there a
 * snapshot is quicker. In WebKit snapshots of a reused canvas come out with the wrong rows.
 */
const toBitmap = (canvas: OffscreenCanvas): Promise<ImageBitmap> | ImageBitmap =>
  'userAgentData' in navigator ? createImageBitmap(canvas) : canvas.transferToImageBitmap();

/** Cuts the rows of `tile`, which come from the top down, into bitmaps. */
export async function* stripsOf(
  tile: Rect,
  opaque: boolean,
  finished: Iterable<Patch>,
): AsyncGenerator<Strip> {
  const count = Math.ceil(tile.height / Math.floor(MAX_PIXELS / tile.width));
  const height = Math.ceil(tile.height / count);
  const context = (opaque ? opaqueCanvas : translucentCanvas)({ ...tile, height });
  let { y } = tile;
  for (const rows of finished) {
    for (; y < bottom(tile); y += height) {
      const part = intersect({ ...tile, y, height }, tile);
      context.putImageData(toImageData(rows), rows.x - tile.x, rows.y - y);
      if (bottom(rows) < bottom(part)) break;
      yield { part, opaque, bitmap: await toBitmap(context.canvas as OffscreenCanvas) };
    }
  }
}
