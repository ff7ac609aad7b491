/* global importScripts, spent, inBrowserCalls */
// The real worker, timed. It takes its calls in order, each in one or more tasks of the scheduler.
const OWN_CODE = { put: 'read', measure: 'carries', blurToBitmaps: 'kernel' };
const calls = [];
let start;

importScripts('stopwatch.js');
const now = () => performance.now() - inBrowserCalls;

function stop() {
  if (calls[0] in OWN_CODE && start) spent[OWN_CODE[calls[0]]] += now() - start;
  start = undefined;
}

const postTask = scheduler.postTask.bind(scheduler);
scheduler.postTask = (task) => {
  stop();
  return postTask(() => {
    // Turning finished rows into bitmaps is part of handing them over.
    self.phase = calls[0] === 'put' ? 'read' : 'transfer';
    start = now();
    task();
  });
};

const snapshot = createImageBitmap.bind(self);
self.createImageBitmap = async (canvas) => {
  stop();
  const bitmap = await snapshot(canvas);
  start = now();
  return bitmap;
};

const post = postMessage;
self.postMessage = (message, transfer) => {
  // A strip or an answer ends the worker's own code for now. Only Comlink's answers have an id.
  if (message.ticket || message.id) stop();
  if (message.id) calls.shift();
  const before = performance.now();
  post(message, transfer);
  spent.transfer += performance.now() - before;
};

// Any message that is not a call asks for the sums.
addEventListener('message', (event) => {
  if (event.data.path) return void calls.push(event.data.path.at(-1));
  event.stopImmediatePropagation();
  event.ports[0].postMessage(spent);
});
importScripts('../../dist/worker.js');
