// Builds dist/: the worker first, because the other entry points carry it as a string.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'vite';

const shared = { configFile: false, logLevel: 'warn', publicDir: false };
const target = 'es2022';
const optimization = { inlineConst: { mode: 'all', pass: 3 } };

rmSync('dist', { recursive: true, force: true });

await build({
  ...shared,
  build: {
    target,
    rolldownOptions: {
      optimization,
      treeshake: { manualPureFunctions: ['derivedValues', 'recentValues'] },
    },
    lib: {
      entry: 'workers/worker/main.ts',
      formats: ['iife'],
      name: 'worker',
      fileName: () => 'worker.js',
    },
  },
});
const source = JSON.stringify(readFileSync('dist/worker.js', 'utf8'));
writeFileSync('generated/worker-source.ts', `export const workerSource: string = ${source};\n`);

await build({
  ...shared,
  build: {
    target,
    emptyOutDir: false,
    minify: false,
    lib: {
      entry: {
        index: 'plugin/index.ts',
        core: 'src/index.ts',
        workers: 'workers/index.ts',
        signal: 'src/signal/index.ts',
      },
      formats: ['es'],
    },
    // Comlink and fourier-transform are bundled, so that an import map needs to name only Fabric and this package.
    rolldownOptions: {
      external: ['fabric'],
      optimization,
      output: {
        chunkFileNames: 'chunks/[name].js',
        // Apart and first, so that in a bundle the kernels do not lie between code that gzips well together.
        banner: ({ name }) => (name === 'index' ? 'import "./chunks/kernels.js";' : ''),
        codeSplitting: { groups: [{ name: 'kernels', test: /generated[\\/]binaries/ }] },
        comments: { legal: true },
      },
    },
  },
});

// Each build of Fabric has its own classes and registry, so each gets its own copy of the plugin.
const plugin = readFileSync('dist/index.js', 'utf8');
if (!plugin.includes('from "fabric"'))
  throw new Error('dist/index.js does not import Fabric as expected');
for (const flavour of ['es', 'node']) {
  writeFileSync(
    `dist/${flavour}.js`,
    plugin.replaceAll('from "fabric"', `from "fabric/${flavour}"`),
  );
}

const notices = ['comlink', 'fourier-transform'].map(
  (name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}`,
);
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', notices.join('\n\n'));
