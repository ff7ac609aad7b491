import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { satisfies } from 'semver';
import { bundleOf, kilobytesOf } from '../../bench/size.js';
import { ROOT } from '../support/server.js';

const reportsIn = (folder) =>
  Object.fromEntries(
    readdirSync(join(ROOT, folder)).map((name) => [
      name,
      readFileSync(join(ROOT, folder, name), 'utf8'),
    ]),
  );

test('the public API is as checked in; after a change that is meant, run npm run api', () => {
  expect(reportsIn('generated/api')).toEqual(reportsIn('api'));
});

test("/signal adds nothing to the plugin's bundle, and holds no kernel", async () => {
  const [plugin, signal] = await Promise.all(
    ['index', 'signal'].map((name) => bundleOf(join(ROOT, `dist/${name}.js`))),
  );
  const holds = (code) => ['young-van-vliet', 'WebAssembly'].map((mark) => code.includes(mark));
  expect([holds(plugin), holds(signal)]).toEqual([
    [false, true],
    [true, false],
  ]);
});

for (const [entry, names, limit] of [
  ['index', undefined, 80],
  ['filter', ['GaussianBlur'], 35],
  ['filter', ['GaussianBlur', 'applyFiltersAsync'], 65],
]) {
  test(`${names ?? 'all'} of ${entry}.js is at most ${limit} kB gzipped`, async () => {
    const { gzip } = await kilobytesOf(join(ROOT, `dist/${entry}.js`), names);
    expect(gzip).toBeLessThanOrEqual(limit);
  });
}

test('the peer range takes every Fabric 5, and its builds for browsers', () => {
  const { peerDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const releases = '5.0.0 5.1.0 5.2.1 5.2.4 5.3.0 5.4.0 5.4.1 5.4.2 5.5.0 5.5.1 5.5.2'.split(' ');
  const versions = ['4.6.0', ...releases.flatMap((each) => [each, `${each}-browser`]), '8.0.0'];
  expect(versions.filter((each) => !satisfies(each, peerDependencies.fabric))).toEqual([
    '4.6.0',
    '8.0.0',
  ]);
});
