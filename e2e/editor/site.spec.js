// What the built site holds of other people's work.
import { execSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { ROOT } from '../support/server.js';

const read = (...path) => readFileSync(join(...path), 'utf8');

test('libheif is a file of its own, unchanged, and the notices name what is in it', () => {
  const original = read(ROOT, 'node_modules/libheif-js/libheif-wasm/libheif-bundle.mjs');
  expect(read(ROOT, 'site/assets/libheif.js') === original).toBe(true);
  expect(read(ROOT, 'site/THIRD-PARTY-LICENSES.txt')).toMatch(
    /strukturag\/libheif[^]*strukturag\/libde265[^]*You may replace the file/,
  );
});

test('WITHOUT_HEIC builds a site without it', { tag: '@long' }, () => {
  const site = test.info().outputPath('site');
  const env = { ...process.env, WITHOUT_HEIC: '1' };
  execSync(`npx vite build --outDir ${JSON.stringify(site)}`, { cwd: ROOT, env });
  expect(readdirSync(join(site, 'assets')).join()).not.toMatch(/hei[cf]/);
  expect(read(site, 'THIRD-PARTY-LICENSES.txt')).not.toContain('libheif');
});
