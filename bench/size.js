import { resolve } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { build } from 'vite';
import { table } from './markdown.js';

/** Empties the long strings of one chunk: the kernels, or the worker. */
const emptied = (chunk) => ({
  name: 'emptied',
  transform: (code, id) =>
    id.endsWith(`/chunks/${chunk}.js`) ? code.replace(/"(\\.|[^"\\\n]){2000,}"/g, '""') : null,
});

/** An application that takes only some names from an entry point. */
const importing = (file, names) => ({
  name: 'importing',
  resolveId: (id) => (id === 'application' ? id : null),
  load: (id) =>
    id === 'application' ? `export { ${names} } from ${JSON.stringify(resolve(file))}` : null,
});

/** An entry point as an application's bundler ships it: `names` or all of its exports, minified, without Fabric. */
export async function bundleOf(file, { without = [], names } = {}) {
  const input = names ? 'application' : file;
  const rolldownOptions = { input, preserveEntrySignatures: 'strict', external: ['fabric'] };
  const { output } = await build({
    configFile: false,
    logLevel: 'silent',
    plugins: [...without.map(emptied), importing(file, names)],
    build: { write: false, rolldownOptions },
  });
  return output.map(({ code }) => code).join('');
}

/** A part's size is what it adds to the parts before it. */
export async function kilobytesOf(file, names) {
  const bundles = await Promise.all(
    [['kernels', 'blur'], ['kernels'], []].map((without) => bundleOf(file, { without, names })),
  );
  const [page, withWorker, gzip] = bundles.map(
    (code) => gzipSync(code, { level: 9 }).length / 1000,
  );
  const brotli = brotliCompressSync(bundles[2]).length / 1000;
  return { page, worker: withWorker - page, kernels: gzip - withWorker, gzip, brotli };
}

const BUNDLES = {
  'The main entry, all of it': ['dist/index.js'],
  '`/filter`: `GaussianBlur`': ['dist/filter.js', ['GaussianBlur']],
  'With `applyFiltersAsync`': ['dist/filter.js', ['GaussianBlur', 'applyFiltersAsync']],
};

export async function sizeSection() {
  const rows = [];
  for (const [name, bundle] of Object.entries(BUNDLES))
    rows.push([name, ...Object.values(await kilobytesOf(...bundle)).map((kB) => kB.toFixed(1))]);
  return table(
    ['kB', "The page's code", 'Worker', 'Kernels', 'In all, gzip', 'In all, Brotli'],
    rows,
  );
}
