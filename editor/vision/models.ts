// Finds faces and people, on this device. The runtime and the models are fetched only when asked
// for.
import runtimeUrl from '@litertjs/core/wasm/litert_wasm_compat_internal.wasm?url';
import facesUrl from '@mediapipe/face_detection/face_detection_full_range.tflite?url';
import personUrl from '@mediapipe/selfie_segmentation/selfie_segmentation.tflite?url';
import { proxy, transfer } from 'comlink';
import { bitmapShape } from 'fabric-gaussian-blur';
import { checkCanvas } from '../files/canvas-check.js';
import type { Models, OnSearchProgress } from '../jobs/searches.js';
import type { Part } from '../model/area.js';
import type { Face } from '../model/head.js';
import type { Picture } from '../model/work.js';
import { notLoaded } from '../page/not-loaded.js';
import { RemoteWorker } from '../page/worker.js';
import { suppressNonMaxima, windowsOf } from './face-detection.js';
import type { ReaderApi } from './reader-worker.js';
import type { VisionApi } from './worker.js';

/**
 * About the size of the runtime and the models. A compressing server does not tell the true one.
 */
const BYTES = 10_400_000;
const MAX_WORKERS = 4;
/** Each worker starts a runtime, which pays only if it has this many windows to search. */
const WINDOWS_PER_WORKER = 40;
/**
 * The face of a person who is large enough to outline shows in windows of this share of the
 * picture.
 */
const LEAST_WINDOW_FOR_PERSON = 1 / 6;

/**
 * The models, in workers, for any number of searches in a row. They are freed when `signal` aborts.
 */
export class WorkerModels implements Models {
  readonly #signal: AbortSignal;
  readonly #onProgress: OnSearchProgress;
  #workers: Promise<RemoteWorker<VisionApi>>[] = [];
  #reader?: RemoteWorker<ReaderApi>;
  #files?: Promise<[runtime: WebAssembly.Module, faceModel: ArrayBuffer]>;
  #loadedBytes = 0;

  constructor(signal: AbortSignal, onProgress: OnSearchProgress) {
    this.#signal = signal;
    this.#onProgress = onProgress;
  }

  /** Fetches the runtime and the face model, and starts a worker. Throws if that fails. */
  async load(): Promise<void> {
    await checkCanvas();
    await this.#worker(0);
  }

  weightOf(picture: Picture): number {
    return windowsOf(picture).length;
  }

  /** Ends the workers. A later search starts new ones. */
  end(): void {
    for (const worker of this.#workers)
      worker.then(
        (each) => each.end(),
        () => undefined,
      );
    this.#workers = [];
    this.#reader?.end();
    this.#reader = undefined;
  }

  async findFaces({ decodable: file, width, height }: Picture): Promise<Face[]> {
    const all = windowsOf({ width, height });
    const most = Math.min(
      MAX_WORKERS,
      navigator.hardwareConcurrency,
      all.length / WINDOWS_PER_WORKER,
    );
    const count = Math.max(1, Math.floor(most));
    const shares = new Array<number>(count).fill(0);
    const channels = shares.map(() => new MessageChannel());
    const ports = channels.map(({ port1 }) => port1);
    const reader = (this.#reader ??= this.#adopt<ReaderApi>(
      new Worker(new URL('./reader-worker.ts', import.meta.url), { type: 'module' }),
    ));
    const opened = reader.call((api) => api.open({ file, width, height }, transfer(ports, ports)));
    const found = channels.map(async ({ port2 }, index) => {
      const windows = all.filter((_, n) => n % count === index);
      const onProgress = (done: number): void => {
        shares[index] = done;
        this.#onProgress('searching', shares.reduce((sum, share) => sum + share) / count);
      };
      const worker = await this.#worker(index);
      return worker.call((api) =>
        api.findFaces(windows, transfer(port2, [port2]), proxy(onProgress)),
      );
    });
    // The search would wait for ever on a reader that has failed.
    const [faces] = await reader.call(() => Promise.all([Promise.all(found), opened]));
    await reader.call((api) => api.close());
    return suppressNonMaxima(faces.flat());
  }

  /** Outlines the people in front. Returns undefined if there is none. */
  async findPerson({ decodable: file, width, height }: Picture): Promise<Part | undefined> {
    const least = LEAST_WINDOW_FOR_PERSON * Math.max(width, height);
    const windows = windowsOf({ width, height }).filter((window) => window.width >= least);
    const onProgress = proxy((done: number) => this.#onProgress('searching', done));
    const [worker, model] = await Promise.all([this.#worker(0), this.#fetch(personUrl)]);
    const matte = await worker.call((api) =>
      api.findPerson({ file, width, height }, windows, model, onProgress),
    );
    return matte && bitmapShape(matte, matte.box);
  }

  #worker(index: number): Promise<RemoteWorker<VisionApi>> {
    return (this.#workers[index] ??= this.#startWorker());
  }

  async #startWorker(): Promise<RemoteWorker<VisionApi>> {
    this.#files ??= Promise.all([
      this.#fetch(runtimeUrl).then((bytes) => WebAssembly.compile(bytes)),
      this.#fetch(facesUrl),
    ]);
    const [runtime, faceModel] = await this.#files;
    const worker = this.#adopt<VisionApi>(
      new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
    );
    await worker.call((api) => api.start(runtime, faceModel));
    return worker;
  }

  /** Has a worker end with the search. */
  #adopt<Api>(worker: Worker): RemoteWorker<Api> {
    const remote = new RemoteWorker<Api>(worker, 'The model’s runtime');
    const end = (): void => remote.end(this.#signal.reason);
    if (this.#signal.aborted) end();
    else this.#signal.addEventListener('abort', end);
    return remote;
  }

  async #fetch(url: string): Promise<ArrayBuffer> {
    const fail = (cause: unknown): never => {
      throw notLoaded('The model', cause);
    };
    const response = await fetch(url, { signal: this.#signal }).catch(fail);
    if (!response.ok || !response.body)
      throw new Error(`The site answered ${response.status} for its model.`);
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform: (chunk, controller): void => {
        this.#loadedBytes += chunk.length;
        this.#onProgress('loading', Math.min(1, this.#loadedBytes / BYTES));
        controller.enqueue(chunk);
      },
    });
    return new Response(response.body.pipeThrough(counter)).arrayBuffer().catch(fail);
  }
}
