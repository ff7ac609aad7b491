import { wrap, type Remote } from 'comlink';
import { binaries } from '../../generated/binaries.js';
import { transferImageData } from '../shared/image-data.js';
import type { Bridge } from './bridge.js';
import { PROTOCOL, type Abilities } from '../shared/protocol.js';
import type { TileStore } from '../worker/tile-store.js';
import type { WorkerApi } from '../worker/api.js';

/**
 * A worker with work to do is dead after this many ticks without a message. Ticks are counted,
 * not time, so a page that was frozen or throttled does not blame its workers.
 */
const SILENT_TICKS = 8;
const TICK_MS = 1000;

/** The worker is gone, with its tiles. The call can be made again on another. */
export class WorkerLost extends Error {
  declare cause: Error;
}

/** Comlink rebuilds every error as a plain `Error` with the old name. */
function restoreType(error: unknown): Error {
  if (!(error instanceof Error)) return new Error(String(error));
  const { name, message, stack } = error;
  if (error.constructor !== Error || name === 'Error') return error;
  const types = [RangeError, TypeError, SyntaxError, ReferenceError, EvalError, URIError];
  const Type = types.find((type) => type.name === name);
  return Type ? Object.assign(new Type(message), { stack }) : new DOMException(message, name);
}

/** A Comlink-wrapped worker whose calls always settle. Any fault ends it. */
export class WorkerBridge implements Bridge {
  readonly abilities: Promise<Abilities>;
  /** The error that ended the worker. Undefined while it is alive. */
  lost?: WorkerLost;
  readonly #pending = new Set<(error: WorkerLost) => void>();
  #worker?: Worker;
  #api!: Remote<WorkerApi>;
  #watchdog?: ReturnType<typeof setInterval>;
  #silentTicks = 0;

  constructor(createWorker: () => Worker) {
    this.abilities = this.#guard(() => {
      const worker = (this.#worker = createWorker());
      worker.addEventListener('message', () => (this.#silentTicks = 0));
      worker.addEventListener('messageerror', () =>
        this.end(new Error('A message from a worker was unreadable')),
      );
      worker.addEventListener('error', (event) => {
        event.preventDefault();
        this.end(
          new Error(
            event.message ||
              'A worker failed to load; a Content Security Policy may forbid it, or its address is wrong',
          ),
        );
      });
      transferImageData();
      this.#api = wrap<WorkerApi>(worker);
      return this.#api.start(PROTOCOL, binaries);
    });
  }

  call<T>(use: (store: Remote<TileStore>) => Promise<T>): Promise<T> {
    return this.#guard(() => use(this.#api.store as unknown as Remote<TileStore>));
  }

  end(cause: Error): void {
    if (this.lost) return;
    this.lost = new WorkerLost(cause.message, { cause });
    clearInterval(this.#watchdog);
    this.#worker?.terminate?.();
    for (const reject of this.#pending) reject(this.lost);
  }

  #guard<T>(call: () => T | Promise<T>): Promise<T> {
    if (this.lost) return Promise.reject(this.lost);
    if (this.#pending.size === 0) this.#watch();
    return new Promise<T>((resolve, reject) => {
      this.#pending.add(reject);
      new Promise<T>((settle) => settle(call())).then(
        (result) => {
          this.#pending.delete(reject);
          if (this.#pending.size === 0) clearInterval(this.#watchdog);
          resolve(result);
        },
        (error: unknown) => this.end(restoreType(error)),
      );
    });
  }

  #watch(): void {
    this.#silentTicks = 0;
    this.#watchdog = setInterval(() => {
      if (++this.#silentTicks < SILENT_TICKS) return;
      this.end(
        new Error(`A worker gave no sign of life for ${(SILENT_TICKS * TICK_MS) / 1000} seconds`),
      );
    }, TICK_MS);
  }
}
