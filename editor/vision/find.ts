// Finds faces and people, on this device. The runtime and the models are fetched only when asked for.
import runtimeUrl from '@litertjs/core/wasm/litert_wasm_compat_internal.wasm?url';
import facesUrl from '@mediapipe/face_detection/face_detection_full_range.tflite?url';
import personUrl from '@mediapipe/selfie_segmentation/selfie_segmentation.tflite?url';
import type { Picture } from '../files/picture.js';
import { runJob } from '../worker-job.js';
import { bestOf, windowsOf, type Face } from './faces.js';
import type { Job } from './job.js';
import type { Matte } from './matte.js';

export interface Watcher {
  signal: AbortSignal;
  onProgress: (step: 'loading' | 'looking', done: number) => void;
}

/** About the size of the runtime and the models. A compressing server does not tell the true one. */
const BYTES = 10_400_000;
const MAX_WORKERS = 4;
/** The face of a person who is large enough to outline shows in windows of this share of the picture. */
const LEAST_WINDOW_FOR_PERSON = 1 / 6;
/** Each worker starts a runtime and decodes the picture, so it must have this much to do, and all must fit. */
const [WINDOWS_PER_WORKER, PIXELS_IN_ALL] = [40, 100e6];

async function load(
  urls: string[],
  { signal, onProgress }: Watcher,
): Promise<Pick<Job, 'runtime' | 'models'>> {
  let loaded = 0;
  async function bytesOf(url: string): Promise<ArrayBuffer> {
    const response = await fetch(url, { signal });
    if (!response.ok || !response.body)
      throw new Error(`The site answered ${response.status} for its model.`);
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        onProgress('loading', Math.min(1, (loaded += chunk.length) / BYTES));
        controller.enqueue(chunk);
      },
    });
    return new Response(response.body.pipeThrough(counter)).arrayBuffer();
  }
  const [runtime, ...models] = await Promise.all([runtimeUrl, ...urls].map(bytesOf));
  return { runtime, models };
}

function run<T>(job: Job, signal: AbortSignal, onProgress: (done: number) => void): Promise<T> {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  return runJob<T>(worker, 'The model’s runtime', job, { signal, onProgress });
}

export async function findFaces(
  { element, width, height }: Picture,
  watcher: Watcher,
): Promise<Face[]> {
  const [files, all] = [await load([facesUrl], watcher), windowsOf({ width, height })];
  const most = Math.min(
    MAX_WORKERS,
    navigator.hardwareConcurrency,
    all.length / WINDOWS_PER_WORKER,
    PIXELS_IN_ALL / (width * height),
  );
  const shares = new Array<number>(Math.max(1, Math.floor(most))).fill(0);
  const found = shares.map((_, index) => {
    const windows = all.filter((_, n) => n % shares.length === index);
    return run<Face[]>({ ...files, picture: element.src, windows }, watcher.signal, (done) => {
      shares[index] = done / shares.length;
      watcher.onProgress(
        'looking',
        shares.reduce((sum, share) => sum + share),
      );
    });
  });
  return bestOf((await Promise.all(found)).flat());
}

/** Gives nothing if there is no person. */
export async function findPerson(
  { element, width, height }: Picture,
  watcher: Watcher,
): Promise<Matte | undefined> {
  const least = LEAST_WINDOW_FOR_PERSON * Math.max(width, height);
  const windows = windowsOf({ width, height }).filter((window) => window.width >= least);
  const job = { ...(await load([facesUrl, personUrl], watcher)), picture: element.src, windows };
  return run(job, watcher.signal, (done) => watcher.onProgress('looking', done));
}
