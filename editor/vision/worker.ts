import { loadAndCompile, loadLiteRt, Tensor } from '@litertjs/core';
import createRuntime from '@litertjs/core/wasm/litert_wasm_compat_internal.js';
import type { Box } from 'fabric-gaussian-blur';
import { serveJob } from '../worker-job.js';
import { FACE_INPUT, searchWindows, type Face, type Look } from './faces.js';
import type { Job } from './job.js';
import { matteOf, PERSON_INPUT, type Matte, type Reader } from './matte.js';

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

/** Runs the model on pixels, whose bytes it maps to the range from `low` to 1. The shortest output comes first. */
async function modelOf(
  model: ArrayBuffer,
  low: number,
): Promise<(pixels: ImageData) => Promise<Float32Array[]>> {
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

function readerOf(picture: ImageBitmap): Reader {
  const canvas = new OffscreenCanvas(1, 1);
  const context = canvas.getContext('2d', { willReadFrequently: true });
  return (box: Box, width, height) => {
    if (!context) throw new Error('This browser cannot draw in a worker.');
    Object.assign(canvas, { width, height });
    Object.assign(context, { fillStyle: 'gray', imageSmoothingQuality: 'medium' }).fillRect(
      0,
      0,
      width,
      height,
    );
    context.scale(width / box.width, height / box.height);
    context.drawImage(picture, -box.x, -box.y);
    return context.getImageData(0, 0, width, height);
  };
}

serveJob(async (job: Job, onProgress): Promise<Face[] | Matte | undefined> => {
  const decoding = fetch(job.picture).then(async (file) => createImageBitmap(await file.blob()));
  const [picture] = await Promise.all([decoding, startRuntime(job.runtime)]);
  const [read, [faceModel, personModel]] = [readerOf(picture), job.models];
  const detect = await modelOf(faceModel, -1);
  const look: Look = (window) => detect(read(window, FACE_INPUT, FACE_INPUT));
  if (!personModel) return searchWindows(job.windows, look, onProgress);

  const faces = await searchWindows(job.windows, look, (done) => onProgress(done / 2));
  const classify = await modelOf(personModel, 0);
  const segment = async (box: Box): Promise<Float32Array> =>
    (await classify(read(box, PERSON_INPUT, PERSON_INPUT)))[0];
  return matteOf(picture, faces, segment, read, (done) => onProgress((1 + done) / 2));
});
