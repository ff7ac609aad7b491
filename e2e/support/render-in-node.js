// Usage: render-in-node.js <Fabric's package name> <scene.json>. Writes a PNG to standard output.
import { readFileSync } from 'node:fs';
import { register } from 'node:module';

const [fabric, scene] = process.argv.slice(2);
const alias = `export const resolve = (name, context, next) => next(name === 'fabric/node' ? '${fabric}/node' : name, context)`;
register(`data:text/javascript,${encodeURIComponent(alias)}`);

const { StaticCanvas } = await import('fabric/node');
const { whenSettled } = await import('fabric-gaussian-blur/node');

const canvas = new StaticCanvas(undefined, { width: 288, height: 192 });
await canvas.loadFromJSON(readFileSync(scene, 'utf8'));
await whenSettled(canvas);
// An object's own export makes a canvas, which must not pass for one of a second Fabric.
console.error = (message) => process.exit(process.stderr.write(message) && 1);
for (const object of canvas.getObjects()) object.toDataURL();
canvas.renderAll();
canvas.createPNGStream().pipe(process.stdout);
