import type { Shape } from 'fabric-gaussian-blur';

export type BitmapPart = Extract<Shape, { type: 'bitmap' }>;

const canvases = new WeakMap<BitmapPart, OffscreenCanvas>();

/** A bitmap shape's values as the alpha of a white canvas. docs/api.md describes their format. */
export function canvasOf(part: BitmapPart): OffscreenCanvas {
  const known = canvases.get(part);
  if (known) return known;
  const [pixels, packed] = [new ImageData(part.columns, part.rows), atob(part.values)];
  const words = new Uint32Array(pixels.data.buffer);
  for (let from = 0, to = 0; from < packed.length;) {
    const alpha = packed.charCodeAt(from++);
    const count = alpha === 0 || alpha === 255 ? 1 + packed.charCodeAt(from++) : 1;
    words.fill((alpha << 24) | 0xffffff, to, (to += count));
  }
  const canvas = new OffscreenCanvas(part.columns, part.rows);
  canvas.getContext('2d')?.putImageData(pixels, 0, 0);
  canvases.set(part, canvas);
  return canvas;
}
