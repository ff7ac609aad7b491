import createLibheif from 'libheif-js/libheif-wasm/libheif-bundle.mjs';
import { serve } from '../page/worker.js';
import { checkPictureSize } from './limits.js';

/** A PNG with the file's colour values, unconverted. Nothing if the file is damaged. */
async function decode(file: Blob): Promise<Blob | undefined> {
  const { HeifDecoder } = await createLibheif();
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
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d', { willReadFrequently: true })?.putImageData(pixels, 0, 0);
  return canvas.convertToBlob();
}

const api = { decode };
export type HeicApi = typeof api;

serve(api);
