import type { Box } from 'fabric-gaussian-blur';

/** What the page asks of `worker.ts`: the faces in some windows, or with a second model the person who has one. */
export interface Job {
  runtime: ArrayBuffer;
  models: ArrayBuffer[];
  /** A `blob:` address. */
  picture: string;
  windows: Box[];
}
