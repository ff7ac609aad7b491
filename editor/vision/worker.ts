import { loadAndCompile, loadLiteRt, Tensor } from '@litertjs/core';
import createRuntime from '@litertjs/core/wasm/litert_wasm_compat_internal.js';
import type { Box } from 'fabric-gaussian-blur';
import type { Face } from '../model/head.js';
import type { Size } from '../model/geometry.js';
import { serve } from '../page/worker.js';
import { FACE_INPUT, searchWindows, type Detector } from './face-detection.js';
import { matteOf, PERSON_INPUT, type Matte, type Reader } from './matte.js';

/** What to search: some windows of a picture. */
export interface Search extends Size {
  file: Blob;
  windows: Box[];
}

type Model = (pixels: ImageData) => Promise<Float32Array[]>;
type OnProgress = (done: number) => void;

async function startRuntime(wasmBinary: ArrayBuffer): Promise<void> {
  const quiet = (): void => undefined;
  // LiteRT would fetch its script by `importScripts`, which a module lacks. Here it is bundled.
  Object.assign(self, {
    importScripts: quiet,
    ModuleFactory: createRuntime,
    Module: { wasmBinary, locateFile: String, print: quiet, printErr: quiet },
  });
  // It also asks for a GPU that it will not use, and warns if there is none.
  console.warn = quiet;
  await loadLiteRt('bundled.js');
}

/**
 * Returns a function that runs the model on pixels, whose bytes it maps to the range from `low` to
 * 1. The shortest output comes first.
 */
async function compile(model: ArrayBuffer, low: number): Promise<Model> {
  const compiled = await loadAndCompile(new Uint8Array(model), { accelerator: 'wasm' });
  return async ({ data, width, height }) => {
    const floats = new Float32Array(3 * width * height);
    for (let from = 0, to = 0; to < floats.length; from++)
      if (from % 4 < 3) floats[to++] = low + (data[from] * (1 - low)) / 255;
    const input = new Tensor(floats, [1, height, width, 3]);
    const outputs = await compiled.run(input);
    const results = outputs.map((output) => Float32Array.from(output.toTypedArray()));
    for (const tensor of [input, ...outputs]) tensor.delete();
    return results.sort((a, b) => a.length - b.length);
  };
}

/** Lends `use` a reader of the picture. */
async function withReader<T>(search: Search, use: (read: Reader) => Promise<T>): Promise<T> {
  const canvas = new OffscreenCanvas(1, 1);
  const context = canvas.getContext('2d', { willReadFrequently: true });
  if (!context) throw new Error('This browser cannot draw in a worker.');
  const bitmap = await createImageBitmap(search.file);
  const read: Reader = (box, width, height) => {
    canvas.width = width;
    canvas.height = height;
    context.fillStyle = 'gray';
    context.fillRect(0, 0, width, height);
    context.imageSmoothingQuality = 'medium';
    context.scale(width / box.width, height / box.height);
    // At the picture's size, which is not the bitmap's if the file's EXIF corrects its density.
    context.drawImage(bitmap, -box.x, -box.y, search.width, search.height);
    return context.getImageData(0, 0, width, height);
  };
  return use(read).finally(() => bitmap.close());
}

export class VisionApi {
  /** `start` compiles the model. */
  #faceModel!: Model;

  async start(runtime: ArrayBuffer, faceModel: ArrayBuffer): Promise<void> {
    await startRuntime(runtime);
    this.#faceModel = await compile(faceModel, -1);
  }

  findFaces(search: Search, onProgress: OnProgress): Promise<Face[]> {
    return withReader(search, (read) =>
      searchWindows(search.windows, this.#detectorFor(read), onProgress),
    );
  }

  /** Outlines the people in front. Returns undefined if there is no person with a face. */
  findPerson(
    search: Search,
    model: ArrayBuffer,
    onProgress: OnProgress,
  ): Promise<Matte | undefined> {
    return withReader(search, async (read) => {
      const detect = this.#detectorFor(read);
      const faces = await searchWindows(search.windows, detect, (done) => onProgress(done / 2));
      const personModel = await compile(model, 0);
      const segment = async (box: Box): Promise<Float32Array> =>
        (await personModel(read(box, PERSON_INPUT, PERSON_INPUT)))[0];
      return matteOf(search, faces, segment, read, (done) => onProgress((1 + done) / 2));
    });
  }

  #detectorFor(read: Reader): Detector {
    return (window) => this.#faceModel(read(window, FACE_INPUT, FACE_INPUT));
  }
}

serve(new VisionApi());
