// The package as others get it: packed, and installed in applications outside the checkout.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { test as base } from '@playwright/test';
import { ROOT } from '../support/server.js';

export const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json')));

/** A development dependency, at the version that the checkout has. */
export function pinned(folder) {
  const { name, version } = JSON.parse(
    readFileSync(join(ROOT, 'node_modules', folder, 'package.json')),
  );
  return `${name}@${version}`;
}

/** Only these tests need them, so they are kept out of `npm ci`. */
const TOOLS = [
  'jest-canvas-mock@2.5.2',
  'jest@30.5.2',
  'jest-environment-jsdom@30.5.2',
  'react@19.3.1',
  'react-dom@19.3.1',
];
const OLDER_TOOLS = ['@types/fabric@5.3.11', 'jest@29.7.0', 'jest-environment-jsdom@29.7.0'];

export function run(cwd, command, ...args) {
  try {
    return String(execFileSync(command, args, { cwd, stdio: 'pipe', timeout: 800_000 }));
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')}\n${error.stdout}\n${error.stderr}`, {
      cause: error,
    });
  }
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Without install scripts, so Fabric's optional canvas package is there but not built. */
export function createApp(folder, packages) {
  cpSync(new URL('app', import.meta.url), folder, { recursive: true });
  writeFiles(folder, { 'package.json': '{ "private": true, "type": "module" }' });
  const flags = ['--no-audit', '--no-fund', '--prefer-offline', '--ignore-scripts'];
  run(folder, 'npm', 'install', ...flags, ...packages);
  return folder;
}

/** Gives an application the checkout's built canvas package. Returns false if there is none. */
export function lendCanvas(app) {
  const canvas = join(ROOT, 'node_modules/canvas');
  if (!existsSync(join(canvas, 'build/Release/canvas.node'))) return false;
  rmSync(join(app, 'node_modules/canvas'), { recursive: true, force: true });
  cpSync(canvas, join(app, 'node_modules/canvas'), { recursive: true });
  return true;
}

/** From a copy without the scripts, because packing would build again under the other tests' feet. */
function pack(folder) {
  for (const name of [...manifest.files, 'README.md', 'LICENSE'])
    cpSync(join(ROOT, name), join(folder, name), { recursive: true });
  writeFiles(folder, { 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  return join(folder, run(folder, 'npm', 'pack', '--silent').trim());
}

const perWorker = (fixture) => [fixture, { scope: 'worker', timeout: 600_000 }];

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  scratch: perWorker(async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'fabric-gaussian-blur-'));
    await use(folder);
    rmSync(folder, { recursive: true, force: true });
  }),
  tarball: perWorker(({ scratch }, use) => use(pack(join(scratch, 'packed')))),
  app: perWorker(({ scratch, tarball }, use) => {
    const packages = ['fabric', 'vite', 'webpack', '@playwright/test'].map(pinned);
    return use(createApp(join(scratch, 'app'), [tarball, ...packages, ...TOOLS]));
  }),
  appOnFabric5: perWorker(({ scratch, tarball }, use) => {
    const packages = [...['fabric5', 'vite'].map(pinned), ...OLDER_TOOLS];
    return use(createApp(join(scratch, 'app5'), [tarball, ...packages]));
  }),
});
