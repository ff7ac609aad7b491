import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import webpack from 'webpack';

const config = {
  mode: 'production',
  entry: process.argv[2],
  output: { path: resolve('webpacked') },
  performance: false,
};

webpack(config, (error, stats) => {
  if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(stats.toString());
  writeFileSync('webpacked/index.html', '<!doctype html><script src="main.js"></script>');
});
