import { expose } from 'comlink';
import { WorkerApi } from './worker-api.js';

// A server that imports this file by accident has nothing to listen on.
if ('importScripts' in globalThis) expose(new WorkerApi());
