import { expose } from 'comlink';
import { transferImageData } from './image-data.js';
import { WorkerApi } from './worker-api.js';

// A server that imports this file by accident has nothing to listen on.
if ('importScripts' in globalThis) {
  transferImageData();
  expose(new WorkerApi());
}
