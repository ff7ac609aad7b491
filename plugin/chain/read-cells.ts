// The ways from a source to its cells, the quickest first. All give the mean of each cell's
// pixels, with a ring of cells around the picture: see `ringedCells`.
import { copyPatch, createPixels, placed, type Patch } from '../../src/pixels.js';
import { bottom, rectOf, sameSize, type Rect, type Size } from '../../src/rect.js';
import { cellsOfBand, cellsOver, reduce, ringedCells, type Reduction } from '../../src/reduce.js';
import { bandsOf } from '../../src/tiles/bands.js';
import type { Pixels } from '../../src/types.js';
import {
  drawAlone,
  readPixels,
  readScaled,
  scratchCanvas,
  type Context,
} from '../../workers/shared/canvas.js';
import { browser } from '../../workers/shared/capabilities.js';
import { isImg } from './element.js';
import { drawHalved, halfOf } from '../fabric/halve.js';
import { fileOf } from './source-file.js';
import type { SourceFrame } from './source.js';

/** A JPEG can be decoded at a half, a quarter or an eighth of its size. */
export const MAX_DECODED_FACTOR = 8;
const JPEG_START = '255,216,255';

export const isMultipleOf = ({ width, height }: Size, factor: number): boolean =>
  width % factor === 0 && height % factor === 0;

/**
 * Adds the ring by repeating the outermost cells. They stand in for the edge pixels, which a
 * reduced picture does not have.
 */
function withRing(cells: Pixels): Patch {
  const { width, height } = cells;
  const ringed = placed(createPixels({ width: width + 2, height: height + 2 }), -1, -1);
  for (const x of [-1, 0, 1]) {
    for (const y of [-1, 0, 1]) {
      const side = (step: number, length: number): number[] =>
        step === 0 ? [0, length] : [step < 0 ? -1 : length, 1];
      const [left, across] = side(x, width);
      const [top, down] = side(y, height);
      copyPatch(placed(cells, x, y), ringed, { x: left, y: top, width: across, height: down });
    }
  }
  return ringed;
}

/**
 * Has the browser decode a JPEG at a fraction of its size, in the background. Returns undefined if
 * it cannot.
 */
export async function decodeCells(source: SourceFrame, factor: number): Promise<Patch | undefined> {
  const file = browser.hasImageDecoder() && isImg(source.element) && (await fileOf(source.element));
  const data = file && (await file.arrayBuffer());
  if (!data || String(new Uint8Array(data.slice(0, 3))) !== JPEG_START) return undefined;
  const cells = cellsOver(rectOf(source.size), factor);
  const decoder = new ImageDecoder({
    data,
    transfer: [data],
    type: 'image/jpeg',
    desiredWidth: cells.width,
    desiredHeight: cells.height,
  });
  let frame: (VideoFrame & { rotation?: number; flip?: boolean }) | undefined;
  try {
    frame = (await decoder.decode()).image;
    const fits = sameSize({ width: frame.displayWidth, height: frame.displayHeight }, cells);
    // A file's last cells may be partial, and turning it would bring those to the top or the left.
    const isShifted = (!!frame.rotation || !!frame.flip) && !isMultipleOf(source.size, factor);
    if (!fits || isShifted) return undefined;
    // Chromium would keep the pixels of a frame that is drawn, up to some 500 MB of them.
    const bitmap = await createImageBitmap(frame);
    const pixels = readScaled(bitmap, cells, source.colorSpace);
    bitmap.close();
    return withRing(pixels);
  } finally {
    frame?.close();
    decoder.close();
  }
}

function halveCopy({ picture, size, colorSpace }: SourceFrame, factor: number): Patch {
  let context: Context | undefined;
  for (let by = 2; by <= factor; by *= 2) {
    const finer = context?.canvas;
    context = scratchCanvas(colorSpace)(halfOf(finer ?? size));
    drawHalved(context, finer ?? picture, finer ?? size);
  }
  return withRing(readPixels(context as Context, (context as Context).canvas));
}

/** Draws the source small. Returns undefined if that would alias, or shift the cells. */
export function scaleToCells(source: SourceFrame, factor: number): Patch | undefined {
  if (source.isCopy) return halveCopy(source, factor);
  if (!isImg(source.element) || !isMultipleOf(source.size, factor)) return undefined;
  if (!browser.scalesByMeans()) return undefined;
  return withRing(
    readScaled(source.element, cellsOver(rectOf(source.size), factor), source.colorSpace),
  );
}

/** The source's own pixels in `part`. */
export function readPart(
  image: CanvasImageSource,
  { size, colorSpace }: SourceFrame,
  part: Rect,
  canvas = scratchCanvas(colorSpace),
): Patch {
  const context = canvas(part);
  drawAlone(context, image, { ...size, x: -part.x, y: -part.y });
  return placed(readPixels(context, part), part.x, part.y);
}

/**
 * Averages all the source's pixels, a band at a time. It yields after each, so a caller can pause.
 */
export function* averageCells(
  image: CanvasImageSource,
  source: SourceFrame,
  reduction: Reduction,
): Generator<void, Patch> {
  const { size, colorSpace } = source;
  const all = ringedCells(rectOf(size), reduction.factor);
  const cells = placed(createPixels(all), all.x, all.y);
  const canvas = scratchCanvas(colorSpace);
  for (const band of bandsOf(rectOf(size), size)) {
    const own = cellsOfBand(band, size, reduction.factor);
    copyPatch(reduce(readPart(image, source, band, canvas), own, reduction), cells);
    if (bottom(band) < size.height) yield;
  }
  return cells;
}
