import { placed, rowsOf } from '../../src/pixels.js';
import type { Rect, Size } from '../../src/rect.js';
import type { SpareBuffers } from '../../src/spare-buffers.js';
import type { ColorSpace, Pixels } from '../../src/types.js';
import { ignore, oneAtATime } from '../shared/async.js';
import {
  checkReadback,
  drawAlone,
  hasOffscreenCanvas,
  readPixels,
  scratchCanvas,
} from '../shared/canvas.js';
import { spareImageData } from '../shared/image-data.js';

/** Where tiles come from. A tile is read again when its worker is lost. */
export interface TileSource extends Size {
  /** The space of its numbers. Tiles carry no label. */
  colorSpace?: ColorSpace;
  /** Starts what the first `read` would wait for. */
  open?(): void;
  /** The result is the reader's to transfer. `asBitmap` says that a bitmap is welcome. */
  read(rows: Rect, asBitmap: boolean, spares: SpareBuffers): Promise<ImageData | ImageBitmap>;
  /** Every tile has been read: frees whatever can be had again. */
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

/** With `onPage`, the page reads the pixels, which is a copy less than by way of a bitmap. Workers read only sRGB. */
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
        if (asBitmap && !onPage && colorSpace === 'srgb' && hasOffscreenCanvas()) {
          // One pixel shows a tainted source here, where the error can still name the cause.
          readPixels(context, { width: 1, height: 1 });
          return (context.canvas as OffscreenCanvas).transferToImageBitmap();
        }
        checkReadback();
        return readPixels(context, rows);
      });
    },
    close() {
      // Queued, because reads that are already waiting still need the picture.
      void opened?.then((drawable) => enqueue(() => drawable.close?.())).catch(ignore);
      opened = undefined;
      canvas = scratchCanvas(colorSpace);
    },
  };
}
