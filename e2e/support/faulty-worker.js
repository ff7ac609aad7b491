// The real worker, with one fault that strikes at the first call of `phase`.
/* global importScripts */
const query = new URLSearchParams(location.search);

const FAULTS = {
  throws(event) {
    event.stopImmediatePropagation();
    throw new Error('injected crash');
  },
  dies(event) {
    event.stopImmediatePropagation();
    close();
  },
  'runs out of memory'() {
    const refuse = () => {
      throw new RangeError('injected: out of memory');
    };
    // Every phase copies bytes or finds a tile by its number.
    const { get } = Map.prototype;
    Map.prototype.get = function (key) {
      return typeof key === 'number' ? refuse() : get.call(this, key);
    };
    Uint8Array.prototype.set = Uint8ClampedArray.prototype.set = refuse;
  },
  'is from another release'({ data }) {
    data.argumentList[0].value--;
  },
  crawls() {
    const { set } = Uint8ClampedArray.prototype;
    const end = Date.now() + 11_000;
    Uint8ClampedArray.prototype.set = function (...args) {
      for (const next = Math.min(end, Date.now() + 900); Date.now() < next;);
      return set.apply(this, args);
    };
  },
  'lacks OffscreenCanvas'() {
    self.OffscreenCanvas = undefined;
  },
  'lacks SIMD'() {
    WebAssembly.validate = () => false;
    WebAssembly.Module = function () {
      throw new WebAssembly.CompileError('injected: invalid opcode 0xfd');
    };
  },
  'lacks WebAssembly'() {
    self.WebAssembly = undefined;
  },
};

let struck = false;
addEventListener('message', (event) => {
  if (struck || event.data.path?.at(-1) !== query.get('phase')) return;
  struck = true;
  FAULTS[query.get('fault')](event);
});
importScripts('../../dist/worker.js');
