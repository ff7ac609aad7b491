import { withElement } from '../files/image-element.js';
import { newContext } from '../files/writing.js';
import type { Blur } from '../model/blur.js';
import type { Picture } from '../model/work.js';
import { paintArea } from './paint-area.js';

export function paintSolids(context: CanvasRenderingContext2D, solids: Blur[]): void {
  for (const { area, colour } of solids) paintArea(context, area, colour);
}

/** The picture with solid colours painted in, so that no blur reads what lies under them. */
export function withSolids(
  original: CanvasImageSource,
  picture: Picture,
  solids: Blur[],
): HTMLCanvasElement {
  const context = newContext(picture);
  context.drawImage(original, 0, 0, picture.width, picture.height);
  paintSolids(context, solids);
  return context.canvas;
}

async function decodedWith(picture: Picture, solids: Blur[]): Promise<HTMLCanvasElement> {
  // Chromium's bitmap of a P3 file is up to 4 levels off. An `<img>` is exact, but stays in its cache.
  if (picture.colorSpace !== 'srgb')
    return withElement(picture.decodable, (element) => withSolids(element, picture, solids));
  const bitmap = await createImageBitmap(picture.decodable);
  try {
    return withSolids(bitmap, picture, solids);
  } finally {
    bitmap.close();
  }
}

/** Lends `use` the picture as a canvas. The next picture need not wait for that to be collected. */
export async function withCanvas<T>(
  picture: Picture,
  solids: Blur[],
  use: (canvas: HTMLCanvasElement) => Promise<T>,
): Promise<T> {
  const canvas = await decodedWith(picture, solids);
  return use(canvas).finally(() => (canvas.width = 0));
}

/** Lends `use` the source of an image. Without solid colours, the library reads the file itself. */
export const withSource = <T>(
  picture: Picture,
  solids: Blur[],
  use: (source: HTMLImageElement | HTMLCanvasElement) => Promise<T>,
): Promise<T> =>
  solids.length > 0 ? withCanvas(picture, solids, use) : withElement(picture.decodable, use);
