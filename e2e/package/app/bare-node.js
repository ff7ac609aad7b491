// Imports the entry points that it is given, then blurs source.rgba, a 64 × 200 picture.
import { readFileSync } from 'node:fs';

const entries = process.argv.slice(2);
const started = [];

// Fabric first, so that only what this package does is counted.
await Promise.all(
  ['fabric', 'fabric/es', 'fabric/node'].map((name) => import(name).catch(() => undefined)),
);
for (const [owner, name] of [
  [globalThis, 'setTimeout'],
  [globalThis, 'setInterval'],
  [globalThis, 'MessageChannel'],
  [WebAssembly, 'Instance'],
]) {
  owner[name] = new Proxy(owner[name], {
    apply: (...call) => (started.push(name), Reflect.apply(...call)),
    construct: (...call) => (started.push(name), Reflect.construct(...call)),
  });
}
for (const entry of entries) await import(entry);
const onImport = started.splice(0);

const { blur } = await import('fabric-gaussian-blur/core');
const { data } = blur({ data: readFileSync('source.rgba'), width: 64, height: 200 }, { radius: 4 });
console.log(JSON.stringify({ started: onImport, instances: started.length, bytes: [...data] }));
