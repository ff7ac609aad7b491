/* global importScripts, spent, inBrowserCalls */
// The real worker, timed. It takes its calls in order, each in a task of the scheduler.
const OWN_CODE = { put: 'read', measure: 'carries', blurToBytes: 'kernel' };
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
    start = now();
    task();
  });
};

const post = postMessage;
self.postMessage = (message, transfer) => {
  // Only Comlink's answers have an id.
  if (message.id) {
    stop();
    calls.shift();
  }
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
