import { util, type TMat2D } from 'fabric';
import { placed } from '../../src/pixels.js';
import { intersect, rectOf, sameSize, type Rect, type Size } from '../../src/rect.js';
import type { ColorSpace, Pixels } from '../../src/types.js';
import { sizeCapError, toImageData } from '../../workers/shared/canvas.js';
import { browser } from '../../workers/shared/capabilities.js';

/** No browser's cap is lower than a square of this side. */
const ALWAYS_FITS = 4096;

export function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext('2d');
  if (!context) throw sizeCapError(canvas);
  return context;
}

export const colorSpaceOf = (context: CanvasRenderingContext2D | undefined): ColorSpace =>
  context?.getContextAttributes?.().colorSpace ?? 'srgb';

const lost = new WeakSet<HTMLCanvasElement>();
export const LOSS_EVENTS = ['contextlost', 'contextrestored'];

/** Whether a canvas has lost its context, say in a GPU reset. It then comes back blank. */
export const isLost = (canvas: HTMLCanvasElement): boolean => lost.has(canvas);

/**
 * Creates a canvas, or throws if it is over the browser's size cap. There a browser may give one
 * that silently stays blank.
 */
export function createCanvas(
  { width, height }: Size,
  colorSpace: ColorSpace = 'srgb',
  willReadFrequently = false,
): HTMLCanvasElement {
  const canvas = Object.assign(util.createCanvasElement(), { width, height });
  for (const type of LOSS_EVENTS) canvas.addEventListener(type, () => lost.add(canvas));
  // Only a canvas's first `getContext` sets these.
  if (colorSpace !== 'srgb' || willReadFrequently)
    canvas.getContext('2d', { colorSpace, willReadFrequently });
  if (Math.max(width, height) <= ALWAYS_FITS) return canvas;
  const context = contextOf(canvas);
  let alpha = 0;
  try {
    context.fillRect(width - 1, height - 1, 1, 1);
    alpha = context.getImageData(width - 1, height - 1, 1, 1).data[3];
    context.clearRect(width - 1, height - 1, 1, 1);
  } catch {
    // Firefox throws where others stay blank.
  }
  if (alpha === 0) throw sizeCapError(canvas);
  return canvas;
}

/** Whether a canvas still holds what was drawn on it, in this colour space. */
export const isIntact = (canvas: HTMLCanvasElement, colorSpace: ColorSpace): boolean =>
  !isLost(canvas) && colorSpaceOf(contextOf(canvas)) === colorSpace;

/** The old canvas, with what is on it, if it fits. Otherwise a new one. */
export const reuseCanvas = (
  old: HTMLCanvasElement | undefined,
  size: Size,
  colorSpace: ColorSpace,
): HTMLCanvasElement =>
  old && sameSize(old, size) && isIntact(old, colorSpace) ? old : createCanvas(size, colorSpace);

export function imageDataFor(context: CanvasRenderingContext2D, pixels: Pixels): ImageData {
  if (browser.hasCanvas()) return toImageData(pixels, colorSpaceOf(context));
  const imageData = context.createImageData(pixels.width, pixels.height);
  imageData.data.set(pixels.data);
  return imageData;
}

/**
 * Writes pixels, which must be in the canvas's colour space. With `within`, only that part of the
 * canvas is written.
 */
export function putPixels(
  canvas: HTMLCanvasElement,
  pixels: Pixels,
  x = 0,
  y = 0,
  within: Rect = rectOf(canvas),
): void {
  const context = contextOf(canvas);
  const { x: left, y: top, width, height } = intersect(within, placed(pixels, x, y));
  context.putImageData(imageDataFor(context, pixels), x, y, left - x, top - y, width, height);
}

/** Draws a canvas whose place is given by `matrix`, whatever the context's transform. */
export function drawAt(
  context: CanvasRenderingContext2D,
  canvas: HTMLCanvasElement,
  matrix: TMat2D,
  operation = context.globalCompositeOperation,
): void {
  context.save();
  context.globalCompositeOperation = operation;
  context.setTransform(...matrix);
  context.imageSmoothingEnabled = true;
  context.drawImage(canvas, 0, 0);
  context.restore();
}

/** How far the context's shadow falls from what casts it, in the canvas's pixels. */
export const shadowReachOf = (context: CanvasRenderingContext2D): number =>
  Math.ceil(Math.hypot(context.shadowOffsetX, context.shadowOffsetY) + 2 * context.shadowBlur);
