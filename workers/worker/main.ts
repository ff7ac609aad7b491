import { expose } from 'comlink';
import { transferImageData } from '../shared/image-data.js';
import { WorkerApi } from './api.js';

// A server that imports this file by accident has nothing to listen on.
if ('importScripts' in globalThis) {
  transferImageData();
  expose(new WorkerApi());
}
