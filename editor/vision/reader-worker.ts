// Decodes a picture once, and cuts out the windows for all the workers that search it.
import { expose, transfer } from 'comlink';
import type { Box } from 'fabric-gaussian-blur';
import { serve } from '../page/worker.js';
import { FACE_INPUT } from './face-detection.js';
import { openReader, type PictureFile } from './reader.js';

/** What a searching worker finds at its port. */
export type FaceWindows = (box: Box) => ImageData;

let close: (() => void) | undefined;

const api = {
  async open(picture: PictureFile, ports: MessagePort[]): Promise<void> {
    const reader = await openReader(picture);
    const read: FaceWindows = (box) => {
      const pixels = reader.read(box, FACE_INPUT, FACE_INPUT);
      return transfer(pixels, [pixels.data.buffer]);
    };
    for (const port of ports) expose(read, port);
    close = (): void => {
      reader.close();
      for (const port of ports) port.close();
    };
  },
  close: (): void => close?.(),
};
export type ReaderApi = typeof api;

serve(api);
