import { placed, rowsOf } from '../../src/pixels.js';
import type { Rect, Size } from '../../src/rect.js';
import type { SpareBuffers } from '../../src/spare-buffers.js';
import type { ColorSpace, Pixels } from '../../src/types.js';
import { ignore, oneAtATime } from '../shared/async.js';
import { drawAlone, readPixels, scratchCanvas } from '../shared/canvas.js';
import { spareImageData } from '../shared/image-data.js';
import { browser, checkReadback } from '../shared/capabilities.js';

/** Where tiles come from. A tile is read again when its worker is lost. */
export interface TileSource extends Size {
  /** The colour space of its pixels. Tiles themselves do not say it. */
  colorSpace?: ColorSpace;
  /** Starts what the first `read` would wait for. */
  open?(): void;
  /**
   * Reads some rows, which the caller may transfer. With `asBitmap`, the result may be a bitmap.
   */
  read(rows: Rect, asBitmap: boolean, spares: SpareBuffers): Promise<ImageData | ImageBitmap>;
  /** Called once every tile has been read. Frees whatever can be opened again. */
  close?(): void;
}

/** Reading a tile can take 20 ms, so no two share a task. */
const enqueue = oneAtATime();

export function pixelSource(pixels: Pixels): TileSource {
  const { width, height, colorSpace } = pixels;
  return {
    width,
    height,
    colorSpace,
    read: (rows, _, spares) =>
      enqueue(() => {
        if (pixels.data.length === 0)
          throw new TypeError('source.data was detached during the job');
        const tile = spareImageData(spares, rows);
        tile.data.set(rowsOf(placed(pixels), rows.y, rows.height).data);
        return tile;
      }),
  };
}

export interface Drawable {
  image: CanvasImageSource;
  close?(): void;
}

/**
 * Tiles of anything that a canvas can draw. With `onPage` the page reads the pixels, which takes
 * one copy less than sending a bitmap. Workers read only sRGB bitmaps.
 */
export function drawnSource(
  { width, height }: Size,
  open: () => Promise<Drawable>,
  colorSpace: ColorSpace,
  onPage = false,
): TileSource {
  let opened: Promise<Drawable> | undefined;
  let canvas = scratchCanvas(colorSpace);
  return {
    width,
    height,
    colorSpace,
    open: () => void (opened ??= open()).catch(ignore),
    async read(rows, asBitmap) {
      const { image } = await (opened ??= open());
      return enqueue(() => {
        const context = canvas(rows);
        drawAlone(context, image, { x: 0, y: -rows.y, width, height });
        if (asBitmap && !onPage && colorSpace === 'srgb' && browser.hasOffscreenCanvas()) {
          // One pixel shows a tainted source here, where the error can still name the cause.
          readPixels(context, { width: 1, height: 1 });
          return (context.canvas as OffscreenCanvas).transferToImageBitmap();
        }
        checkReadback();
        return readPixels(context, rows);
      });
    },
    close() {
      // Closing is queued, because reads that are already waiting still need the picture.
      void opened?.then((drawable) => enqueue(() => drawable.close?.())).catch(ignore);
      opened = undefined;
      canvas = scratchCanvas(colorSpace);
    },
  };
}
