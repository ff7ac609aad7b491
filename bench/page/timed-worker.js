/* global importScripts, spent, inBrowserCalls */
// The real worker between two listeners, which time each call. Any other message asks for the sums.
const OWN_CODE = { put: 'read', measure: 'carries', blurToBytes: 'kernel', blurToBitmap: 'kernel' };
let method, start;

importScripts('stopwatch.js');
addEventListener('message', (event) => {
  method = event.data.path?.at(-1);
  // Turning a finished tile into bitmaps is part of handing it over.
  self.phase = method === 'put' ? 'read' : 'transfer';
  start = performance.now() - inBrowserCalls;
  if (method) return;
  event.stopImmediatePropagation();
  event.ports[0].postMessage(spent);
});
importScripts('../../dist/worker.js');
addEventListener('message', () => {
  if (method in OWN_CODE) spent[OWN_CODE[method]] += performance.now() - inBrowserCalls - start;
});
