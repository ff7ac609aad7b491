import { SpareBuffers } from '../../src/spare-buffers.js';
import { spareStates } from '../../src/tiles/states.js';
import { backgroundTimeout, ignore, nextTask } from '../shared/async.js';
import { browser } from '../shared/capabilities.js';
import { createInlineWorker } from './inline-worker.js';
import { TaskQueue } from './task-queue.js';
import { createLocalBridge, type Bridge } from './bridge.js';
import { pageReasons, StatusLog, type PoolStatus } from './status.js';
import { WorkerBridge, WorkerLost } from './worker-bridge.js';

/** A task that has lost this many workers goes to the main thread, with all that follow. */
const MAX_ATTEMPTS = 3;
/** A second task waits in the worker, so that it never idles while the main thread is busy. */
const IN_FLIGHT = 2;
const IDLE_MS = 5000;
/**
 * Spare memory: enough for the buffers in which a 12 MP picture travels, and four finished tiles.
 */
const SPARE_MEGABYTES = 64;

/** The workers of a pool: starts them, replaces them, and ends them when idle. */
export class Dispatcher {
  readonly spares = new SpareBuffers(SPARE_MEGABYTES);
  /**
   * Limits the tasks that borrow a buffer the size of a tile. Allowing one more than there are
   * workers spares the workers most waits.
   */
  readonly borrowers: TaskQueue;
  readonly #createWorker?: () => Worker;
  readonly #queues: TaskQueue[];
  readonly #workers = new Map<TaskQueue, WorkerBridge>();
  readonly #log = new StatusLog();
  readonly #life = new AbortController();
  #fallback?: Bridge;
  #holds = 0;
  #trimTimer?: ReturnType<typeof setTimeout>;
  #idleTimer?: ReturnType<typeof setTimeout>;

  constructor(size: number, createWorker?: () => Worker) {
    this.#queues = Array.from({ length: size }, () => new TaskQueue(IN_FLIGHT));
    this.borrowers = new TaskQueue(size + 1);
    this.#createWorker = createWorker;
  }

  get size(): number {
    return this.#queues.length;
  }

  /** Aborts on `dispose`. */
  get signal(): AbortSignal {
    return this.#life.signal;
  }

  get status(): PoolStatus {
    const workers = [...this.#workers.values()].filter(({ lost }) => !lost).length;
    const { current } = this.#log;
    return { ...current, reasons: [...current.reasons, ...pageReasons], workers };
  }

  /** Keeps the workers alive until the returned function is called. */
  hold(): () => void {
    this.#holds++;
    clearTimeout(this.#idleTimer);
    return () => {
      if (--this.#holds > 0 || this.signal.aborted) return;
      this.#idleTimer = backgroundTimeout(() => this.#freeAll(), IDLE_MS);
    };
  }

  /** Runs a task on the worker for `slot`, again from its start if that worker is lost. */
  run<T>(slot: number, signal: AbortSignal, task: (bridge: Bridge) => Promise<T>): Promise<T> {
    const queue = this.#queues[Math.abs(slot) % this.#queues.length];
    clearTimeout(this.#trimTimer);
    this.#trimTimer = backgroundTimeout(() => this.#trim(), IDLE_MS);
    return queue.run(async () => {
      for (let attempt = 1; ; attempt++) {
        this.signal.throwIfAborted();
        signal.throwIfAborted();
        const bridge = this.#bridgeFor(queue);
        try {
          await bridge.abilities;
          return await task(bridge);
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

  /**
   * Waits by a worker's clock, because the page's timers are slowed in a hidden tab, and stopped by
   * a test that pauses its clock. Without a worker it waits for one task, and returns false.
   */
  async pause(ms: number): Promise<boolean> {
    const release = this.hold();
    const bridge = this.signal.aborted ? undefined : this.#bridgeFor(this.#queues[0]);
    const hasWaited =
      bridge instanceof WorkerBridge &&
      (await bridge.abilities
        .then(() => bridge.call((store) => store.pause(ms)))
        .then(() => true, ignore));
    release();
    if (!hasWaited) await nextTask();
    return !!hasWaited;
  }

  dispose(): void {
    this.#life.abort(new Error('The BlurPool has been disposed'));
    clearTimeout(this.#idleTimer);
    this.#freeAll();
  }

  #bridgeFor(queue: TaskQueue): Bridge {
    if (this.#fallback) return this.#fallback;
    if (!this.#createWorker && !browser.hasWorkers())
      return this.#fallBack('Web Workers are unavailable');
    const known = this.#workers.get(queue);
    if (known && !known.lost) return known;
    const bridge = new WorkerBridge(this.#createWorker ?? createInlineWorker);
    bridge.abilities.then((abilities) => this.#fallback ?? this.#log.record(abilities), ignore);
    this.#workers.set(queue, bridge);
    return bridge;
  }

  #fallBack(reason: string): Bridge {
    this.#endWorkers();
    const bridge = (this.#fallback = createLocalBridge());
    void bridge.abilities.then((abilities) => this.#log.record(abilities, reason));
    return bridge;
  }

  /** Frees everything. The next job tries workers afresh. */
  #freeAll(): void {
    this.#endWorkers();
    this.#fallback = undefined;
    this.spares.clear();
  }

  /** Frees all but the tiles, when pictures are held but no work comes. */
  #trim(): void {
    this.spares.clear();
    spareStates.clear();
    for (const bridge of this.#fallback ? [this.#fallback] : this.#workers.values())
      bridge.call((store) => store.trim()).catch(ignore);
  }

  #endWorkers(): void {
    for (const bridge of this.#workers.values())
      bridge.end(new Error('The pool ended its workers'));
    this.#workers.clear();
  }
}
