// Halves a picture by drawing it. At exactly half the size, bilinear sampling gives the mean of
// each four pixels, in every browser.
import type { Rect, Size } from '../../src/rect.js';
import type { Context } from '../../workers/shared/canvas.js';

/** Source start and length: the pairs of pixels along a side, then the odd one left over. */
function spans(side: number): [start: number, length: number][] {
  const paired = side - (side % 2);
  const all: [number, number][] = [
    [0, paired],
    [paired, side % 2],
  ];
  return all.filter(([, length]) => length > 0);
}

const half = (length: number): number => Math.ceil(length / 2);

export const halfOf = ({ width, height }: Size): Size => ({
  width: half(width),
  height: half(height),
});

/** Draws on an empty context. An odd side is not stretched to fit, which would shift the picture. */
export function drawHalved(
  context: Context,
  picture: CanvasImageSource,
  { x: left = 0, y: top = 0, width, height }: Size & Partial<Rect>,
): void {
  for (const [x, across] of spans(width)) {
    for (const [y, down] of spans(height))
      context.drawImage(
        picture,
        left + x,
        top + y,
        across,
        down,
        x / 2,
        y / 2,
        half(across),
        half(down),
      );
  }
}
