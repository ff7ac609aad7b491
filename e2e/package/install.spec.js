// The package as others get it: packed, installed outside the checkout, and built by their tools.
import { execFileSync, spawn } from 'node:child_process';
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
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from '@playwright/test';
import { busy } from '../../src/testing/pictures.js';
import { BOUNDS, largestError, referenceBlur } from '../../src/testing/reference.js';
import { ROOT, serveFolder } from '../support/server.js';

const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json')));
const versionOf = (name) =>
  `${name}@${JSON.parse(readFileSync(join(ROOT, 'node_modules', name, 'package.json'))).version}`;
const SOURCE = busy(64, 200);

function run(cwd, command, ...args) {
  try {
    return String(execFileSync(command, args, { cwd, stdio: 'pipe', timeout: 800_000 }));
  } catch (error) {
    throw new Error(`${command} ${args.join(' ')}\n${error.stdout}\n${error.stderr}`, {
      cause: error,
    });
  }
}

let scratch, tarball, app;

function createApp(name, packages, ...flags) {
  const folder = join(scratch, name);
  cpSync(new URL('app', import.meta.url), folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(
    folder,
    'npm',
    'install',
    '--no-audit',
    '--no-fund',
    '--prefer-offline',
    ...flags,
    ...packages.map((each) => (/^[a-z]+$/.test(each) ? versionOf(each) : each)),
  );
  return folder;
}

async function expectBlurredInWorkers(page, url) {
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  await page.goto(url);
  await expect.poll(async () => errors[0] ?? page.evaluate('typeof blurInApp')).toBe('function');
  const { bytes, status } = await page.evaluate((source) => window.blurInApp(source), {
    ...SOURCE,
    data: [...SOURCE.data],
  });
  expect(largestError({ data: bytes }, referenceBlur(SOURCE, { radius: 4 }))).toBeLessThan(
    BOUNDS.fast,
  );
  expect(status).toMatchObject({ thread: 'workers', kernel: 'simd', reasons: [] });
  expect(page.workers().length).toBeGreaterThan(0);
}

async function expectSiteWorks(page, folder, path = '/', options = {}) {
  const server = await serveFolder(folder, options);
  await expectBlurredInWorkers(page, server.origin + path).finally(server.close);
}

test.describe.configure({ mode: 'default' });

test.beforeAll(() => {
  scratch = mkdtempSync(join(tmpdir(), 'fabric-gaussian-blur-'));
  // From a copy without the scripts, because packing would build again under the other tests' feet.
  const copy = join(scratch, 'packed');
  for (const name of [...manifest.files, 'README.md', 'LICENSE'])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
  tarball = join(copy, run(copy, 'npm', 'pack', '--silent').trim());
  // Without install scripts, so Fabric's optional canvas package is there but not built.
  app = createApp('app', [tarball, 'fabric', 'vite', 'webpack'], '--ignore-scripts');
});

test.afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test('Vite dev', async ({ page }) => {
  const vite = spawn(process.execPath, ['node_modules/vite/bin/vite.js', '--host', '127.0.0.1'], {
    cwd: app,
    env: { ...process.env, FORCE_COLOR: undefined, NO_COLOR: '1' },
  });
  let output = '';
  vite.stdout.on('data', (chunk) => (output += chunk));
  try {
    await expect.poll(() => output).toMatch(/http:\S+/);
    await expectBlurredInWorkers(page, /http:\S+/.exec(output)[0]);
  } finally {
    vite.kill();
  }
});

test('Vite build, also with fabric/es, and with the hosted worker on a strict page', async ({
  page,
}) => {
  run(app, 'npx', 'vite', 'build');
  await expectSiteWorks(page, join(app, 'dist'));
  await expectSiteWorks(page, join(app, 'dist'), '/es.html');
  const headers = {
    'content-security-policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
  };
  await expectSiteWorks(page, join(app, 'dist'), '/hosted.html', { headers });
});

test('webpack 5', async ({ page }) => {
  run(app, process.execPath, 'webpack.js');
  await expectSiteWorks(page, join(app, 'webpacked'));
});

test('an import map, no bundler, and the package on a second origin', async ({ page }) => {
  const other = await serveFolder(join(app, 'node_modules'), {
    headers: { 'access-control-allow-origin': '*' },
  });
  const imports = {
    fabric: `${other.origin}/fabric/dist/index.min.mjs`,
    'fabric-gaussian-blur': `${other.origin}/fabric-gaussian-blur/dist/index.js`,
  };
  const html = `<!doctype html><script type="importmap">${JSON.stringify({ imports })}</script><script type="module" src="main.js"></script>`;
  writeFileSync(join(app, 'mapped.html'), html);
  await expectSiteWorks(page, app, '/mapped.html').finally(other.close);
});

test('every entry point imports in bare Node and starts nothing, and /core works', () => {
  const entries = Object.keys(manifest.exports).filter((entry) => entry !== './package.json');
  // Fabric's optional canvas package failed to build, as npm would leave it.
  rmSync(join(app, 'node_modules/canvas'), { recursive: true, force: true });
  writeFileSync(join(app, 'source.rgba'), SOURCE.data);
  const names = entries.map((entry) => manifest.name + entry.slice(1));
  const { started, instances, bytes } = JSON.parse(
    run(app, process.execPath, 'bare-node.js', ...names),
  );
  expect(started).toEqual([]);
  expect(instances, 'SIMD kernels that blur then compiled').toBeGreaterThan(0);
  expect(largestError({ data: bytes }, referenceBlur(SOURCE, { radius: 4 }))).toBeLessThan(
    BOUNDS.fast,
  );
});

test('publint and Are the Types Wrong pass', () => {
  expect(run(ROOT, 'npx', 'publint', 'run', tarball, '--strict')).toContain('All good');
  expect(
    run(ROOT, 'npx', 'attw', tarball, '--profile', 'esm-only', '--no-definitely-typed'),
  ).toContain('node16 (from ESM)');
});

test('an install from a git URL builds itself and runs', async ({ page }) => {
  const repository = join(scratch, 'repository');
  mkdirSync(repository);
  const files = run(
    ROOT,
    'git',
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ).split('\0');
  for (const file of files.filter((each) => each && existsSync(join(ROOT, each))))
    cpSync(join(ROOT, file), join(repository, file));
  for (const command of [
    'init',
    'add .',
    '-c user.name=test -c user.email=test@example.invalid commit -m test',
  ])
    run(repository, 'git', ...command.split(' '));
  const folder = createApp('from-git', [`git+${pathToFileURL(repository)}`, 'fabric', 'vite']);
  run(folder, 'npx', 'vite', 'build');
  await expectSiteWorks(page, join(folder, 'dist'));
});
