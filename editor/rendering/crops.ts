import type { Box } from 'fabric-gaussian-blur';
import type { Picture } from '../model/work.js';

/** A small canvas, and the part of the picture that it is to show. */
export interface Crop {
  canvas: HTMLCanvasElement;
  box: Box;
}

/**
 * Draws parts of the original picture, each in the middle of its square canvas. Nothing of them is
 * stored.
 */
export async function drawCrops(picture: Picture, crops: Crop[]): Promise<void> {
  if (crops.length === 0) return;
  const bitmap = await createImageBitmap(picture.decodable);
  for (const { canvas, box } of crops) {
    const context = canvas.getContext('2d');
    if (!context) continue;
    const scale = canvas.width / Math.max(box.width, box.height, 1);
    const left = canvas.width / 2 - scale * (box.x + box.width / 2);
    const top = canvas.height / 2 - scale * (box.y + box.height / 2);
    context.imageSmoothingQuality = 'medium';
    context.clearRect(0, 0, canvas.width, canvas.height);
    context.drawImage(bitmap, left, top, scale * picture.width, scale * picture.height);
  }
  bitmap.close();
}
