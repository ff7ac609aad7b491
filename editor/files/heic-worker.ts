// Answers a HEIC file with a PNG of its numbers, with nothing if it is damaged, or with an error.
import createLibheif from 'libheif-js/libheif-wasm/libheif-bundle.mjs';
import { serveJob } from '../worker-job.js';
import { checkPictureSize } from './limits.js';

async function decode(file: Blob): Promise<Blob | undefined> {
  const { HeifDecoder } = await createLibheif();
  const images = new HeifDecoder().decode(new Uint8Array(await file.arrayBuffer()));
  const image = images.find((each) => each.is_primary()) ?? images.at(0);
  if (!image) return undefined;
  const [width, height] = [image.get_width(), image.get_height()];
  checkPictureSize({ width, height });
  const pixels = await new Promise<ImageData | null>((resolve) =>
    image.display(new ImageData(width, height), resolve),
  );
  if (!pixels) return undefined;
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d', { willReadFrequently: true })?.putImageData(pixels, 0, 0);
  return canvas.convertToBlob();
}

serveJob(decode);
