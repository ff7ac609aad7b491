// Real workers that the cases can count, watch and break.
export const HOSTED = new URL('../../dist/worker.js', import.meta.url).href;

export const faulty = (fault, phase) =>
  `${new URL('faulty-worker.js', import.meta.url)}?${new URLSearchParams({ fault, phase })}`;

/** `urlFor(n)` gives the script of the nth worker. */
export function watchWorkers(urlFor = () => HOSTED) {
  const watch = { started: 0, alive: new Set(), calls: [] };
  watch.count = (method) => watch.calls.filter((call) => call === method).length;
  watch.createWorker = () => {
    const worker = new Worker(urlFor(watch.started++));
    const { postMessage, terminate } = Worker.prototype;
    watch.alive.add(worker);
    worker.terminate = () => (watch.alive.delete(worker), terminate.call(worker));
    worker.postMessage = (message, transfer) => {
      watch.calls.push(message.path?.at(-1));
      postMessage.call(worker, message, transfer);
    };
    return worker;
  };
  return watch;
}
