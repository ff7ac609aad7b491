import type { Blur } from '../model/blur.js';
import type { Picture } from '../model/work.js';
import { paintArea } from './paint-area.js';

export function paintSolids(context: CanvasRenderingContext2D, solids: Blur[]): void {
  for (const { area, colour } of solids) paintArea(context, area, colour);
}

/** The picture with solid colours painted in, so that no blur reads what lies under them. */
export function withSolids(
  element: HTMLImageElement,
  picture: Picture,
  solids: Blur[],
): HTMLImageElement | HTMLCanvasElement {
  const { width, height, colorSpace } = picture;
  if (solids.length === 0) return element;
  const canvas = Object.assign(document.createElement('canvas'), { width, height });
  const context = canvas.getContext('2d', { colorSpace });
  if (!context) throw new Error(`This browser has no room for ${width} × ${height} pixels.`);
  context.drawImage(element, 0, 0);
  paintSolids(context, solids);
  return canvas;
}
