import { defineConfig } from 'vitest/config';
import { licences } from './scripts/licences.js';

// The editor, and the unit tests. scripts/build-package.js builds the package.
export default defineConfig({
  root: 'editor',
  // Relative, so that the site works under any path.
  base: './',
  plugins: [licences()],
  build: { outDir: '../site', emptyOutDir: true, chunkSizeWarningLimit: 600 },
  test: { root: '.', include: ['{src,workers,plugin,editor}/**/*.test.ts'], testTimeout: 60_000 },
});
