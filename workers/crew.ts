import { SpareBuffers } from '../src/spare-buffers.js';
import { backgroundTimeout, ignore } from './async.js';
import { createInlineWorker } from './inline-worker.js';
import { Lane } from './lane.js';
import { createLocalLink, type Link } from './link.js';
import { StatusLog, type PoolStatus } from './status.js';
import { WorkerLink, WorkerLost } from './worker-link.js';

/** A task that has lost this many workers goes to the main thread, with all that follow. */
const MAX_ATTEMPTS = 3;
const IDLE_MS = 5000;
/** The buffers in which a 12 MP picture travels, and four for finished tiles. */
const SPARE_MEGABYTES = 64;

/** The workers of a pool: starts them, replaces them, and ends them when idle. */
export class Crew {
  spares = new SpareBuffers(SPARE_MEGABYTES);
  readonly #createWorker?: () => Worker;
  readonly #lanes: Lane[];
  readonly #workers = new Map<Lane, WorkerLink>();
  readonly #log = new StatusLog();
  readonly #life = new AbortController();
  #fallback?: Link;
  #holds = 0;
  #idleTimer?: ReturnType<typeof setTimeout>;

  constructor(size: number, createWorker?: () => Worker) {
    this.#lanes = Array.from({ length: size }, () => new Lane());
    this.#createWorker = createWorker;
  }

  /** Aborts on `dispose`. */
  get signal(): AbortSignal {
    return this.#life.signal;
  }

  get status(): PoolStatus {
    const workers = [...this.#workers.values()].filter(({ lost }) => !lost).length;
    return { ...this.#log.current, reasons: [...this.#log.current.reasons], workers };
  }

  /** Keeps the workers alive until the returned function is called. */
  hold(): () => void {
    this.#holds++;
    clearTimeout(this.#idleTimer);
    return () => {
      if (--this.#holds > 0 || this.signal.aborted) return;
      this.#idleTimer = backgroundTimeout(() => this.#rest(), IDLE_MS);
    };
  }

  /** Runs a task on the worker for `slot`, again from its start if that worker is lost. */
  run<T>(slot: number, signal: AbortSignal, task: (link: Link) => Promise<T>): Promise<T> {
    const lane = this.#lanes[Math.abs(slot) % this.#lanes.length];
    return lane.run(async () => {
      for (let attempt = 1; ; attempt++) {
        this.signal.throwIfAborted();
        signal.throwIfAborted();
        const link = this.#linkFor(lane);
        try {
          await link.abilities;
          return await task(link);
        } catch (error) {
          if (!(error instanceof WorkerLost)) throw error;
          if (this.#fallback || this.signal.aborted) continue;
          this.#log.current.lastFault = error.cause;
          if (attempt >= MAX_ATTEMPTS)
            this.#fallBack(`Workers failed ${attempt} times (${String(error.cause)})`);
        }
      }
    });
  }

  dispose(): void {
    this.#life.abort(new Error('The BlurPool has been disposed'));
    clearTimeout(this.#idleTimer);
    this.#rest();
  }

  #linkFor(lane: Lane): Link {
    if (this.#fallback) return this.#fallback;
    if (!this.#createWorker && typeof Worker !== 'function')
      return this.#fallBack('Web Workers are unavailable');
    const known = this.#workers.get(lane);
    if (known && !known.lost) return known;
    const link = new WorkerLink(this.#createWorker ?? createInlineWorker);
    link.abilities.then((abilities) => this.#fallback ?? this.#log.record(abilities), ignore);
    this.#workers.set(lane, link);
    return link;
  }

  #fallBack(reason: string): Link {
    this.#endWorkers();
    const link = (this.#fallback = createLocalLink());
    void link.abilities.then((abilities) => this.#log.record(abilities, reason));
    return link;
  }

  /** Frees everything. The next job tries workers afresh. */
  #rest(): void {
    this.#endWorkers();
    this.#fallback = undefined;
    this.spares = new SpareBuffers(SPARE_MEGABYTES);
  }

  #endWorkers(): void {
    for (const link of this.#workers.values()) link.end(new Error('The pool ended its workers'));
    this.#workers.clear();
  }
}
