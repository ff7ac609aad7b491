import { abortable } from '../../workers/shared/async.js';

/** The input has come to rest when no call has come for this long. */
export const REST_MS = 100;

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (done: number) => void;
  /** The call resolves with its preview. */
  takesPreview?: boolean;
}

/** One attempt at the newest request. */
export interface Attempt {
  signal: AbortSignal;
  onProgress: (done: number) => void;
  /** Lets any newer call stop this attempt, before a wait that may not end. */
  giveWay(): void;
  /** Gives way because a preview is on show. That serves its calls if a newer one comes. */
  previewed(): void;
  /** True if its call came while an earlier attempt was running, as in a drag. */
  isOvertaking: boolean;
  /** When its call came, by `performance.now()`. */
  time: number;
}

interface Call extends CallOptions {
  ticket: number;
  done: number;
  resolve(): void;
  reject(error: unknown): void;
}

interface Running {
  stopper: AbortController;
  /** When a newer call stops this attempt. */
  stop: 'now' | 'at rest' | 'never';
  ticket: number;
  showed: boolean;
}

/**
 * Serves the newest request, one attempt at a time, and queues nothing. Were every stale attempt
 * stopped, a drag without a pause would show nothing. So an attempt is stopped at once only if it
 * is the first of a burst or has shown a preview, and otherwise when the input rests; and after an
 * attempt that was stopped with nothing shown, the next one runs to its end.
 */
export class Scheduler<Request> {
  readonly #serve: (request: Request, attempt: Attempt) => Promise<void>;
  readonly #calls = new Set<Call>();
  #newest?: { request: Request; ticket: number; time: number };
  #attempt?: Running;
  #restTimer?: ReturnType<typeof setTimeout>;
  #lastTicket = 0;
  #running = false;

  constructor(serve: (request: Request, attempt: Attempt) => Promise<void>) {
    this.#serve = serve;
  }

  /** The newest request, while someone waits for it. */
  get pending(): Request | undefined {
    return this.#calls.size > 0 ? this.#newest?.request : undefined;
  }

  /**
   * Settles with the attempt that serves this request or a newer one. Calls that never pause would
   * wait for ever for that, so a preview of either will do once it has been overtaken in turn.
   */
  submit(request: Request, options: CallOptions = {}): Promise<void> {
    this.#newest = { request, ticket: ++this.#lastTicket, time: performance.now() };
    const served = this.join(options);
    clearTimeout(this.#restTimer);
    const attempt = this.#attempt;
    if (attempt?.showed) this.#resolveUpTo(attempt.ticket);
    if (attempt?.stop === 'now') attempt.stopper.abort();
    if (attempt?.stop === 'at rest')
      this.#restTimer = setTimeout(() => attempt.stopper.abort(), REST_MS);
    if (!this.#running) void this.#run();
    return served;
  }

  /** Stops the attempt, and serves the waiting calls with this request instead. */
  restart(request: Request): void {
    this.#newest = { request, ticket: ++this.#lastTicket, time: performance.now() };
    this.#attempt?.stopper.abort();
  }

  /** Waits for the pending request. */
  join({ signal, onProgress, takesPreview }: CallOptions = {}): Promise<void> {
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        signal?.removeEventListener('abort', abort);
        this.#calls.delete(call);
        if (this.#calls.size === 0) this.#attempt?.stopper.abort();
      };
      const abort = (): void => call.reject(signal?.reason);
      const call: Call = {
        ticket: this.#lastTicket,
        done: 0,
        onProgress,
        takesPreview,
        resolve() {
          leave();
          resolve();
        },
        reject(error) {
          leave();
          reject(error);
        },
      };
      signal?.addEventListener('abort', abort);
      this.#calls.add(call);
    });
  }

  /** Stops work and resolves every call: the result came another way, or is no longer needed. */
  finish(): void {
    this.#resolveUpTo(Infinity);
  }

  #resolveUpTo(ticket: number, isEnough = true): void {
    const served = [...this.#calls].filter(
      (call) => call.ticket <= ticket && (isEnough || call.takesPreview),
    );
    this.#report(served, 1);
    for (const call of served) call.resolve();
  }

  #report(calls: Iterable<Call>, done: number): void {
    for (const call of calls) {
      if (done <= call.done) continue;
      try {
        call.onProgress?.((call.done = done));
      } catch (error) {
        call.reject(error);
      }
    }
  }

  async #run(): Promise<void> {
    this.#running = true;
    // Calls made in one go share an attempt.
    await Promise.resolve();
    let stop: Running['stop'] = 'now';
    while (this.#newest && this.#calls.size > 0) {
      const { request, ticket, time } = this.#newest;
      const stopper = new AbortController();
      const attempt: Running = { stopper, stop, ticket, showed: false };
      const isOvertaking = !!this.#attempt;
      this.#attempt = attempt;
      const giveWay = (): void => {
        attempt.stop = 'now';
        if (ticket !== this.#lastTicket) stopper.abort();
      };
      const previewed = (): void => {
        attempt.showed = true;
        this.#resolveUpTo(ticket, ticket !== this.#lastTicket);
        giveWay();
      };
      // The last step of progress is kept for when the picture is on show.
      const onProgress = (done: number): void => this.#report(this.#calls, 0.99 * done);
      try {
        await abortable([stopper.signal], (signal) =>
          this.#serve(request, { signal, onProgress, giveWay, previewed, isOvertaking, time }),
        );
        attempt.showed = true;
        this.#resolveUpTo(ticket);
      } catch (error) {
        // A failure that has been overtaken is left to the newer request.
        if (!stopper.signal.aborted && ticket === this.#lastTicket) {
          for (const call of this.#calls) call.reject(error);
        }
      }
      clearTimeout(this.#restTimer);
      stop = attempt.showed ? 'at rest' : 'never';
    }
    this.#attempt = this.#newest = undefined;
    this.#running = false;
  }
}
