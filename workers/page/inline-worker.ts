import { workerSource } from '../../generated/worker-source.js';

let url: string | undefined;

/**
 * Starts a worker from a blob, so that no bundler has a file to find and any origin may serve the
 * package.
 */
export function createInlineWorker(): Worker {
  url ??= URL.createObjectURL(new Blob([workerSource()], { type: 'text/javascript' }));
  return new Worker(url, { name: 'fabric-gaussian-blur' });
}
