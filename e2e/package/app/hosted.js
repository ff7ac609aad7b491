import { BlurPool, setDefaultPool } from 'fabric-gaussian-blur';
import workerUrl from 'fabric-gaussian-blur/worker.js?url';
import './main.js';

setDefaultPool(new BlurPool({ createWorker: () => new Worker(workerUrl) }));
