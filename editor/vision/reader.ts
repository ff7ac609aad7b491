import type { Box } from 'fabric-gaussian-blur';
import type { Dimensions } from '../model/geometry.js';

/** Gives a window of the picture at a size. What lies outside the picture is grey. */
export type WindowReader = (box: Box, width: number, height: number) => ImageData;

export interface PictureFile extends Dimensions {
  file: Blob;
}

/** Decodes a picture. `close` frees it. */
export async function openReader(
  picture: PictureFile,
): Promise<{ read: WindowReader; close: () => void }> {
  const canvas = new OffscreenCanvas(1, 1);
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('This browser cannot draw in a worker.');
  const bitmap = await createImageBitmap(picture.file);
  const read: WindowReader = (box, width, height) => {
    canvas.width = width;
    canvas.height = height;
    context.fillStyle = 'gray';
    context.fillRect(0, 0, width, height);
    context.imageSmoothingQuality = 'medium';
    context.scale(width / box.width, height / box.height);
    // At the picture's size, which is not the bitmap's if the file's EXIF corrects its density.
    context.drawImage(bitmap, -box.x, -box.y, picture.width, picture.height);
    return context.getImageData(0, 0, width, height);
  };
  return { read, close: () => bitmap.close() };
}
