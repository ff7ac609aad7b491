// Builds dist/: the worker first, because the other entry points carry it as a string.
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { build } from 'vite';
import { COMMONJS_ENTRIES, ENTRIES } from './entries.js';

const SCRIPT = 'fabric-gaussian-blur.min.js';
const ADAPTER = resolve('plugin/fabric/fabric5.ts').replaceAll('\\', '/');

/** Calls that only make a container, so that a bundler may drop an unused one. */
const PURE = ['derivedValues', 'recentValues', 'hiddenField', 'oneAtATime'];

const idOf = ({ source, fabric }) => resolve(source) + (fabric ? `?fabric=${fabric}` : '');
const fabricOf = (id) => /\?fabric=(\w+)$/.exec(id)?.[1];

/** Hands an entry's `?fabric=` on to the modules of `plugin/`, and resolves 'fabric' by it. */
const copyPerFabric = {
  name: 'copy-per-fabric',
  enforce: 'pre',
  async resolveId(name, importer = '') {
    const fabric = fabricOf(importer);
    if (name === 'fabric') {
      if (fabric === 'adapted' && !importer.startsWith(ADAPTER))
        return idOf({ source: ADAPTER, fabric });
      return { id: ['es', 'node'].includes(fabric) ? `fabric/${fabric}` : name, external: true };
    }
    if (!fabric || !name.startsWith('.')) return null;
    const target = await this.resolve(name, importer.split('?')[0]);
    const isInPlugin = resolve(target.id).startsWith(resolve('plugin'));
    return isInPlugin ? idOf({ source: target.id, fabric }) : target;
  },
};

/** Has a module import others before its own imports, which decides their place in the bundle. */
const importFirst = (file, others) => ({
  name: 'import-first',
  transform: (code, id) =>
    resolve(id) === resolve(file)
      ? others.map((other) => `import ${JSON.stringify(resolve(other))};\n`).join('') + code
      : null,
});

/**
 * Most of the worker's source is the same code as the page's, but gzip looks back only 32 kB. In the middle
 * of that code, the source is near enough to both halves, which makes an application's bundle a tenth smaller.
 */
const workerSourceInTheMiddle = importFirst('src/tiles/plan.ts', ['generated/worker-source.ts']);

/**
 * The kernels are 40 kB of text that has nothing in common with that code, so they come before all of it.
 * The pool's chunk imports them first.
 */
const kernelsFirst = importFirst('plugin/filter-entry.ts', ['src/blur.ts', 'workers/index.ts']);

/** For the same reason the worker has its code in the page's order: recursion, kernels, tiles, Comlink. */
const inPageOrder = importFirst('workers/worker/main.ts', [
  'src/filter/line.ts',
  'src/kernel/choose.ts',
  'src/tiles/run.ts',
]);

/**
 * Comlink tells its calls apart by `Math.random`, which visual tests often replace with a constant.
 * The answers of a worker would then be mixed up, so the calls are counted instead.
 */
const countedCalls = {
  name: 'counted-calls',
  transform(code, id) {
    if (!id.endsWith('/comlink.mjs')) return null;
    const random = /^function generateUUID\(\) \{[^]*?^\}/m;
    if (!random.test(code)) throw new Error('Comlink has no generateUUID');
    return code.replace(random, 'let calls = 0;\nconst generateUUID = () => String(++calls);');
  },
};

/**
 * A chunk takes the modules that match, and all that they import, unless an earlier chunk has them.
 * An application's bundler drops the chunks that it does not use. Only `gaussian-blur` has a side
 * effect: it registers the filter.
 */
const CHUNKS = [
  ['kernels', /^generated\/binaries/],
  ['recursion', /^src\/(check|filter\/)/],
  ['blur', /^src\/(tiles\/run|settings|kernel\/local)/],
  ['bitmap-shape', /^src\/selective\/bitmap-shape/],
  ['core', /^src\/blur/],
  ['canvas', /^workers\/shared\/(canvas|capabilities|hidden-field)/],
  // All the rest that the copies of the plugin share, so that no copy imports another.
  ['workers', /^(workers|src)\/(?!signal|index)/],
  ['gaussian-blur', /^plugin\/filter\//],
  ['apply', /^plugin\/image\/apply/],
].map(([name, pattern], index, all) => ({
  debugName: name,
  name: (id) => [name, fabricOf(id)].filter(Boolean).join('-'),
  test: (id) => pattern.test(relative('.', id).replaceAll('\\', '/')),
  priority: all.length - index,
}));

/** Comlink and fourier-transform are bundled, so that an import map needs to name only Fabric and this package. */
const buildLibrary = (lib, { output, plugins = [], ...options } = {}) =>
  build({
    configFile: false,
    logLevel: 'warn',
    publicDir: false,
    plugins: [copyPerFabric, countedCalls, ...plugins],
    build: {
      target: 'es2022',
      emptyOutDir: false,
      lib,
      rolldownOptions: {
        optimization: { inlineConst: { mode: 'all', pass: 3 } },
        treeshake: { manualPureFunctions: PURE },
        output,
      },
      ...options,
    },
  });

function buildModules(entries, format, outDir) {
  const entry = Object.fromEntries(
    Object.entries(entries).map(([name, each]) => [name, idOf(each)]),
  );
  const output = {
    chunkFileNames: 'chunks/[name].js',
    codeSplitting: { groups: CHUNKS },
    comments: { legal: true },
  };
  const lib = { entry, formats: [format], fileName: (_, name) => `${name}.js` };
  const plugins = format === 'es' ? [kernelsFirst, workerSourceInTheMiddle] : [];
  return buildLibrary(lib, { outDir, minify: false, output, plugins });
}

const buildScript = (entry, name, file, options) =>
  buildLibrary({ entry, name, formats: ['iife'], fileName: () => file }, options);

/** A classic script is decoded as its page is, and an old page may not be UTF-8. */
function escapeToAscii(file) {
  const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(file, readFileSync(file, 'utf8').replace(/[\u0080-\uffff]/g, escape));
}

rmSync('dist', { recursive: true, force: true });

await buildScript('workers/worker/main.ts', 'worker', 'worker.js', {
  plugins: [inPageOrder],
});
const source = JSON.stringify(readFileSync('dist/worker.js', 'utf8'));
writeFileSync(
  'generated/worker-source.ts',
  `export const workerSource = (): string => ${source};\n`,
);

await buildModules(ENTRIES, 'es', 'dist');

// In a folder of its own and not as .cjs files, which some bundlers take for assets.
await buildModules(COMMONJS_ENTRIES, 'cjs', 'dist/cjs');
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n');
copyFileSync('dist/worker.js', 'dist/cjs/worker.js');

const scriptEntry = idOf({ source: 'plugin/script-entry.ts', fabric: 'adapted' });
await buildScript(scriptEntry, 'fabricGaussianBlur', SCRIPT, {
  output: {
    // As Fabric 5's module has it. The bundler copies a module's names, and the adapter needs the global itself.
    globals: { fabric: '{ fabric: globalThis.fabric }' },
    comments: { legal: true },
  },
});
escapeToAscii(`dist/${SCRIPT}`);

const notices = ['comlink', 'fourier-transform'].map(
  (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`,
);
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join('\n\n'));
