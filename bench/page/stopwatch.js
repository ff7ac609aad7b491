// Adds up the time in the browser's own calls. A classic script, so that a worker can load it too.
globalThis.spent = { read: 0, transfer: 0, carries: 0, kernel: 0, draw: 0 };
globalThis.inBrowserCalls = 0;

for (const [kind, methods] of [
  ['OffscreenCanvasRenderingContext2D', ['drawImage', 'getImageData', 'putImageData', 'clearRect']],
  ['CanvasRenderingContext2D', ['drawImage', 'getImageData', 'putImageData', 'clearRect']],
  ['OffscreenCanvas', ['transferToImageBitmap']],
  ['Worker', ['postMessage']],
]) {
  const prototype = globalThis[kind]?.prototype;
  for (const method of prototype ? methods : []) {
    const original = prototype[method];
    prototype[method] = function (...args) {
      const start = performance.now();
      const result = original.apply(this, args);
      const ms = performance.now() - start;
      // Only the result is drawn on a page's canvas.
      const phase =
        kind === 'Worker' ? 'transfer' : kind === 'CanvasRenderingContext2D' ? 'draw' : 'read';
      globalThis.spent[phase] += ms;
      globalThis.inBrowserCalls += ms;
      return result;
    };
  }
}
