import type createLibheif from 'libheif-js/libheif-wasm/libheif-bundle.mjs';
import { notLoaded } from '../page/not-loaded.js';
import { serve } from '../page/worker.js';
import { checkPictureSize } from './limits.js';

/** libheif gives colours as they are stored, and `ImageData` must have them straight. */
function unpremultiply({ data }: ImageData): void {
  for (let at = 0; at < data.length; at += 4) {
    const scale = 255 / (data[at + 3] || 255);
    for (let channel = 0; channel < 3; channel++) data[at + channel] *= scale;
  }
}

/**
 * Decodes to a PNG with the file's colour values, unconverted. Returns undefined if the file is
 * damaged.
 */
async function decode(file: Blob, libraryUrl: string): Promise<Blob | undefined> {
  const library = (await import(/* @vite-ignore */ libraryUrl).catch((cause: unknown) => {
    throw notLoaded('The decoder for HEIC', cause);
  })) as { default: typeof createLibheif };
  const { HeifDecoder } = await library.default();
  const images = new HeifDecoder().decode(new Uint8Array(await file.arrayBuffer()));
  const image = images.find((each) => each.is_primary()) ?? images.at(0);
  if (!image) return undefined;
  const width = image.get_width();
  const height = image.get_height();
  checkPictureSize({ width, height });
  const pixels = await new Promise<ImageData | null>((resolve) =>
    image.display(new ImageData(width, height), resolve),
  );
  if (!pixels) return undefined;
  if (image.is_premultiplied_alpha()) unpremultiply(pixels);
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d', { willReadFrequently: true })?.putImageData(pixels, 0, 0);
  return canvas.convertToBlob();
}

const api = { decode };
export type HeicApi = typeof api;

serve(api);
