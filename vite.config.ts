import { defineConfig } from 'vitest/config';
import { LIBHEIF_FILE, licences } from './scripts/licences.js';

const hasHeic = !process.env.WITHOUT_HEIC;

const assetFileNames = ({ names }: { names: string[] }): string =>
  names.includes('libheif-bundle.mjs') ? LIBHEIF_FILE : 'assets/[name]-[hash][extname]';

// The editor, and the unit tests. scripts/build-package.js builds the package.
export default defineConfig({
  root: 'editor',
  // Relative, so that the site works under any path.
  base: './',
  plugins: [licences({ hasHeic })],
  resolve: { alias: hasHeic ? [] : [{ find: './heic.js', replacement: './no-heic.js' }] },
  // The workers' packages. Found at their first use, they would make the development server reload the page.
  optimizeDeps: { entries: ['index.html', '**/*worker.ts'] },
  // LiteRT's script asks for these only in Node.
  worker: { rolldownOptions: { external: ['node:fs', 'node:crypto'] } },
  build: {
    outDir: '../site',
    emptyOutDir: true,
    chunkSizeWarningLimit: 700,
    // unzipit asks for this only in Node.
    rolldownOptions: { external: ['node:worker_threads'], output: { assetFileNames } },
  },
  test: {
    root: '.',
    include: ['{src,workers,plugin,editor}/**/*.test.ts'],
    testTimeout: 60_000,
    // By default one core is left idle, which on two cores is half of them.
    maxWorkers: '100%',
  },
});
