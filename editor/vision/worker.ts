import { loadAndCompile, loadLiteRt, Tensor } from '@litertjs/core';
import createRuntime from '@litertjs/core/wasm/litert_wasm_compat_internal.js';
import { wrap } from 'comlink';
import type { Box } from 'fabric-gaussian-blur';
import type { Face } from '../model/head.js';
import { serve } from '../page/worker.js';
import { FACE_INPUT, searchWindows } from './face-detection.js';
import { matteOf, PERSON_INPUT, type Matte } from './matte.js';
import type { FaceWindows } from './reader-worker.js';
import { openReader, type PictureFile } from './reader.js';

type Model = (pixels: ImageData) => Promise<Float32Array[]>;
type OnProgress = (done: number) => void;

async function startRuntime(runtime: WebAssembly.Module): Promise<void> {
  const quiet = (): void => undefined;
  // The page has compiled it, so that the workers share one copy.
  const instantiateWasm = (imports: WebAssembly.Imports, use: (instance: unknown) => void): void =>
    void WebAssembly.instantiate(runtime, imports).then(use);
  // LiteRT would fetch its script by `importScripts`, which a module lacks. Here it is bundled.
  Object.assign(self, {
    importScripts: quiet,
    ModuleFactory: createRuntime,
    Module: { instantiateWasm, locateFile: String, print: quiet, printErr: quiet },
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
  let floats: Float32Array<ArrayBuffer> | undefined;
  return async ({ data, width, height }) => {
    floats ??= new Float32Array(3 * width * height);
    for (let from = 0, to = 0; to < floats.length; from++)
      if (from % 4 < 3) floats[to++] = low + (data[from] * (1 - low)) / 255;
    const input = new Tensor(floats, [1, height, width, 3]);
    const outputs = await compiled.run(input);
    const results = outputs.map((output) => Float32Array.from(output.toTypedArray()));
    for (const tensor of [input, ...outputs]) tensor.delete();
    return results.sort((a, b) => a.length - b.length);
  };
}

export class VisionApi {
  /** `start` compiles the model. */
  #faceModel!: Model;

  async start(runtime: WebAssembly.Module, faceModel: ArrayBuffer): Promise<void> {
    await startRuntime(runtime);
    this.#faceModel = await compile(faceModel, -1);
  }

  /** `port` leads to the worker that has the picture. */
  findFaces(windows: Box[], port: MessagePort, onProgress: OnProgress): Promise<Face[]> {
    const read = wrap<FaceWindows>(port);
    const ahead = new Map<Box, Promise<ImageData>>();
    const detect = async (window: Box): Promise<Float32Array[]> => {
      const pixels = ahead.get(window) ?? read(window);
      ahead.delete(window);
      // The next window is cut out while the model looks at this one.
      const at = windows.indexOf(window);
      if (at >= 0 && at + 1 in windows) ahead.set(windows[at + 1], read(windows[at + 1]));
      return this.#faceModel(await pixels);
    };
    return searchWindows(windows, detect, onProgress).finally(() => port.close());
  }

  /** Outlines the people in front. Returns undefined if there is no person with a face. */
  async findPerson(
    picture: PictureFile,
    windows: Box[],
    model: ArrayBuffer,
    onProgress: OnProgress,
  ): Promise<Matte | undefined> {
    const { read, close } = await openReader(picture);
    try {
      const detect = (window: Box): Promise<Float32Array[]> =>
        this.#faceModel(read(window, FACE_INPUT, FACE_INPUT));
      const faces = await searchWindows(windows, detect, (done) => onProgress(done / 2));
      const personModel = await compile(model, 0);
      const segment = async (box: Box): Promise<Float32Array> =>
        (await personModel(read(box, PERSON_INPUT, PERSON_INPUT)))[0];
      return await matteOf(picture, faces, segment, read, (done) => onProgress((1 + done) / 2));
    } finally {
      close();
    }
  }
}

serve(new VisionApi());
