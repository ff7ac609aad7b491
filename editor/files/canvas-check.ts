// What this browser's canvases can do, as the library finds it when it blurs one pixel.
import { getDefaultPool, type ColorSpace } from 'fabric-gaussian-blur';

/** The widest space in which the library can blur, which it tells by its result's label. */
export async function widestColorSpace(): Promise<ColorSpace> {
  const pixel = await createImageBitmap(new ImageData(1, 1));
  const result = await getDefaultPool().blur(pixel, { radius: 0, colorSpace: 'display-p3' });
  pixel.close();
  return result.colorSpace === 'display-p3' ? 'display-p3' : 'srgb';
}

/** Throws the library's error if canvases give noise for their pixels, as a privacy setting has it. */
export async function checkCanvas(): Promise<void> {
  await widestColorSpace();
}
